//! What only ACS3 has.
#![cfg(test)]

use sig_acs3::{Body, Policy, Sign, Signer, Verifier};
use sig_testkit::{NOW, credentials, fixed, refusal, replaced, request, signed, verdict, verify};

const URL: &str = "https://ecs.example.com/";
/// The SHA-256 of `abc`, from FIPS 180.
const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

fn signer() -> Signer {
    Signer::new(credentials())
}

#[test]
fn a_precomputed_hash_stands_in_for_the_body() {
    let whole = signed(&signer(), request("PUT", URL, &[], "abc"));
    let digest =
        std::array::from_fn(|index| u8::from_str_radix(&ABC[2 * index..][..2], 16).unwrap());
    let header = format!("x-acs-content-sha256: {ABC}");
    for (headers, body) in [(&[][..], Body::Sha256(digest)), (&[header.as_str()], Body::Streamed)] {
        let (mut parts, _) = request("PUT", URL, headers, "").into_parts();
        signer().sign_parts(&mut parts, body, &fixed()).unwrap();
        assert_eq!(parts.headers, *whole.headers());
    }
    signer().sign(&mut request("PUT", URL, &[], "").map(|_| Body::Streamed)).unwrap_err();
    assert!(
        refusal(&signer(), request("PUT", URL, &[&header], "abd"))
            .contains("the SHA-256 of the body")
    );
}

#[test]
fn an_exact_list_may_add_headers_but_not_leave_out_required_ones() {
    let required = ["Host", "x-acs-date", "x-acs-signature-nonce", "x-acs-content-sha256"];
    let unsigned = request("GET", URL, &["Accept: a"], "");
    let more =
        signed(&signer().signed_headers(required.iter().chain(&["accept"])), unsigned.clone());
    assert_eq!(
        verdict(&Verifier::new(), &replaced(&more, "accept: a", "accept: b")),
        "signature-mismatch"
    );
    assert!(
        refusal(&signer().signed_headers(&required[1..]), unsigned)
            .starts_with(r#"header "host" would be left"#)
    );
}

#[test]
fn the_authorization_header_is_read_strictly_but_in_any_order() {
    let good = signed(&signer(), request("GET", URL, &[], ""));
    let mut reordered = good.clone();
    let fields = good.headers()["authorization"].to_str().unwrap().split_once(' ').unwrap().1;
    let value = format!("ACS3-HMAC-SHA256 {}", fields.rsplit(',').collect::<Vec<_>>().join(", "));
    reordered.headers_mut().insert("authorization", value.parse().unwrap());
    assert_eq!(verdict(&Verifier::new(), &reordered), "valid");

    for (from, to, reason) in [
        ("HMAC-SHA256", "HMAC-SM3", "malformed"),
        (",Signature=", ",Credential=a,Signature=", "malformed"),
        (",Signature=", ",Other=1,Signature=", "malformed"),
        ("=host;", "=absent;host;", "malformed"),
        ("=host;", "=host;host;", "malformed"),
        ("=host;", "=", "unsigned-part"),
    ] {
        assert_eq!(verdict(&Verifier::new(), &replaced(&good, from, to)), reason, "{to}");
    }
}

#[test]
fn an_empty_nonce_is_an_error_and_not_the_end_of_replay_protection() {
    assert!(
        refusal(&signer(), request("GET", URL, &["x-acs-signature-nonce: "], ""))
            .contains("at least one character")
    );
}

#[test]
fn as_is_takes_the_declared_hash_whatever_the_body() {
    for (declared, body) in [(ABC, ""), (ABC, "abd"), ("UNSIGNED-PAYLOAD", "")] {
        let mut request =
            request("PUT", URL, &[&format!("x-acs-content-sha256: {declared}")], body);
        let steps = signer().sign_with_steps(&mut request, &fixed().as_is()).unwrap();
        assert_eq!(steps.get("payload_sha256"), Some(declared));
    }
}

#[test]
fn a_fraction_of_a_second_is_signed_with_the_time() {
    let good =
        signed(&signer(), request("GET", URL, &["x-acs-date: 2031-03-04T05:06:07.902Z"], ""));
    assert_eq!(verdict(&Verifier::new(), &good), "valid");
    assert_eq!(verdict(&Verifier::new(), &replaced(&good, ".902Z", "Z")), "signature-mismatch");
}

#[test]
fn unsigned_parts_are_allowed_on_request_but_never_the_time() {
    let headers =
        ["x-acs-date: 2031-03-04T05:06:07Z", "x-acs-signature-nonce: n", "x-acs-security-token: t"];
    let covering = |name: &str| {
        let mut request = request("GET", URL, &headers, "");
        signer().signed_headers([name]).sign_with(&mut request, &fixed().as_is()).unwrap();
        request
    };
    let (relaxed, key) = (Verifier::new().allow_unsigned_parts(), credentials().with_token("t"));
    let verified = verify(&relaxed, &covering("x-acs-date"), &key.unwrap(), NOW).unwrap();
    assert_eq!((verified.covers_header("host"), verified.nonce()), (false, None));

    assert_eq!(verdict(&Verifier::new(), &covering("x-acs-date")), "unsigned-part");
    assert_eq!(verdict(&relaxed, &covering("host")), "unsigned-part");
    let wants_nonce = Verifier::with_policy(Policy::new().require_nonce()).allow_unsigned_parts();
    assert_eq!(verdict(&wants_nonce, &covering("x-acs-date")), "malformed");
}
