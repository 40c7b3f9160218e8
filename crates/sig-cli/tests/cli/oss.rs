//! OSS in each command.

use base64::Engine;
use sig_testkit::{fixtures, testdata};
use sig_vectors::VectorFile;

use crate::server::Server;
use crate::stand_in::{HELLO, assert_has, raw};
use crate::{feed, run, sig, sig_with};

const VERSIONS: [&str; 2] = ["oss4", "oss1"];
const BUCKET: &str = "http://demo.oss-cn-hangzhou.aliyuncs.com";
const OBJECT: &str = "http://demo.oss-cn-hangzhou.aliyuncs.com/a";

fn element<'a>(reply: &'a str, name: &str) -> &'a str {
    let (_, rest) = reply.split_once(&format!("<{name}>")).unwrap_or_else(|| panic!("{reply}"));
    rest.split_once('<').unwrap().0
}

#[test]
fn the_documents_examples_are_reproduced() {
    for scheme in VERSIONS {
        for vector in
            VectorFile::load(testdata().join(scheme).join("documents.json")).unwrap().vectors
        {
            let request = vector.request.as_ref().unwrap();
            let args = ["sign", scheme, &request.url, "--as-is", "-ojson", "-X", &request.method];
            let mut command = sig_with(&vector.key.id, &vector.key.secret, &args);
            command.args(request.headers.iter().flat_map(|line| ["-H", line]));
            let names =
                vector.settings.get("signed_headers").into_iter().flat_map(|it| it.split(';'));
            command.args(names.flat_map(|name| ["--sign-header", name]));
            let (.., expected) =
                fixtures::published(&vector).find(|it| it.1 == "signature").unwrap();
            assert_eq!(run(command).json(0)["signature"], **expected, "{}", vector.id);
        }
    }
}

#[test]
fn the_sdks_requests_verify_in_every_style_of_endpoint() {
    for scheme in VERSIONS {
        for vector in
            VectorFile::load(testdata().join(scheme).join("endpoints.json")).unwrap().vectors
        {
            let (request, key, time) = (vector.request.unwrap(), vector.key, vector.time.unwrap());
            let (line, headers) = (format!("{} {}", request.method, request.url), request.headers);
            let text =
                format!("{line} HTTP/1.1\r\n{}\r\n\r\n{}", headers.join("\r\n"), request.body);
            let mut command = sig_with(&key.id, &key.secret, &["verify", "-r-", "--json"]);
            command.envs(key.token.map(|token| ("ALIBABA_CLOUD_SECURITY_TOKEN", token)));
            command.arg(format!("--time={time}"));
            command.args(vector.settings.iter().map(|(name, value)| format!("--{name}={value}")));
            assert_eq!(feed(command, text).json(0)["scheme"], scheme, "{}", vector.id);
        }
    }
}

#[test]
fn a_host_that_does_not_tell_gets_the_flags_named() {
    const CUSTOM: &str = "https://static.example.com/a";
    let settings = ["--bucket=demo", "--region=cn-hangzhou"];
    for (scheme, url, flags) in [
        ("oss4", CUSTOM, "give --bucket and --region"),
        ("oss1", CUSTOM, "give --bucket"),
        ("oss4", "https://demo.oss-accelerate.aliyuncs.com/a", "give --region"),
    ] {
        run(sig(&["sign", scheme, url])).fails_with(flags);
        let request = raw(&[&[scheme, url][..], &settings].concat());
        feed(sig(&["verify", "-r-"]), &*request).fails_with(flags);
        feed(sig(&[&["verify", "-r-"][..], &settings].concat()), &*request).ok();
        assert_has(&Server::start().exchange(&request), 400, &["InvalidArgument", flags]);
        let server = Server::start_as(sig(&[&["serve"][..], &settings].concat()));
        assert_has(&server.exchange(&request), 200, &[]);
    }
    let printed = run(sig(&["sign", "oss1", "https://example.com/b/k", "--path-style", "-ojson"]));
    assert_eq!(printed.json(0)["canonical_resource"], "/b/k");
}

