//! Nonces in Redis.
//!
//! The `redis` crate's reconnecting and cluster clients repeat a command without saying so, and a
//! repeated `SET NX` takes its own entry for a replay. So retries and redirects are made here.

mod failure;
mod node;
mod routes;

use std::fmt;
use std::time::{Duration, SystemTime};

use redis::{Cmd, Value};
use sha2::{Digest, Sha256};
use sig_core::scheme::hex;
use sig_core::{NonceStore, ReplayError, Verified};
use tokio::time::Instant;

use crate::BoxError;
use failure::Failure;
use node::Node;
use routes::{Routes, slot_of};

/// A replica whose clock is behind still accepts a request that has expired here.
const CLOCK_MARGIN: Duration = Duration::from_secs(60);
const MOST_REDIRECTS: usize = 5;

/// A nonce store that replicas share. While Redis is down or slow it passes no request at all.
pub struct RedisNonceStore {
    routes: Routes,
    timeout: Duration,
}

impl RedisNonceStore {
    /// A store at `url`, such as `redis://127.0.0.1:6379`. It connects when it is first used.
    ///
    /// With the `redis-tls` feature the URL may be `rediss://`, once the program has installed a
    /// rustls provider. With `redis-cluster` it may name any node of a cluster.
    pub fn new(url: &str) -> Result<Self, BoxError> {
        Ok(Self::of(vec![Node::new(url)?]))
    }

    /// A store in the cluster that has nodes at `urls`. One of them must be up, and the rest of the
    /// cluster is found through it.
    #[cfg(feature = "redis-cluster")]
    pub fn cluster(urls: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, BoxError> {
        let nodes = urls.into_iter().map(|url| Node::new(url.as_ref()).map(Node::in_cluster));
        let nodes: Vec<_> = nodes.collect::<Result<_, _>>()?;
        if nodes.is_empty() {
            Err("a Redis cluster needs a URL".into())
        } else {
            Ok(Self::of(nodes))
        }
    }

    /// Trusts the certificate authorities in `pem` instead of the system's.
    #[cfg(feature = "redis-tls")]
    pub fn root_certificates(self, pem: &[u8]) -> Result<Self, BoxError> {
        let nodes = self.routes.nodes().into_iter().map(|node| node.trusting(pem));
        Ok(Self { routes: Routes::new(nodes.collect::<Result<_, _>>()?), ..self })
    }

    /// The longest wait for Redis, connecting and retrying included: a second by default. Keep it
    /// below the layer's `backend_timeout`, so that the store notices a dead connection.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    fn of(nodes: Vec<Node>) -> Self {
        Self { routes: Routes::new(nodes), timeout: Duration::from_secs(1) }
    }

    /// Whether the entry is new.
    async fn insert(&self, key: &[u8], lifetime: Duration) -> Result<bool, Failure> {
        let mut set = redis::cmd("SET");
        set.arg(key).arg(1).arg("NX").arg("PX").arg(lifetime.as_millis().to_string());
        Ok(self.run(&set, key, &[Value::Okay, Value::Nil]).await? == Value::Okay)
    }

    /// A cluster that is down still answers PING, but no command that has a key.
    async fn check_health(&self, key: &[u8]) -> Result<(), Failure> {
        let (command, expected) = match self.routes.is_cluster() {
            true => (redis::cmd("EXISTS").arg(key).clone(), Value::Int(0)),
            false => (redis::cmd("PING"), Value::SimpleString("PONG".into())),
        };
        self.run(&command, key, &[expected]).await.map(drop)
    }

    /// Gets one of `answers`. It follows redirects, and tries once more on a fresh connection.
    async fn run(&self, command: &Cmd, key: &[u8], answers: &[Value]) -> Result<Value, Failure> {
        let (start, slot) = (Instant::now(), slot_of(key));
        let (mut node, mut asking) = (self.routes.owner(slot)?, false);
        let (mut redirects, mut first_failure) = (0, None);
        loop {
            let patience = self.timeout.saturating_sub(start.elapsed());
            match node.send(command, answers, asking, patience).await {
                // The entry may be the one that the lost command made.
                Ok(Value::Nil) if matches!(first_failure, Some(Failure::Lost(_))) => {
                    return Err(Failure::InDoubt);
                }
                Ok(reply) => return Ok(reply),
                Err(Failure::Redirected(redirect))
                    if cfg!(feature = "redis-cluster") && redirects < MOST_REDIRECTS =>
                {
                    redirects += 1;
                    (node, asking) = (self.routes.follow(&node, slot, &redirect)?, !redirect.lasts);
                }
                Err(failure) => {
                    self.routes.avoid(&node);
                    if first_failure.is_some() || !failure.is_worth_a_retry() {
                        return Err(failure);
                    }
                    first_failure = Some(failure);
                    (node, asking) = (self.routes.owner(slot)?, false);
                }
            }
        }
    }
}

impl NonceStore for RedisNonceStore {
    async fn record(&self, verified: &Verified, now: SystemTime) -> Result<(), ReplayError> {
        let unavailable = |failure: Failure| ReplayError::Unavailable(failure.into());
        let mut key = [b"sig:nonce:v1:", verified.key_id().as_bytes(), b":"].concat();
        let Some(nonce) = verified.nonce() else {
            return self.check_health(&key).await.map_err(unavailable);
        };
        key.extend(hex::<64>(&Sha256::digest(nonce)));
        let lifetime = verified.expires_at().duration_since(now).unwrap_or_default() + CLOCK_MARGIN;
        let is_new = self.insert(&key, lifetime).await.map_err(unavailable)?;
        if is_new { Ok(()) } else { Err(ReplayError::Replayed) }
    }
}

impl fmt::Debug for RedisNonceStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisNonceStore").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
