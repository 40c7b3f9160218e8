use std::time::Duration;

use sig_oss::http::Request;
use sig_oss::{Body, BodyCoverage, Credentials, Options, Policy, Sign, Signer, Verifier};
use sig_testkit::reference::content_md5;
use sig_testkit::{
    NOW, at, credentials, fixed, refusal, replaced, request, signed, verdict, verify,
};

use crate::{DAY, MINUTE, URL, assert_malformed, get, temporary, verified, with_header};

fn signer() -> Signer {
    Signer::new(credentials())
}

fn link(request: &Request<Vec<u8>>) -> String {
    signer().presign_with(request, MINUTE, &fixed()).unwrap()
}

#[test]
fn a_url_holds_from_the_window_before_its_time_until_its_end() {
    let request = get(&link(&get(URL)));
    let at_time = |time| verify(&Verifier::new(), &request, &credentials(), time).map(drop);
    assert_eq!((at_time(NOW - 900), at_time(NOW + 60)), (Ok(()), Ok(())));
    assert_eq!(at_time(NOW - 901).unwrap_err().reason(), "not-yet-valid");
    assert_eq!(at_time(NOW + 61).unwrap_err().reason(), "expired");
    assert_eq!(verdict(&Verifier::new().max_lifetime(MINUTE), &request), "valid");
    assert_eq!(verdict(&Verifier::new().max_lifetime(MINUTE / 2), &request), "too-large");
}

#[test]
fn a_lifetime_past_the_services_limit_is_an_error() {
    let second = Duration::from_secs(1);
    for (key, limit, named) in
        [(credentials(), 7 * DAY, "7 days"), (temporary(), DAY / 2, "12 hours")]
    {
        let presign =
            |lifetime| Signer::new(key.clone()).presign_with(&get(URL), lifetime, &fixed());
        let longest = get(&presign(limit).unwrap());
        verify(&Verifier::new(), &longest, &key, NOW + limit.as_secs()).unwrap();
        for lifetime in [limit + second, second / 2, Duration::MAX] {
            assert!(presign(lifetime).unwrap_err().to_string().contains(named), "{lifetime:?}");
        }
        let [from, to] = [limit, limit + second].map(|it| format!("expires={}", it.as_secs()));
        assert_malformed(&Verifier::new(), &replaced(&longest, &from, &to), named);
    }
}

#[test]
fn a_urls_holder_must_send_exactly_the_signed_headers() {
    let typed = ["Content-Type: text/plain"];
    let sent = |signed: &[&str], sent: &[&str]| {
        let url = link(&request("PUT", URL, signed, ""));
        verdict(&Verifier::new(), &request("PUT", &url, sent, "body"))
    };
    assert_eq!([sent(&[], &[]), sent(&typed, &typed)], ["valid"; 2]);
    assert_eq!([sent(&[], &typed), sent(&typed, &[])], ["signature-mismatch"; 2]);
    assert_eq!(sent(&[], &["x-oss-object-acl: public-read"]), "signature-mismatch");
}

#[test]
fn a_retry_may_change_its_carrier_and_version() {
    let first = Signer::new(temporary());
    let old = sig_oss::v1::Signer::new(temporary());
    let fresh_link = link(&get(URL));
    for before in [
        signed(&first, get(URL)),
        signed(&first.clone().in_query(), get(URL)),
        signed(&old.clone().in_query(), get(URL)),
    ] {
        assert_eq!(link(&before), fresh_link);
        let (again, fresh) = (signed(&signer(), before), signed(&signer(), get(URL)));
        assert_eq!((again.uri(), again.headers()), (fresh.uri(), fresh.headers()));
    }
    assert_eq!(verdict(&Verifier::new(), &signed(&signer(), signed(&old, get(URL)))), "valid");
}

#[test]
fn one_signer_follows_the_day_and_the_region() {
    let kept = signer();
    for (url, time) in
        [(URL, NOW), (URL, NOW + 86_400), ("https://oss-us-west-1.aliyuncs.com/", NOW)]
    {
        let mut request = get(url);
        kept.sign_with(&mut request, &Options::new().time(at(time))).unwrap();
        verify(&Verifier::new(), &request, &credentials(), time).unwrap();
    }
}

#[test]
fn verified_says_what_is_left_open() {
    let upload = || request("PUT", URL, &["Range: bytes=0-1", "Content-Type: a/b"], "hello");
    let plain = signed(&signer(), upload());
    let proof = verified(&Verifier::new(), &plain);
    assert!(proof.covers_path() && proof.covers_query() && proof.covers_header("Content-Type"));
    assert!(!proof.covers_header("host") && !proof.covers_header("range"));
    assert_eq!((proof.body(), proof.nonce()), (BodyCoverage::Uncovered, None));
    let strict = Verifier::with_policy(Policy::new().require_covered_body());
    assert_eq!(verdict(&strict, &plain), "unsigned-part");

    let more = signer().additional_headers([" Range;HOST", "", "host", "content-type"]);
    let whole = signed(&more, with_header(upload(), "content-md5", &content_md5("hello")));
    assert!(whole.headers()["authorization"].to_str().unwrap().contains("Headers=host;range,"));
    let proof = verified(&strict, &whole);
    assert!(proof.covers_header("host") && proof.covers_header("range"));
    assert_eq!(proof.body(), BodyCoverage::Covered);
    assert_eq!(verdict(&strict, &replaced(&whole, "hello", "jello")), "body-mismatch");
}