#[test]
fn flags_that_cannot_hold_are_errors() {
    for (args, message) in [
        (&["oss4", OBJECT, "--presign", "--expires=604801"][..], "7 days"),
        (&["oss4", OBJECT, "--expires=60"], "--expires needs --presign"),
        (&["oss4", OBJECT, "-ourl"], "--presign (cos, oss4, oss1)"),
        (&["oss1", OBJECT, "--sign-header=host"], "--sign-header does not apply to oss1"),
        (&["cos", OBJECT, "--region=a"], "--region does not apply to cos"),
    ] {
        run(sig(&[&["sign"], args].concat())).fails_with(message);
    }
    let ran = run(sig(&["verify", OBJECT, "--bucket=a/b"]));
    assert!(ran.code == 2 && ran.stderr.contains("the bucket must be a name"), "{ran:?}");
}

#[test]
fn verify_says_when_a_v1_url_leaves_a_parameter_open() {
    let link =
        |more: &[&str]| run(sig(&[&["sign", "oss1", OBJECT, "--presign"], more].concat())).ok();
    assert_eq!(run(sig(&["verify", &link(&[])])).ok(), "valid (oss1, key testid)\n");
    let open = run(sig(&["verify", &link(&["-pnew=1"])])).ok();
    assert!(open.ends_with("but a part of the query is not signed\n"), "{open}");
    let extended = link(&["-pnew=1", "--sub-resource=new"]);
    assert_eq!(
        run(sig(&["verify", &extended, "--sub-resource=new"])).ok(),
        "valid (oss1, key testid)\n"
    );
    assert_eq!(run(sig(&["verify", &extended, "--json"])).json(1)["reason"], "signature-mismatch");
}

#[test]
fn send_reaches_serve_with_an_awkward_key() {
    let server = Server::start();
    for (scheme, carrier) in
        VERSIONS.into_iter().flat_map(|it| [(it, None), (it, Some("--presign"))])
    {
        let url = format!("{}/demo/it's [a] 例+.txt?acl&v=a b", server.url);
        let args =
            ["send", scheme, &url, "--region=cn-beijing", "-XPUT", "-dhello", "-Hx-oss-meta-a: 例"];
        let args = [&args[..], carrier.as_slice()].concat();
        run(sig(&args)).ok();
        let refused = run(sig_with("testid", "other", &args));
        assert!(
            refused.code == 1 && refused.stdout.contains("SignatureDoesNotMatch"),
            "{refused:?}"
        );
    }
}

#[test]
fn serve_answers_with_oss_checksums_and_documents() {
    let server = Server::start();
    let etag = format!("\nETag: \"{}\"\r", HELLO[0].to_uppercase());
    let crc = format!("\nX-Oss-Hash-Crc64ecma: {}\r", HELLO[1]);
    for scheme in VERSIONS {
        let ask = |args: &[&str]| server.exchange(&raw(&[&[scheme], args].concat()));
        let md5 = "\nContent-Md5: XUFAKrxLKna5cZ2REBfFkg==\r";
        assert_has(
            &ask(&[OBJECT, "-XPUT", "-dhello"]),
            200,
            &[&etag, &crc, md5, "X-Oss-Request-Id"],
        );
        assert_has(&ask(&[OBJECT, "-XHEAD"]), 200, &["X-Oss-Object-Type: Normal"]);
        assert_has(&ask(&[OBJECT, "-XDELETE"]), 204, &[]);
        assert_has(
            &ask(&[OBJECT, "-XPUT", "-Hx-oss-copy-source: /b/c"]),
            200,
            &["<CopyObjectResult>"],
        );
        for (url, expected) in [
            ("http://oss-cn-hangzhou.aliyuncs.com/", "<ListAllMyBucketsResult>"),
            ("http://oss-cn-hangzhou.aliyuncs.com/b", "<ListBucketResult><Name>b</Name>"),
            (BUCKET, "<ListBucketResult><Name>demo</Name>"),
            (&format!("{BUCKET}/?acl"), "<Grant>private</Grant>"),
            (&format!("{BUCKET}/?location"), ">oss-cn-hangzhou</LocationConstraint>"),
            (&format!("{BUCKET}/?bucketInfo"), "<Name>demo</Name>"),
        ] {
            assert_has(&ask(&[url]), 200, &[expected]);
        }
    }
}

