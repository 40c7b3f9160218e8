use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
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
    /// The key has used up its share of the store, with nonces that are still live.
    #[error("the nonce store is full")]
    Full,
    /// The backend failed or was too slow.
    #[error("the nonce store is unavailable: {0}")]
    Unavailable(Box<dyn std::error::Error + Send + Sync>),
}

/// A bounded nonce store for one process. When full it refuses new requests, and forgets no live
/// nonce.
///
/// A key may take three quarters of the room that the other keys leave, so none crowds out the rest.
/// The store keeps a keyed fingerprint of each key id and nonce, so their length costs no memory.
pub struct MemoryNonceStore {
    capacity: usize,
    fingerprint_keys: [RandomState; 2],
    shards: Box<[Mutex<Shard>]>,
    /// The second in which expired nonces were last forgotten.
    swept_at: AtomicU64,
}

const MOST_SHARDS: usize = 64;
/// Shards this large fill evenly, to within about 1%.
const SMALLEST_SHARD: usize = 1 << 16;

/// A small store of its own, so that threads seldom meet, on a lock or on a cache line.
#[repr(align(128))]
struct Shard {
    capacity: usize,
    live: HashSet<Fingerprint>,
    live_by_key: HashMap<u32, usize>,
    by_expiry: BTreeMap<SystemTime, Vec<Fingerprint>>,
    /// Nonces that expire at or before this time may have been forgotten.
    forgotten_until: SystemTime,
}

/// 32 bits of the key id, to count its share by, and 96 of the key id and nonce together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Fingerprint(u128);

impl MemoryNonceStore {
    /// A store for ten million live nonces, which lets one key make about 8,000 requests a second
    /// under a 15-minute window.
    pub fn new() -> Self {
        Self::with_capacity(10_000_000)
    }

    /// A store for `capacity` live nonces. Memory is taken as it is needed.
    pub fn with_capacity(capacity: usize) -> Self {
        let count = (capacity / SMALLEST_SHARD).clamp(1, MOST_SHARDS);
        let shards = (0..count).map(|_| Mutex::new(Shard::new(capacity / count))).collect();
        Self { capacity, fingerprint_keys: Default::default(), shards, swept_at: 0.into() }
    }

    /// [`NonceStore::record`], for callers that are not async.
    pub fn record_sync(&self, verified: &Verified, now: SystemTime) -> Result<(), ReplayError> {
        let Some(nonce) = verified.nonce() else { return Ok(()) };
        let fingerprint = Fingerprint::new(&self.fingerprint_keys, verified.key_id(), nonce);
        self.sweep(now);
        let shard = &self.shards[fingerprint.shard(self.shards.len())];
        lock(shard).insert(fingerprint, verified.expires_at())
    }

    /// Nonces expire on whole seconds, so once a second is enough.
    fn sweep(&self, now: SystemTime) {
        let second = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        if self.swept_at.load(Relaxed) != second && self.swept_at.swap(second, Relaxed) != second {
            self.shards.iter().for_each(|shard| lock(shard).forget_expired(now));
        }
    }
}

fn lock(shard: &Mutex<Shard>) -> MutexGuard<'_, Shard> {
    shard.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shard {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            live: HashSet::new(),
            live_by_key: HashMap::new(),
            by_expiry: BTreeMap::new(),
            forgotten_until: SystemTime::UNIX_EPOCH,
        }
    }

    fn insert(&mut self, nonce: Fingerprint, expires_at: SystemTime) -> Result<(), ReplayError> {
        // A slow thread, or a clock set back, may bring a request whose nonce is already forgotten.
        if expires_at <= self.forgotten_until {
            return Err(ReplayError::Unavailable("nonces of that age are forgotten".into()));
        }
        let held = self.live_by_key.get(&nonce.key()).copied().unwrap_or_default();
        let free = self.capacity - self.live.len();
        if held / 3 >= free && !self.live.contains(&nonce) {
            return Err(ReplayError::Full);
        }
        if !self.live.insert(nonce) {
            return Err(ReplayError::Replayed);
        }
        self.live_by_key.insert(nonce.key(), held + 1);
        self.by_expiry.entry(expires_at).or_default().push(nonce);
        Ok(())
    }

    fn forget_expired(&mut self, now: SystemTime) {
        while let Some(oldest) = self.by_expiry.first_entry().filter(|entry| *entry.key() <= now) {
            self.forgotten_until = *oldest.key();
            for nonce in oldest.remove() {
                self.live.remove(&nonce);
                if let Some(held @ 2..) = self.live_by_key.remove(&nonce.key()) {
                    self.live_by_key.insert(nonce.key(), held - 1);
                }
            }
        }
    }
}

impl Fingerprint {
    fn new(keys: &[RandomState; 2], key_id: &str, nonce: &str) -> Self {
        let key = keys[0].hash_one(key_id);
        let [high, low] = keys.each_ref().map(|keyed| u128::from(keyed.hash_one((key, nonce))));
        Self(u128::from(key) << 96 | (high << 64 | low) >> 32)
    }

    fn key(self) -> u32 {
        (self.0 >> 96) as u32
    }

    fn shard(self, count: usize) -> usize {
        (self.0 & 0xFFFF) as usize % count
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
