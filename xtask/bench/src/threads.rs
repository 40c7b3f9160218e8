//! One and two threads on a shared signer and a shared nonce store.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use sig_core::http::Method;
use sig_core::{MemoryNonceStore, Options, Sign};
use sig_testkit::{NOW, at, credentials, examples, request, verify};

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
    let tc3 = sig_tc3::Signer::new(credentials());
    let sign_shared = |threads| shared(threads, || signing(&tc3));
    let sign_apart = |threads| shared(threads, || signing(sig_tc3::Signer::new(credentials())));
    let record = |threads| {
        let store = MemoryNonceStore::new();
        shared(threads, || |index: usize| store.record_sync(&requests[index], at(NOW)).unwrap())
    };
    vec![
        ("signer-threads-1".to_owned(), best(&|| sign_shared(1))),
        ("signer-threads-2".to_owned(), best(&|| sign_shared(2))),
        ("signer-each-threads-2".to_owned(), best(&|| sign_apart(2))),
        ("nonce-store-threads-1".to_owned(), best(&|| record(1))),
        ("nonce-store-threads-2".to_owned(), best(&|| record(2))),
    ]
}

/// Signs one request again and again. Each thread builds its own, so only the signer is shared.
fn signing(signer: impl Sign) -> impl FnMut(usize) {
    let mut request = examples::tc3();
    move |_| signer.sign(black_box(&mut request)).unwrap()
}

/// Each thread calls `start` once, and then what that returns for its share of the operations.
fn shared<F: FnMut(usize)>(threads: usize, start: impl Fn() -> F + Sync) -> f64 {
    let (began, start, share) = (Instant::now(), &start, OPERATIONS / threads);
    thread::scope(|scope| {
        for thread in 0..threads {
            scope.spawn(move || (thread * share..(thread + 1) * share).for_each(start()));
        }
    });
    began.elapsed().as_secs_f64() * 1e9 / OPERATIONS as f64
}
