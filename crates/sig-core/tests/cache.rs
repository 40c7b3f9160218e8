//! What signers keep from one request to the next.
#![cfg(test)]

use std::cell::Cell;
use std::panic::catch_unwind;
use std::sync::{Arc, Barrier};
use std::thread;

use sig_core::scheme::Cache;

/// Looks `wanted` up, and says whether it had to be made.
fn is_made(cache: &Cache<u32>, wanted: u32) -> bool {
    let made = Cell::new(false);
    let make = || {
        made.set(true);
        wanted
    };
    assert_eq!(cache.with(|kept| *kept == wanted, make, |found| *found), wanted);
    made.get()
}

#[test]
fn an_item_is_made_once_until_newer_ones_push_it_out() {
    let cache = Cache::new(2);
    let made = [1, 1, 2, 1, 3, 2, 1].map(|wanted| is_made(&cache.clone(), wanted));
    assert_eq!(made, [true, false, true, false, true, false, true]);
}

#[test]
fn what_any_thread_kept_is_dropped_with_the_last_clone() {
    let (cache, key) = (Cache::new(1), Arc::new(()));
    let clone = cache.clone();
    thread::scope(|scope| drop(scope.spawn(|| cache.with(|_| true, || key.clone(), |_| ()))));
    drop(cache);
    assert_eq!(Arc::strong_count(&key), 2);
    drop(clone);
    assert_eq!(Arc::strong_count(&key), 1);
}

#[test]
fn no_thread_waits_for_another() {
    const THREADS: usize = 40;
    let (cache, all_inside) = (&Cache::new(1), &Barrier::new(THREADS));
    thread::scope(|scope| {
        for own in 0..THREADS {
            let task = move |found: &usize| {
                all_inside.wait();
                assert_eq!(*found, own);
            };
            scope.spawn(move || cache.with(|kept| *kept == own, || own, task));
        }
    });
}

#[test]
fn a_panic_in_a_task_loses_nothing() {
    let cache = Cache::new(1);
    assert!(is_made(&cache, 1));
    assert!(catch_unwind(|| cache.with(|_| true, || 0, |_| panic!("in the task"))).is_err());
    assert!(!is_made(&cache, 1));
}

/// It stops compiling if the hashes lose their `zeroize` feature.
#[test]
fn the_state_that_a_key_holds_is_zeroed_on_drop() {
    fn is_zeroed<D: hmac::EagerHash<Core: zeroize::ZeroizeOnDrop>>() -> bool {
        std::mem::needs_drop::<sig_core::scheme::Key<D>>()
    }
    assert!(is_zeroed::<sha1::Sha1>() && is_zeroed::<sha2::Sha256>());
}
