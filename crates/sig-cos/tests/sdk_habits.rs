//! The liberties that the vendor's SDKs take, and where each ends.
#![cfg(test)]

use sig_cos::http::Request;
use sig_cos::{Credentials, Sign, Signer, Verifier};
use sig_testkit::fixtures::{from_http, to_http};
use sig_testkit::{NOW, credentials, fixed, replaced, request, signed, testdata, verdict, verify};
use sig_vectors::VectorFile;

const URL: &str = "https://b.example.com/a";

fn with(request: &Request<Vec<u8>>, headers: &[&str]) -> Request<Vec<u8>> {
    let mut plain = from_http(request);
    plain.headers.extend(headers.iter().map(|line| (*line).to_owned()));
    to_http(&plain).unwrap()
}

fn temporary(token: &str) -> Credentials {
    credentials().with_token(token).unwrap()
}

#[test]
fn only_the_diagnostics_may_be_unsigned() {
    let good = signed(&Signer::new(credentials()), request("GET", URL, &[], ""));
    let retried = with(&good, &["x-cos-sdk-retry: true"]);
    let verified = verify(&Verifier::new(), &retried, &credentials(), NOW).unwrap();
    assert!(!verified.covers_header("x-cos-sdk-retry"));
    for line in ["x-cos-sdk: 1", "x-cos-sdkacl: 1", "x-ci-sdk-a: 1", "x-ci-security-token-2: 1"] {
        assert_eq!(verdict(&Verifier::new(), &with(&good, &[line])), "unsigned-part", "{line}");
    }
}

#[test]
fn each_token_that_is_there_must_be_right() {
    let bare = signed(&Signer::new(credentials()), request("GET", &format!("{URL}?a"), &[], ""));
    let outcome = |request: &Request<Vec<u8>>| {
        verify(&Verifier::new(), request, &temporary("right"), NOW).err().map(|why| why.reason())
    };
    for (headers, expected) in [
        (&["x-ci-security-token: right"][..], None),
        (&["x-ci-security-token: right", "x-cos-security-token: right"], None),
        (&["x-ci-security-token: wrong"], Some("token-mismatch")),
        (&["x-ci-security-token: wrong", "x-cos-security-token: right"], Some("token-mismatch")),
        (&["x-ci-security-token: right", "x-cos-security-token: wrong"], Some("token-mismatch")),
    ] {
        assert_eq!(outcome(&with(&bare, headers)), expected, "{headers:?}");
    }
    assert_eq!(outcome(&replaced(&bare, "/a?a", "/a?a&x-ci-security-token=right")), None);
}

#[test]
fn a_retry_renews_the_token_under_both_names() {
    let first = request("GET", URL, &["x-ci-security-token: old"], "");
    let retry =
        signed(&Signer::new(temporary("new")), signed(&Signer::new(temporary("old")), first));
    assert!(retry.headers()["x-ci-security-token"].is_sensitive());
    verify(&Verifier::new(), &retry, &temporary("new"), NOW).unwrap();
}

#[test]
fn a_header_that_is_listed_for_each_value_has_exactly_those_values() {
    let file = VectorFile::load(testdata().join("cos/other-sdks.json")).unwrap();
    let vector = file.vectors.iter().find(|vector| vector.id == "cos-other-04").unwrap();
    let outcome = |values: &[&str], list: &str| {
        let mut plain = vector.request.clone().unwrap();
        plain.headers.retain(|line| !line.starts_with("X-Cos-Meta-A"));
        plain.headers.extend(values.iter().map(|value| format!("X-Cos-Meta-A: {value}")));
        for line in &mut plain.headers {
            *line = line.replace("x-cos-meta-a;x-cos-meta-a", &list.replace('*', "x-cos-meta-a"));
        }
        verify(&Verifier::new(), &to_http(&plain).unwrap(), &credentials(), vector.time.unwrap())
    };
    // The Go SDK sorts the values that it signs, and sends them as they were given.
    assert!(outcome(&["2", "1"], "*;*").unwrap().covers_header("x-cos-meta-a"));
    for (values, list, reason) in [
        (&["1", "3"][..], "*;*", "signature-mismatch"),
        (&["1", "2"], "*", "signature-mismatch"),
        (&["1", "2", "2"], "*;*;*", "signature-mismatch"),
        (&["1", "2", "3"], "*;*", "malformed"),
        (&["1,2"], "*;*", "malformed"),
        (&["1", "2"], "*;*;host", "malformed"),
    ] {
        assert_eq!(outcome(values, list).unwrap_err().reason(), reason, "{values:?} {list}");
    }
}

#[test]
fn as_is_signs_what_would_be_refused() {
    let tokens = ["x-cos-security-token: 1", "x-cos-security-token: 2"];
    let mut odd = request("GET", &format!("{URL}?a=1&A=1&=2"), &tokens, "");
    let steps = Signer::new(credentials()).sign_with_steps(&mut odd, &fixed().as_is()).unwrap();
    assert_eq!(steps.get("http_parameters"), Some("=2&a=1&a=1"));
}
