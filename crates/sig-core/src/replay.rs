use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;
use std::{fmt, future};

use crate::Verified;

/// Remembers nonces, so that each request is accepted once.
///
/// It takes a [`Verified`], so a forged request can never use up a nonce or fill the store.
pub trait NonceStore: Send + Sync {
    /// Records the request's nonce under its key id until [`Verified::expires_at`], in one atomic
    /// step. A request without a nonce passes. On any error the request must be refused.
    fn record(
        &self,
        verified: &Verified,
        now: SystemTime,
    ) -> impl Future<Output = Result<(), ReplayError>> + Send;
}

/// Why a nonce was not recorded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// The nonce has been used with this key.
    #[error("the nonce has been used")]
    Replayed,
    /// Every place holds a nonce that is still live.
    #[error("the nonce store is full")]
    Full,
    /// The backend failed or was too slow.
    #[error("the nonce store is unavailable: {0}")]
    Unavailable(Box<dyn std::error::Error + Send + Sync>),
}

/// A bounded nonce store for one process. When full it refuses new requests, and forgets no live
/// nonce.
///
/// It keeps a keyed 128-bit fingerprint of each key id and nonce, so their length costs no memory.
pub struct MemoryNonceStore {
    capacity: usize,
    fingerprint_keys: [RandomState; 2],
    state: Mutex<State>,
}

struct State {
    live: HashSet<u128>,
    by_expiry: BTreeMap<SystemTime, Vec<u128>>,
    /// Nonces that expire at or before this time may have been forgotten.
    forgotten_until: SystemTime,
}

impl MemoryNonceStore {
    /// A store for a million live nonces: about 1,100 requests a second under a 15-minute window.
    pub fn new() -> Self {
        Self::with_capacity(1_000_000)
    }

    /// A store for `capacity` live nonces. Memory is taken as it is needed.
    pub fn with_capacity(capacity: usize) -> Self {
        let state = State {
            live: HashSet::new(),
            by_expiry: BTreeMap::new(),
            forgotten_until: SystemTime::UNIX_EPOCH,
        };
        Self { capacity, fingerprint_keys: Default::default(), state: Mutex::new(state) }
    }

    /// [`NonceStore::record`], for callers that are not async.
    pub fn record_sync(&self, verified: &Verified, now: SystemTime) -> Result<(), ReplayError> {
        let Some(nonce) = verified.nonce() else { return Ok(()) };
        let half = |key: &RandomState| u128::from(key.hash_one((verified.key_id(), nonce)));
        let fingerprint = half(&self.fingerprint_keys[0]) << 64 | half(&self.fingerprint_keys[1]);

        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.forget_expired(now);
        // A slow thread, or a clock set back, may bring a request whose nonce is already forgotten.
        if verified.expires_at() <= state.forgotten_until {
            return Err(ReplayError::Unavailable("nonces of that age are forgotten".into()));
        }
        if state.live.len() >= self.capacity && !state.live.contains(&fingerprint) {
            return Err(ReplayError::Full);
        }
        if !state.live.insert(fingerprint) {
            return Err(ReplayError::Replayed);
        }
        state.by_expiry.entry(verified.expires_at()).or_default().push(fingerprint);
        Ok(())
    }
}

impl State {
    fn forget_expired(&mut self, now: SystemTime) {
        while let Some(oldest) = self.by_expiry.first_entry().filter(|entry| *entry.key() <= now) {
            self.forgotten_until = *oldest.key();
            for fingerprint in oldest.remove() {
                self.live.remove(&fingerprint);
            }
        }
    }
}

impl NonceStore for MemoryNonceStore {
    fn record(
        &self,
        verified: &Verified,
        now: SystemTime,
    ) -> impl Future<Output = Result<(), ReplayError>> + Send {
        future::ready(self.record_sync(verified, now))
    }
}

impl<S: NonceStore> NonceStore for Arc<S> {
    fn record(
        &self,
        verified: &Verified,
        now: SystemTime,
    ) -> impl Future<Output = Result<(), ReplayError>> + Send {
        (**self).record(verified, now)
    }
}

impl Default for MemoryNonceStore {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for MemoryNonceStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryNonceStore").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}
