//! One and two threads on a shared signer and a shared nonce store.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use sig_client::ClientSigner;
use sig_core::http::{Method, Request};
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

    let client = || ClientSigner::new(credentials(), sig_tc3::Signer::new);
    let tc3 = || sig_tc3::Signer::new(credentials());
    let record = |threads| {
        let store = MemoryNonceStore::new();
        shared(threads, || |index: usize| store.record_sync(&requests[index], at(NOW)).unwrap())
    };
    let mut rows = signer_rows("signer", tc3, |signer, request| signer.sign(request).unwrap());
    rows.extend(signer_rows("client", client, |signer, request| {
        signer.sign_http(request).unwrap()
    }));
    rows.extend(
        [1, 2].map(|threads| (format!("nonce-store-threads-{threads}"), best(|| record(threads)))),
    );
    rows
}

/// One thread, two that share a signer, and two with a signer each. A thread signs one request of its
/// own again and again.
fn signer_rows<S: Sync>(
    name: &str,
    new: impl Fn() -> S + Sync,
    sign: fn(&S, &mut Request<Vec<u8>>),
) -> Vec<(String, f64)> {
    let together = |threads| {
        let one = &new();
        shared(threads, || {
            let mut request = examples::tc3();
            move |_| sign(one, black_box(&mut request))
        })
    };
    let apart = || {
        let (own, mut request) = (new(), examples::tc3());
        move |_| sign(&own, black_box(&mut request))
    };
    vec![
        (format!("{name}-threads-1"), best(|| together(1))),
        (format!("{name}-threads-2"), best(|| together(2))),
        (format!("{name}-each-threads-2"), best(|| shared(2, apart))),
    ]
}

fn best(run: impl Fn() -> f64) -> f64 {
    (0..7).map(|_| run()).fold(f64::INFINITY, f64::min)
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
