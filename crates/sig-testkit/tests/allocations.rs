//! Allocation counts are stable, so a test can pin them where it could not pin a time.
#![cfg(test)]

use std::time::SystemTime;

use sig_core::http::Method;
use sig_core::{Body, Policy, Sign};
use sig_testkit::subjects::{ACS, ACS3, COS, RPC, TC3};
use sig_testkit::{credentials, examples};

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

#[test]
fn signing_allocates_only_what_it_adds_and_verifying_twice() {
    // One for each new value that is no constant, and two where the map of headers must grow.
    let cases = [
        (RPC, examples::rpc(), 1),
        (ACS, examples::acs(), 3 + 2),
        (COS, examples::cos(), 1),
        (ACS3, examples::acs3(), 4),
        (TC3, examples::tc3(), 2),
    ];
    for (subject, mut request, expected) in cases {
        let signer = (subject.signer)(credentials(), &Default::default()).unwrap();
        assert_eq!(allocations(|| signer.sign(&mut request).unwrap()), expected, "{subject:?}");

        let (verifier, credentials) = ((subject.verifier)(Policy::new()), credentials());
        let (parts, bytes) = request.into_parts();
        let body = verifier.buffer_limit(&parts).map_or(Body::Streamed, |_| Body::Bytes(&bytes));
        let verify = || {
            verifier.read(&parts, body).unwrap().verify(&credentials, SystemTime::now()).unwrap();
        };
        assert_eq!(allocations(verify), 2, "{subject:?}");
    }
}

#[test]
fn pairs_are_signed_in_one_allocation() {
    let signer = sig_rpc::Signer::new(credentials());
    let sign = || drop(signer.sign_params(&Method::GET, examples::RPC_PARAMS).unwrap());
    assert_eq!(allocations(sign), 1);
}
