//! What only TC3 has.
#![cfg(test)]

use sha2::{Digest, Sha256};
use sig_tc3::{Body, BodyCoverage, Part, Policy, Rejection, Sign, Signer, Verifier, Verify};
use sig_testkit::{NOW, credentials, fixed, refusal, replaced, request, signed, verdict, verify};

const URL: &str = "https://cvm.example.com/";

fn signer() -> Signer {
    Signer::new(credentials())
}

#[test]
fn what_cannot_be_signed_is_refused_on_both_sides() {
    let good = signed(&signer(), request("POST", URL, &[], "{}"));
    for (rest, part) in [("v2", "the path"), ("?a=1", "the query")] {
        assert!(
            refusal(&signer(), request("POST", &format!("{URL}{rest}"), &[], "")).starts_with(part)
        );
        assert_eq!(
            verdict(&Verifier::new(), &replaced(&good, URL, &format!("{URL}{rest}"))),
            "unsigned-part"
        );
    }
    assert!(
        refusal(&signer().signed_headers(["host"]), request("POST", URL, &[], ""))
            .contains("content-type")
    );
    assert_eq!(
        verdict(&Verifier::new(), &replaced(&good, "content-type;host", "host")),
        "unsigned-part"
    );
}

#[test]
fn the_scope_must_fit() {
    let good = signed(&signer(), request("POST", URL, &[], "{}"));
    for (from, to) in
        [("2031-03-04", "2031-03-05"), ("tc3_request", "tc4_request"), ("HMAC-SHA256", "HMAC-SHA1")]
    {
        assert_eq!(verdict(&Verifier::new(), &replaced(&good, from, to)), "malformed", "{to}");
    }
    assert_eq!(verdict(&Verifier::new().service("cvm"), &good), "valid");
    assert_eq!(verdict(&Verifier::new().service("sms"), &good), "malformed");
    assert!(
        refusal(&signer(), request("POST", URL, &["X-TC-Timestamp: 1"; 2], ""))
            .ends_with("is repeated")
    );
    assert!(
        refusal(&signer().service("a/b"), request("POST", URL, &[], "")).starts_with("the service")
    );
}

#[test]
fn the_window_is_five_minutes() {
    let good = signed(&signer(), request("POST", URL, &[], "{}"));
    for (time, valid) in
        [(NOW - 301, false), (NOW - 300, true), (NOW + 300, true), (NOW + 301, false)]
    {
        assert_eq!(verify(&Verifier::new(), &good, &credentials(), time).is_ok(), valid);
    }
}

#[test]
fn a_streamed_body_needs_its_hash_or_is_left_unsigned() {
    let mut streamed = request("POST", URL, &[], "").map(|_| Body::Streamed);
    assert!(signer().sign(&mut streamed).unwrap_err().to_string().contains("its SHA-256"));

    let mut hashed = streamed.map(|_| Body::Sha256([0xAB; 32]));
    assert_eq!(
        signer().sign_with_steps(&mut hashed, &fixed()).unwrap().get("payload_sha256"),
        Some(&*"ab".repeat(32))
    );

    let open =
        signed(&signer(), request("POST", URL, &["X-TC-Content-SHA256: UNSIGNED-PAYLOAD"], "{}"));
    assert_eq!(
        verify(&Verifier::new(), &open, &credentials(), NOW).unwrap().body(),
        BodyCoverage::Uncovered
    );
    assert_eq!(
        verdict(&Verifier::with_policy(Policy::new().require_covered_body()), &open),
        "unsigned-part"
    );
}

#[test]
fn the_service_may_be_an_endpoint_with_its_port() {
    let good = signed(&signer().service("localhost:8080"), request("POST", URL, &[], "{}"));
    assert_eq!(verdict(&Verifier::new(), &good), "valid");
    assert_eq!(verdict(&Verifier::new(), &replaced(&good, ":8080", ":80")), "signature-mismatch");
    assert_eq!(verdict(&Verifier::new().service("localhost"), &good), "malformed");
}

#[test]
fn the_marker_of_an_unsigned_body_does_not_pass_as_a_signed_one() {
    let open = request("POST", URL, &["X-TC-Content-SHA256: UNSIGNED-PAYLOAD"], "{}");
    let (mut parts, _) = signed(&signer(), open).into_parts();
    parts.headers.remove("x-tc-content-sha256");
    let marker = b"UNSIGNED-PAYLOAD";
    for body in [Body::Bytes(marker), Body::Sha256(Sha256::digest(marker).into())] {
        let rejection = Verifier::new().read(&parts, body).unwrap_err();
        assert_eq!(rejection, Rejection::UnsignedPart(Part::Body));
    }
}

#[test]
fn a_kept_key_follows_the_day_and_the_service() {
    let (kept, midnight) = (signer(), NOW - NOW % 86_400);
    let services = ["cvm", "sms", "cv", "a", "b", "c", "d", "e", "f", "cvm"];
    let times = [midnight - 1, midnight, midnight + 1, midnight - 1];
    for (service, time) in services.iter().flat_map(|service| times.map(|time| (service, time))) {
        let by_host = (kept.clone(), format!("https://{service}.example.com/"));
        for (signer, url) in [by_host, (kept.clone().service(service), URL.to_owned())] {
            let mut request = request("POST", &url, &[], "{}");
            signer.sign_with(&mut request, &fixed().time(sig_testkit::at(time))).unwrap();
            // A verifier keeps no key.
            verify(&Verifier::new().service(service), &request, &credentials(), time).unwrap();
        }
    }
}

#[test]
fn only_the_node_sdk_on_loopback_may_leave_the_port_unsigned() {
    let sent = |signed_host: &str, sent_host: &str, sdk: &str| {
        let headers = [&*format!("Host: {signed_host}"), &format!("X-TC-RequestClient: {sdk}_4.1")];
        let mut request = signed(&signer().service("cvm"), request("POST", "/", &headers, "{}"));
        request.headers_mut().insert("host", sent_host.parse().unwrap());
        let verified = verify(&Verifier::new(), &request, &credentials(), NOW).ok()?;
        assert!(verified.covers_header("content-type"));
        Some(verified.covers_header("host"))
    };
    for (signed_host, sent_host, sdk, covers_host) in [
        ("127.0.0.1", "127.0.0.1:8080", "SDK_NODEJS", Some(false)),
        ("localhost", "localhost:8080", "SDK_NODEJS", Some(false)),
        ("[::1]", "[::1]:8080", "SDK_NODEJS", Some(false)),
        ("localhost:8080", "localhost:8080", "SDK_NODEJS", Some(false)),
        ("cvm.example.com", "cvm.example.com", "SDK_NODEJS", Some(true)),
        ("localhost:8080", "localhost:8081", "SDK_NODEJS", None),
        ("localhost", "127.0.0.1:8080", "SDK_NODEJS", None),
        ("localhost", "localhost:1@example.com", "SDK_NODEJS", None),
        ("cvm.example.com", "cvm.example.com:8080", "SDK_NODEJS", None),
        ("192.0.2.1", "192.0.2.1:8080", "SDK_NODEJS", None),
        ("localhost", "localhost:8080", "SDK_PYTHON", None),
    ] {
        assert_eq!(
            sent(signed_host, sent_host, sdk),
            covers_host,
            "{signed_host} {sent_host} {sdk}"
        );
    }
}
