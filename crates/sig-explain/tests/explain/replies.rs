//! Replies in the shapes that people paste.

use sig_explain::Credentials;
use sig_explain::http::Request;
use sig_testkit::conformance::{for_all, for_all_signed};
use sig_testkit::subjects::{ACS, ACS3, COS, RPC};
use sig_testkit::{NOW, fixed, replaced, request, signed, testdata};

use crate::{assert_says, explain_with};

fn key() -> Credentials {
    Credentials::new("demo-id", "testsecret").unwrap()
}

/// The request that the stored replies of a scheme answer, with `changed` as one of its values.
fn answered(file: &str, changed: bool) -> Request<Vec<u8>> {
    use sig_core::Sign;

    let other = if changed { "x" } else { "" };
    match file.split(['-', '.']).next().unwrap() {
        "rpc" => {
            let format = if file.contains("xml") { "XML" } else { "JSON" };
            let url = format!(
                "/?Action=DescribeThings&Format={format}&Version=2020-01-01&Value=*.a+b:例{other}"
            );
            signed(&sig_rpc::Signer::new(key()), request("GET", &url, &[], ""))
        }
        "roa" => {
            let accept = format!(
                "Accept: {}{other}",
                if file.contains("audit") { "application/json" } else { "*/*" }
            );
            let headers = [
                &accept,
                "Content-MD5: u2y1xo30ZSlByvZSo2by2A==",
                "Content-Type: application/json;charset=UTF-8",
                "Date: Tue, 04 Mar 2031 05:06:07 GMT",
                "x-acs-signature-method: HMAC-SHA1",
                "x-acs-signature-nonce: n-1",
                "x-acs-version: 2020-01-01",
            ];
            let mut request = request("POST", "/things", &headers, "");
            sig_acs::Signer::new(key()).sign_with(&mut request, &fixed().as_is()).unwrap();
            request
        }
        "cos" => {
            let signer = sig_cos::Signer::new(key())
                .key_time("1930367167;1930370767".parse().unwrap())
                .unwrap();
            let host = "https://demo-1250000000.cos.ap-guangzhou.myqcloud.com";
            match file.contains("ios") {
                true => signed(
                    &signer.signed_headers([""; 0]),
                    request("PUT", &format!("/docs/a.txt{other}"), &[], ""),
                ),
                false => {
                    let headers = ["Content-Length: 5", "Content-Type: text/plain"];
                    signed(
                        &signer,
                        request(
                            "PUT",
                            &format!("{host}/docs/月报%201.txt{other}"),
                            &headers,
                            "hello",
                        ),
                    )
                }
            }
        }
        _ => {
            let headers =
                [&format!("x-acs-action: DescribeThings{other}"), "x-acs-version: 2020-01-01"];
            signed(
                &sig_acs3::Signer::new(key()),
                request("POST", "https://demo.aliyuncs.com/", &headers, ""),
            )
        }
    }
}

#[test]
fn every_stored_reply_is_read_or_called_unusable() {
    let files: Vec<_> = std::fs::read_dir(testdata().join("explain/replies"))
        .unwrap()
        .map(Result::unwrap)
        .collect();
    assert_eq!(files.len(), 26);
    for file in files {
        let name = file.file_name().into_string().unwrap();
        println!("{name}");
        let ([same, changed], evidence) = match name.as_str() {
            "rpc-2017-no-echo.json" | "cos-2018-no-echo.xml" => (["unknown"; 2], "does not echo"),
            "rpc-truncated.txt" => (["unknown"; 2], "cut short"),
            "rpc-user-masked.json" => (["unknown"; 2], "masked"),
            "acs3-first-half-only.txt" | "acs3-garbled.txt" => {
                (["wrong-secret", "unknown"], "garbled, masked or cut short")
            }
            "rpc-illegal-timestamp.json" | "rpc-time-expired.json" | "cos-expired.fragment.txt" => {
                (["clock"; 2], "")
            }
            "rpc-nonce-used.json" => (["nonce-reused"; 2], ""),
            _ => (["wrong-secret", "changed-in-transit"], ""),
        };
        let reply = std::fs::read_to_string(file.path()).unwrap();
        for reply in [reply.replace('\n', "\r\n"), serde_json::to_string(&reply).unwrap(), reply] {
            assert_says(
                &explain_with(&answered(&name, false), Some(&key()), &reply, NOW),
                same,
                evidence,
            );
            assert_says(
                &explain_with(&answered(&name, true), Some(&key()), &reply, NOW),
                changed,
                evidence,
            );
        }
    }
}

#[test]
fn the_first_difference_is_shown_decoded_and_alone() {
    let reply = std::fs::read_to_string(testdata().join("explain/replies/rpc.json")).unwrap();
    let diagnosis = explain_with(&answered("rpc", true), None, &reply, NOW);
    let expected = [
        r#"The server saw another request. It first differs in parameter "Value":"#,
        r#"  sent:   "*.a b:例x""#,
        r#"  server: "*.a b:例""#,
    ];
    assert_eq!(diagnosis.evidence().collect::<Vec<_>>(), expected);
}

