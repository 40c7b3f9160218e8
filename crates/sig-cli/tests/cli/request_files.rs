//! Request files, as people save and paste them.

use proptest::prelude::*;
use sig_testkit::conformance::for_all;
use sig_testkit::testdata;
use sig_vectors::VectorFile;

use crate::{SCHEMES, feed, run, sig, sig_with};

const BODY: &str = "first 例\r\nsecond\n";

fn signed_head() -> String {
    let whole =
        run(sig(&["sign", "acs3", "https://a.example/p?q=1", "-d", BODY, "-o", "http"])).ok();
    whole.strip_suffix(&format!("\r\n{BODY}")).unwrap().to_owned()
}

fn verify(file: impl Into<Vec<u8>>) -> crate::Ran {
    feed(sig(&["verify", "-r", "-"]), file)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_recorded_sdk_request_verifies() {
    for scheme in SCHEMES {
        for vector in VectorFile::load(testdata().join(scheme).join("sdk.json")).unwrap().vectors {
            let (request, key) = (vector.request.unwrap(), vector.key);
            let raw = format!(
                "{} {} HTTP/1.1\r\n{}\r\n\r\n{}",
                request.method,
                request.url,
                request.headers.join("\r\n"),
                request.body
            );
            let mut command = sig_with(
                &key.id,
                &key.secret,
                &["verify", "-r", "-", "--json", "--time", &vector.time.unwrap().to_string()],
            );
            command.envs(key.token.iter().flat_map(|token| {
                [("ALIBABA_CLOUD_SECURITY_TOKEN", token), ("TENCENTCLOUD_TOKEN", token)]
            }));
            assert_eq!(feed(command, raw).json(0)["scheme"], scheme);
        }
    }
}

#[test]
fn each_way_of_saving_a_request_gives_the_same_result() {
    let head = signed_head();
    let clean = format!("{head}\r\n{BODY}");
    let unsized_head = head.replace("content-length: 18\r\n", "");
    let trace: String = head.lines().map(|line| format!("> {line}\r\n")).collect();
    let texts = [
        format!("{}\n{BODY}", head.replace("\r\n", "\n")),
        format!("\u{FEFF}{clean}"),
        format!("\r\n\n{clean}\r\n  \n"),
        format!(
            "{}\n{BODY}",
            trace.replace("> ", "09:37:19.958656 > ").trim_end().to_owned() + "\n09:37:19.958657 >"
        ),
        format!("{unsized_head}\r\n{BODY}"),
        clean.replace("host:", "HOST:").replace("x-acs-date:", "X-Acs-Date:"),
        clean.replace("HTTP/1.1", "HTTP/2").replace("host:", ":method: POST\r\n:authority:"),
        clean.replace("POST /", "POST https://a.example/").replace("host: a.example\r\n", ""),
        format!(
            "{unsized_head}Transfer-Encoding: chunked\r\n\r\n6;a=b\r\n{}\r\nC\n{}\n0\r\n\r\n",
            &BODY[..6],
            &BODY[6..]
        ),
        format!(
            "* Connected\n> CONNECT a.example:443 HTTP/1.1\r\n>\r\n< HTTP/1.1 200 OK\n{trace}> \r\n{BODY}"
        ),
    ];
    let wide = [
        utf16(&format!("\u{FEFF}{clean}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(wide) {
        assert_eq!(verify(file).ok(), "valid (acs3, key testid)\n");
    }

    let bodiless = run(sig(&["sign", "acs", "https://a.example/", "-o", "http"])).ok();
    for file in [bodiless.trim_end().to_owned(), format!("{bodiless}\n\n")] {
        assert_eq!(verify(file).ok(), "valid (acs, key testid)\n");
    }

    let unseen = format!("{trace}>\r\n}} [18 bytes data]\n< HTTP/1.1 400 Bad Request\r\n");
    verify(unseen.clone()).fails_with("curl -v does not show");
    feed(sig(&["verify", "-r", "-", "-d", BODY]), unseen.clone()).ok();
    assert_eq!(feed(sig(&["explain", "-r", "-", "--json"]), unseen).json(0)["cause"], "valid");
}

#[test]
fn a_body_in_doubt_is_an_error_that_names_the_cause() {
    let head = signed_head();
    let edited = format!("{}\r\n{BODY}\n", head.replace("content-length: 18\r\n", ""));
    assert!(verify(edited).stdout.contains("the file's last line end counts as body"));
    let chunked = head.replace("content-length: 18", "transfer-encoding: chunked");
    for (file, cause) in [
        (format!("{head}\r\n{}", BODY.replace('\r', "")), "CRLF line ends may have become LF"),
        (
            format!("{}\r\na\r\nb\r\nc", head.replace("length: 18", "length: 5")),
            "LF line ends may have become CRLF",
        ),
        (format!("{head}\r\nfirst"), "cut short"),
        (head.clone(), "the body is missing"),
        (format!("{head}\r\n{BODY}more"), "more text follows"),
        (format!("{chunked}\r\n{BODY}"), "decoded already"),
        (format!("{chunked}\r\nffffffffffffffff\r\na"), "cut short"),
        (
            format!("{chunked}content-length: 1\r\n\r\na"),
            "both Content-Length and Transfer-Encoding",
        ),
        ("GET / HTTP/1.1\nno colon, testsecret\n".to_owned(), "header line 1: it has no colon"),
        ("hello".to_owned(), "request line"),
        (head.replace('\n', ""), "CR alone"),
        (String::new(), "empty"),
    ] {
        verify(file).fails_with(cause);
    }
}

#[test]
fn a_request_past_a_limit_is_refused() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len((64 << 20) + 1).unwrap();
    assert_eq!(
        run(sig(&["verify", "--json", "-r", huge.path().to_str().unwrap()])).json(1)["reason"],
        "too-large"
    );
    for file in [
        format!("GET /{} HTTP/1.1\n", "a".repeat(65_534)),
        format!("GET / HTTP/1.1\n{}", "a: b\n".repeat(257)),
        format!("GET /?Signature=a{} HTTP/1.1\n", "&a".repeat(10_000)),
    ] {
        assert_eq!(
            feed(sig(&["verify", "--json", "-r", "-"]), file).json(1)["reason"],
            "too-large"
        );
    }
}

#[test]
fn noise_in_a_file_causes_no_panic() {
    let clean = format!("{}\r\n{BODY}", signed_head()).into_bytes();
    let splices = proptest::collection::vec(
        (any::<prop::sample::Index>(), "[\r\n:> \0%#]|\u{FEFF}|9{20}"),
        1..4,
    );
    for_all(100, splices, |splices| {
        let mut file = clean.clone();
        for (place, noise) in splices {
            let at = place.index(file.len());
            file.splice(at..=at, noise.bytes());
        }
        assert!([0, 2].contains(&feed(sig(&["explain", "-r", "-"]), file).code));
    });
}