#[test]
fn a_digest_stands_for_the_body() {
    let mut upload = Request::put(URL).body(Body::Md5([0; 16])).unwrap();
    signer().sign(&mut upload).unwrap();
    assert_eq!(upload.headers()["content-md5"], "AAAAAAAAAAAAAAAAAAAAAA==");
    assert_eq!(upload.headers()["content-type"], "application/octet-stream");
}

#[test]
fn the_signer_refuses_what_the_service_would() {
    let presigner = signer().in_query();
    let stranger = "?x-oss-credential=other/20310304/cn-hangzhou/oss/aliyun_v4_request";
    for (signer, query, header, cause) in [
        (&signer(), "?a=1&a=1", "A: 1", "\"a\" is repeated"),
        (&signer(), "", "x-oss-date: Tue, 04 Mar 2031 05:06:07 GMT", "x-oss-date must be"),
        (&signer(), "", "x-oss-content-sha256: e3b0", "must be UNSIGNED-PAYLOAD"),
        (&signer(), "", "Content-MD5: 5d41402abc4b2a76b9719d911017c592", "Base64"),
        (&signer().additional_headers(["range"]), "", "A: 1", "\"range\" is missing"),
        (&Signer::new(Credentials::new("a/b", "c").unwrap()), "", "A: 1", "the key id"),
        (&presigner, "?x-oss-date=today", "A: 1", "x-oss-date must be"),
        (&presigner, "?x-oss-expires=604801", "A: 1", "7 days"),
        (&presigner, "?x-oss-meta-a=1", "x-oss-meta-a: 2", "equal to the signed header"),
        (&presigner, stranger, "A: 1", "the key id of the credentials"),
    ] {
        let request = || request("GET", &format!("{URL}{query}"), &[header], "");
        let message = refusal(signer, request());
        assert!(message.contains(cause), "{cause}: {message}");
        if !matches!(cause, "\"range\" is missing" | "the key id") {
            signer.sign_with(&mut with_date(request()), &fixed().as_is()).unwrap();
        }
    }
}

fn with_date(request: Request<Vec<u8>>) -> Request<Vec<u8>> {
    with_header(request, "x-oss-date", "20310304T050607Z")
}

#[test]
fn the_headers_fields_may_come_in_any_order_and_spacing() {
    let mut request = signed(&signer().additional_headers(["host"]), get(URL));
    let header = request.headers()["authorization"].to_str().unwrap().to_owned();
    let (algorithm, fields) = header.split_once(' ').unwrap();
    let reversed = format!("{algorithm} {}", Vec::from_iter(fields.rsplit(',')).join(", "));
    request.headers_mut().insert("authorization", reversed.parse().unwrap());
    assert_eq!(verdict(&Verifier::new(), &request), "valid");
}

#[test]
fn each_rule_of_a_header_signature_holds() {
    let listing = signer().additional_headers(["host", "range"]);
    let good = signed(&listing, request("GET", &format!("{URL}%2B?p=1"), &["Range: 1"], ""));
    for (from, to, cause) in [
        ("=host;range", "=", "if it is empty"),
        ("=host;range", "=range;host", "sorted"),
        ("=host;range", "=host;host;range", "repeats"),
        ("=host;range", "=host;range;zone", "\"zone\" is missing"),
        ("/20310304/", "/20310305/", "the scope's day"),
        ("/cn-hangzhou/", "/oss-cn-hangzhou/", "the scope's region"),
        ("/oss/", "/oss-cloudbox/", "the scope's product"),
        ("/oss/", "/", "KEY_ID/DAY"),
        ("aliyun_v4_request", "aws4_request", "KEY_ID/DAY"),
        ("OSS4-HMAC-SHA256", "OSS4-HMAC-SM3", "the algorithm"),
        ("UNSIGNED-PAYLOAD", "e3b0c442", "must be UNSIGNED-PAYLOAD"),
        ("T050607Z", "T050667Z", "x-oss-date must be"),
        ("%2B", "+", "bare +"),
        ("p=1", "=", "without a name"),
        ("p=1", "p=1&p=1", "repeated"),
        ("p=1", "x-oss-signature=1", "two places"),
        ("p=1", "OSSAccessKeyId=1&Signature=1", "two places"),
    ] {
        assert_malformed(&Verifier::new(), &replaced(&good, from, to), cause);
    }
    for name in ["x-oss-date", "x-oss-content-sha256"] {
        let mut lacking = good.clone();
        lacking.headers_mut().remove(name);
        assert_malformed(&Verifier::new(), &lacking, &format!("{name}\" is missing"));
    }
}

#[test]
fn each_rule_of_a_url_holds() {
    let good = get(&link(&get(URL)));
    for (from, to, cause) in [
        ("expires=60", "expires=0", "the lifetime"),
        ("expires=60", "expires=-1", "the lifetime"),
        ("x-oss-expires", "expires", "\"x-oss-expires\" is missing"),
        ("x-oss-date", "date", "\"x-oss-date\" is missing"),
        ("x-oss-credential", "credential", "\"x-oss-credential\" is missing"),
        ("=OSS4-HMAC-SHA256", "=OSS2", "must be OSS4-HMAC-SHA256"),
        ("?", "?x-oss-additional-headers=&", "if it is empty"),
    ] {
        assert_malformed(&Verifier::new(), &replaced(&good, from, to), cause);
    }
    let twin = with_header(good.clone(), "x-oss-expires", "61");
    assert_malformed(&Verifier::new(), &twin, "equal to the signed header");
    assert_malformed(
        &Verifier::new(),
        &with_header(good, "authorization", "OSS a:b"),
        "two places",
    );
}