#[test]
fn a_reply_that_is_cut_or_masked_anywhere_is_never_taken_for_a_change() {
    for name in
        ["rpc.json", "rpc.xml", "roa.xml", "roa-audit-log.json", "cos.xml", "acs3-sdk-message.txt"]
    {
        let reply = std::fs::read_to_string(testdata().join("explain/replies").join(name)).unwrap();
        let request = answered(name, false);
        let cuts = reply.char_indices().map(|(end, _)| reply[..end].to_owned());
        let masks = ["demo-id", "n-1", "2020-01-01", "demo-1250000000"].into_iter();
        let masks = masks.flat_map(|value| {
            ["xxxxxx", "******", "<id>", "[FILTERED]", "●●●"].map(|mask| reply.replace(value, mask))
        });
        for damaged in cuts.chain(masks) {
            let diagnosis = explain_with(&request, None, &damaged, NOW);
            assert_eq!(diagnosis.cause().as_str(), "unknown", "{damaged}\n{diagnosis}");
        }
    }
}

#[test]
fn an_echo_of_any_request_is_read_back_whole() {
    for subject in [RPC, ACS, COS, ACS3] {
        for_all_signed(&subject, |signed| {
            let step = |name| signed.steps.get(name).unwrap();
            let xml = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
            let message = match subject.name {
                "cos" => String::new(),
                "acs3" => format!(
                    "server StringToSign is [{}], server CanonicalRequest is [{}]",
                    step("string_to_sign"),
                    step("canonical_request")
                ),
                _ => format!("server string to sign is:{}", step("string_to_sign")),
            };
            let replies = match subject.name {
                "cos" => vec![format!(
                    "<StringToSign>{}</StringToSign><FormatString>{}</FormatString>",
                    step("string_to_sign"),
                    xml(step("http_string"))
                )],
                _ => vec![
                    serde_json::json!({"Message": message}).to_string(),
                    format!("<Message>{}</Message>", xml(&message)),
                ],
            };
            for reply in replies
                .into_iter()
                .flat_map(|reply| [serde_json::to_string(&reply).unwrap(), reply])
            {
                let diagnosis =
                    explain_with(&signed.request, Some(&signed.credentials), &reply, signed.time);
                assert_says(&diagnosis, "wrong-secret", "The server's string equals ours");
            }
        });
    }
}

#[test]
fn tokens_and_control_characters_are_never_shown() {
    let temporary = key().with_token("TOKEN+1").unwrap();
    let request = signed(
        &sig_rpc::Signer::new(temporary),
        request("GET", "/?A=%1B[2J&B=testsecret", &[], ""),
    );
    let (parts, _) = request.clone().into_parts();
    let steps = sig_core::Verify::read(&sig_rpc::Verifier::new(), &parts, sig_core::Body::EMPTY)
        .unwrap()
        .steps();
    let reply = format!("server string to sign is:{}", steps.get("string_to_sign").unwrap());
    for (from, to, shown) in [
        ("TOKEN", "TOKEM", "(hidden)"),
        ("testsecret", "testsecreu", "(hidden)"),
        ("2J", "3J", r"\u{1b}[3J"),
    ] {
        let text = explain_with(&request, Some(&key()), &reply.replace(from, to), NOW).to_string();
        assert!(
            text.contains(shown)
                && !["TOKE", "testsecre", "\u{1B}"].iter().any(|hidden| text.contains(hidden)),
            "{text}"
        );
    }
    let signature = request.uri().query().unwrap().rsplit('=').next().unwrap();
    let text =
        explain_with(&replaced(&request, signature, "testsecret"), None, "", NOW).to_string();
    assert!(text.contains("signature-garbage") && !text.contains("testsecret"), "{text}");
}

#[test]
fn noise_in_a_reply_causes_no_panic() {
    let pieces = r#"(string to sign is:|StringToSign|FormatString|sha1|\[ACS3-HMAC-SHA256|CanonicalRequest is \[|GET|&%2F&|%2|\\u[dD]83[dD]|\\x|[\\"\n/<>&例%,\]]|&amp;){0,30}"#;
    let requests = ["rpc", "roa", "cos", "acs3"].map(|name| answered(name, false));
    for_all(500, pieces, |reply| {
        for request in &requests {
            assert_ne!(
                explain_with(request, Some(&key()), &reply, NOW).cause().as_str(),
                "wrong-secret"
            );
        }
    });
}

#[test]
fn text_around_an_echo_is_not_part_of_it() {
    let read = |name: &str| {
        std::fs::read_to_string(testdata().join("explain/replies").join(name)).unwrap()
    };
    let wrapped = |name, between| {
        read(name)
            .chars()
            .collect::<Vec<_>>()
            .chunks(61)
            .map(String::from_iter)
            .collect::<Vec<_>>()
            .join(between)
    };
    for (name, reply, cause) in [
        (
            "rpc.json",
            read("rpc.json").replace("2020-01-01", "2020-01-01. Please retry"),
            "wrong-secret",
        ),
        ("roa.xml", read("roa.xml").replace("/things", "/things (status 400)"), "wrong-secret"),
        ("rpc.json", read("rpc.json").replace("2020-01-01", "2020-0"), "unknown"),
        ("rpc.json", read("rpc.json").replace("demo-id", "MY_KEY"), "unknown"),
        ("rpc.json", read("rpc.json").replace("%26Version%3D2020-01-01", ""), "changed-in-transit"),
        ("rpc.json", r#"{"RequestId":"1","Message":"Specified sig"#.to_owned(), "unknown"),
        ("rpc.json", wrapped("rpc.json", "\n    "), "wrong-secret"),
        ("roa.xml", read("roa.xml").replace(' ', "\u{A0}"), "wrong-secret"),
        ("cos.xml", wrapped("cos.xml", "\n"), "wrong-secret"),
        ("cos.xml", read("cos.xml").replace('\n', ""), "wrong-secret"),
    ] {
        println!("{reply}");
        assert_says(&explain_with(&answered(name, false), Some(&key()), &reply, NOW), cause, "");
    }
}