#[test]
fn a_mismatch_echoes_what_was_signed_in_text_and_in_hex() {
    let server = Server::start();
    for (scheme, ec) in [("oss4", "0002-00000201"), ("oss1", "0002-00000040")] {
        for carrier in [&[][..], &["--presign"]] {
            let time = format!("--time={}", jiff::Timestamp::now().as_second());
            let sign = |more: &[&str]| {
                let args = [&["sign", scheme, OBJECT, "-Hx-oss-meta-a: 中", &time], carrier, more];
                run(sig_with("testid", "other", &args.concat()))
            };
            let (signed, reply) =
                (sign(&["-ojson"]).json(0), server.exchange(&sign(&["-ohttp"]).ok()));
            assert_has(&reply, 403, &["<Code>SignatureDoesNotMatch<", &format!("X-Oss-Ec: {ec}")]);
            assert_eq!([element(&reply, "EC"), element(&reply, "OSSAccessKeyId")], [ec, "testid"]);
            assert_eq!(element(&reply, "SignatureProvided"), signed["signature"]);
            assert_eq!(element(&reply, "StringToSign"), signed["string_to_sign"]);
            let pairs = element(&reply, "StringToSignBytes").split_terminator(' ');
            let bytes = pairs.map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect();
            assert_eq!(String::from_utf8(bytes).unwrap(), signed["string_to_sign"]);
            assert_eq!(reply.contains("<CanonicalRequest>GET\n/demo/a\n"), scheme == "oss4");

            let head = server.exchange(&sign(&["-ohttp", "-XHEAD"]).ok());
            let encoded = head.lines().find_map(|line| line.strip_prefix("X-Oss-Err: ")).unwrap();
            let error = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
            assert_eq!(element(str::from_utf8(&error).unwrap(), "EC"), ec);
            assert!(head.ends_with("\r\n\r\n"), "{head}");
        }
    }
}

#[test]
fn each_fault_has_the_services_code() {
    let server = Server::start();
    let (old, early) = ("--time=1000000000", "--time=9000000000");
    let md5 = "-HContent-MD5: XUFAKrxLKna5cZ2REBfFkg==";
    for (args, [from, to], status, expected) in [
        (&["oss4", old][..], ["", ""], 403, &["RequestTimeTooSkewed", "00504<"][..]),
        (&["oss1", early], ["", ""], 403, &["RequestTimeTooSkewed", "00504<"]),
        (
            &["oss1", old, "--presign"],
            ["", ""],
            403,
            &[">2001-09-09T02:01:40.000Z</Expires>", "00069<"],
        ),
        (&["oss4", old, "--presign"], ["", ""], 403, &[">Request has expired.<", "00236<"]),
        (&["oss4", early, "--presign"], ["", ""], 403, &["AccessDenied", "00235<"]),
        (&["oss4"], ["testid", "who"], 403, &["InvalidAccessKeyId", ">who</OSSAccessKeyId>"]),
        (
            &["oss4"],
            ["/cn-", "/oss-cn-"],
            400,
            &["Invalid signing region", "<Authorization>OSS4", "00226<"],
        ),
        (&["oss4"], [",Sig", ",AdditionalHeaders=,Sig"], 400, &["InvalidArgument", "00209<"]),
        (&["oss4"], ["UNSIGNED", "SIGNED"], 400, &["00214<"]),
        (&["oss4", "--presign"], ["expires=900", "expires=604801"], 403, &["00232<"]),
        (&["oss4"], ["x-oss-date", "no-date"], 403, &["00503<"]),
        (&["oss1"], [" GMT", ""], 403, &["00505<"]),
        (&["oss1", "--presign"], ["/a?", "/?"], 403, &["00079<"]),
        (&["oss1", "-XPUT", "-dhello", md5], ["hello", "jello"], 400, &["InvalidDigest"]),
    ] {
        let request = raw(&[args, &[OBJECT]].concat()).replace(from, to);
        assert_has(&server.exchange(&request), status, expected);
    }
    for header in [
        "x-oss-date: 1",
        "Host: b.oss-cn-beijing.aliyuncs.com",
        "Host: oss-accelerate.aliyuncs.com",
        "User-Agent: aliyun-sdk-java/3.18",
    ] {
        let reply = server.exchange(&format!("GET / HTTP/1.1\r\n{header}\r\n\r\n"));
        assert_has(&reply, 403, &["<Code>AccessDenied</Code>", "<HostId>"]);
    }
    let api = server.exchange("GET / HTTP/1.1\r\nHost: ecs.aliyuncs.com\r\n\r\n");
    assert_has(&api, 400, &["MissingSignature"]);
}
