//! What must hold for every scheme. [`conformance!`](crate::conformance!) turns it into tests.

mod limits;
mod signing;
mod tampering;

pub use limits::*;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use sig_core::http::Request;
use sig_core::{Credentials, Policy, Rejection, Steps, Verified};
use sig_vectors::{Vector, VectorFile};
pub use signing::*;
pub use tampering::*;

use crate::{Subject, fixtures, requests, testdata};

/// Defines the conformance tests for a [`Subject`]. With `without_fixtures`, leaves out those that
/// need fixtures or a reference.
#[macro_export]
macro_rules! conformance {
    ($subject:expr) => {
        $crate::conformance!($subject, without_fixtures);
        $crate::conformance!(@tests $subject; fixtures_hold, agrees_with_the_reference, changed_fixtures_are_rejected);
    };
    ($subject:expr, without_fixtures) => {
        $crate::conformance!(@tests $subject;
            what_is_signed_verifies, order_and_case_do_not_matter, a_retry_is_signed_afresh,
            as_is_changes_only_the_signature, an_error_leaves_the_request_unchanged, debug_hides_secrets,
            nonces_differ_across_threads, changes_are_rejected, broken_signatures_are_rejected,
            other_keys_and_tokens_are_rejected, the_window_holds, limits_hold, noise_causes_no_panic);
    };
    (@tests $subject:expr; $($test:ident),*) => {$(
        #[test]
        fn $test() {
            $crate::conformance::$test(&$subject);
        }
    )*};
}

/// Every stage of every fixture in the scheme's folder is as stored.
pub fn fixtures_hold(subject: &Subject) {
    let files = VectorFile::load_folder(&testdata().join(subject.name)).unwrap();
    assert!(files.iter().any(|file| !file.vectors.is_empty()), "there are no fixtures");
    for vector in files.iter().flat_map(|file| &file.vectors) {
        if let Err(difference) = fixtures::check(subject, vector) {
            panic!("{}: {difference}", vector.id);
        }
    }
}

/// Runs `test` on `cases` values, the same ones each time.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(0x516),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Runs `test` on awkward requests that the subject has signed.
pub fn for_all_signed(subject: &Subject, test: impl Fn(Signed)) {
    for_all(128, requests::vectors(*subject), |vector| test(Signed::new(subject, vector)));
}

/// A request that a subject has signed.
#[derive(Debug)]
pub struct Signed {
    subject: Subject,
    /// The input.
    pub vector: Vector,
    /// The signed request.
    pub request: Request<Vec<u8>>,
    /// Its intermediate strings.
    pub steps: Steps,
    /// The key that signed.
    pub credentials: Credentials,
    /// When, in Unix seconds.
    pub time: u64,
}

impl Signed {
    fn new(subject: &Subject, vector: Vector) -> Self {
        let (request, steps) = fixtures::sign(subject, &vector).unwrap();
        let credentials = fixtures::credentials(&vector.key).unwrap();
        Self { subject: *subject, time: vector.time.unwrap(), vector, request, steps, credentials }
    }

    /// The bare signature.
    pub fn signature(&self) -> &str {
        self.steps.get("signature").unwrap()
    }

    /// Verifies `request` with this one's key and time.
    pub fn verify(&self, request: &Request<Vec<u8>>) -> Result<Verified, Rejection> {
        self.verify_under(Policy::new(), request)
    }

    fn verify_under(
        &self,
        policy: Policy,
        request: &Request<Vec<u8>>,
    ) -> Result<Verified, Rejection> {
        crate::verify(&*(self.subject.verifier)(policy), request, &self.credentials, self.time)
    }

    fn signer(&self) -> Box<dyn sig_core::Sign> {
        (self.subject.signer)(self.credentials.clone(), &self.vector).unwrap()
    }

    /// A copy of the signed request, with `change` made to it.
    fn changed(&self, change: impl FnOnce(&mut sig_vectors::Request)) -> Request<Vec<u8>> {
        let mut plain = fixtures::from_http(&self.request);
        change(&mut plain);
        fixtures::to_http(&plain).unwrap()
    }
}
