//! The in-memory nonce store.
#![cfg(test)]

use std::sync::Barrier;
use std::thread;

use sig_core::{Credentials, MemoryNonceStore, Options, ReplayError, Sign, Verified};
use sig_testkit::{NOW, at, request, verify};

fn verified(key_id: &str, nonce: &str, time: u64) -> Verified {
    let credentials = Credentials::new(key_id, "secret").unwrap();
    let mut request = request("GET", "/", &[], "");
    let options = Options::new().time(at(time)).nonce(nonce);
    sig_rpc::Signer::new(credentials.clone()).sign_with(&mut request, &options).unwrap();
    verify(&sig_rpc::Verifier::new(), &request, &credentials, time).unwrap()
}

#[test]
fn of_64_threads_exactly_one_wins() {
    let store = MemoryNonceStore::new();
    for round in 0..20 {
        let (request, start) = (verified("id", &round.to_string(), NOW), Barrier::new(64));
        let present = || {
            start.wait();
            usize::from(store.record_sync(&request, at(NOW)).is_ok())
        };
        let winners: usize = thread::scope(|scope| {
            let threads: Vec<_> = (0..64).map(|_| scope.spawn(present)).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).sum()
        });
        assert_eq!(winners, 1);
    }
}

#[test]
fn nonces_are_kept_per_key() {
    let store = MemoryNonceStore::new();
    for (key_id, nonce) in [("a", "bc"), ("ab", "c"), ("b", "bc")] {
        store.record_sync(&verified(key_id, nonce, NOW), at(NOW)).unwrap();
    }
    let again = store.record_sync(&verified("ab", "c", NOW + 5), at(NOW + 5));
    assert!(matches!(again, Err(ReplayError::Replayed)));
}

#[test]
fn a_full_store_refuses_until_a_nonce_expires() {
    let store = MemoryNonceStore::with_capacity(1);
    let (first, second) = (verified("id", "1", NOW), verified("id", "2", NOW + 800));
    store.record_sync(&first, at(NOW)).unwrap();
    assert!(matches!(store.record_sync(&second, at(NOW + 900)), Err(ReplayError::Full)));
    assert!(matches!(store.record_sync(&first, at(NOW + 900)), Err(ReplayError::Replayed)));
    store.record_sync(&second, at(NOW + 901)).unwrap();
}

#[test]
fn a_request_from_the_future_is_remembered_for_its_whole_window() {
    let (store, early) = (MemoryNonceStore::new(), verified("id", "1", NOW + 900));
    store.record_sync(&early, at(NOW)).unwrap();
    assert!(matches!(store.record_sync(&early, at(NOW + 1800)), Err(ReplayError::Replayed)));
}

#[test]
fn a_slow_thread_cannot_replay_a_forgotten_nonce() {
    let (store, old) = (MemoryNonceStore::new(), verified("id", "1", NOW));
    store.record_sync(&old, at(NOW)).unwrap();
    store.record_sync(&verified("id", "2", NOW + 901), at(NOW + 901)).unwrap();
    assert!(matches!(store.record_sync(&old, at(NOW + 900)), Err(ReplayError::Unavailable(_))));
}

#[test]
fn a_key_takes_three_quarters_of_what_the_others_leave_and_gets_it_back() {
    let store = MemoryNonceStore::with_capacity(64);
    let flood = |key_id, time| {
        let record = |nonce: &u32| {
            store.record_sync(&verified(key_id, &nonce.to_string(), time), at(time)).is_ok()
        };
        (0..100).take_while(record).count()
    };
    assert_eq!(["a", "b", "c", "d", "e"].map(|key_id| flood(key_id, NOW)), [48, 12, 3, 1, 0]);
    assert_eq!(["b", "a"].map(|key_id| flood(key_id, NOW + 901)), [48, 12]);
}
