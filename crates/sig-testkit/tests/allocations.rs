//! Allocation counts are stable, so a test can pin them where it could not pin a time.
#![cfg(test)]

use sig_core::http::Method;
use sig_core::{Body, Options, Policy};
use sig_testkit::subjects::{ACS, ACS3, COS, TC3};
use sig_testkit::{at, credentials, examples};

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

#[test]
fn header_schemes_sign_in_one_allocation_and_verify_in_two() {
    let cases = [
        (ACS, examples::acs()),
        (COS, examples::cos()),
        (ACS3, examples::acs3()),
        (TC3, examples::tc3()),
    ];
    for (subject, mut example) in cases {
        let signer = (subject.signer)(credentials(), &Default::default()).unwrap();
        let (verifier, credentials) = ((subject.verifier)(Policy::new()), credentials());
        let (body, now) = (Body::Bytes(example.body), at(example.time));
        let sign =
            || signer.sign_parts(&mut example.parts, body, &Options::new().time(now)).unwrap();
        assert_eq!(allocations(sign), 1, "{subject:?}");
        let verify = || {
            drop(verifier.read(&example.parts, body).unwrap().verify(&credentials, now).unwrap())
        };
        assert_eq!(allocations(verify), 2, "{subject:?}");
    }
}

#[test]
fn rpc_signs_pairs_in_one_allocation_and_verifies_in_two() {
    use sig_core::Verify;

    let (signer, credentials) = (sig_rpc::Signer::new(credentials()), credentials());
    let mut query = String::new();
    assert_eq!(
        allocations(|| query = signer.sign_params(&Method::GET, examples::CREATE_USER).unwrap()),
        1
    );

    let mut example = examples::rpc();
    example.parts.uri = format!("/?{query}").parse().unwrap();
    let verify = || {
        let claim = sig_rpc::Verifier::new().read(&example.parts, Body::EMPTY).unwrap();
        claim.verify(&credentials, at(example.time)).unwrap();
    };
    assert_eq!(allocations(verify), 2);
}
