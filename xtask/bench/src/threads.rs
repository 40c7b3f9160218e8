//! One and two threads on a shared signer and a shared nonce store.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use sig_core::http::Method;
use sig_core::{MemoryNonceStore, Options};
use sig_testkit::examples::CREATE_USER;
use sig_testkit::{NOW, at, credentials, request, verify};

const OPERATIONS: usize = 200_000;

/// Each case, with the wall-clock nanoseconds per operation of all its threads together.
pub fn all() -> Vec<(String, f64)> {
    let signer = sig_rpc::Signer::new(credentials());
    let verified = |_| {
        let query = signer
            .sign_params_with(&Method::GET, [("A", "1")], &Options::new().time(at(NOW)))
            .unwrap();
        verify(
            &sig_rpc::Verifier::new(),
            &request("GET", &format!("/?{query}"), &[], ""),
            &credentials(),
            NOW,
        )
        .unwrap()
    };
    let requests: Vec<_> = (0..OPERATIONS).map(verified).collect();

    let best = |run: &dyn Fn() -> f64| (0..7).map(|_| run()).fold(f64::INFINITY, f64::min);
    let sign = |_| drop(black_box(signer.sign_params(&Method::GET, black_box(CREATE_USER))));
    let record = |threads| {
        let store = MemoryNonceStore::new();
        shared(threads, |index| store.record_sync(&requests[index], at(NOW)).unwrap())
    };
    let signing = [1, 2]
        .map(|threads| (format!("signer-threads-{threads}"), best(&|| shared(threads, sign))));
    let recording =
        [1, 2].map(|threads| (format!("nonce-store-threads-{threads}"), best(&|| record(threads))));
    [signing, recording].concat()
}

fn shared(threads: usize, operation: impl Fn(usize) + Sync) -> f64 {
    let (start, operation, share) = (Instant::now(), &operation, OPERATIONS / threads);
    thread::scope(|scope| {
        for thread in 0..threads {
            scope.spawn(move || (thread * share..(thread + 1) * share).for_each(operation));
        }
    });
    start.elapsed().as_secs_f64() * 1e9 / OPERATIONS as f64
}
