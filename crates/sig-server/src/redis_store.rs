use std::fmt;
use std::time::{Duration, SystemTime};

use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, Cmd, RedisResult};
use sha2::{Digest, Sha256};
use sig_core::scheme::hex;
use sig_core::{NonceStore, ReplayError, Verified};
use tokio::sync::Mutex;

use crate::BoxError;

/// A replica whose clock is behind still accepts a request that has expired here.
const CLOCK_MARGIN: Duration = Duration::from_secs(60);

/// A nonce store that replicas share. While Redis is down or slow it passes no request at all.
pub struct RedisNonceStore {
    client: Client,
    connection: Mutex<Option<MultiplexedConnection>>,
    timeout: Duration,
}

impl RedisNonceStore {
    /// A store at `url`, such as `redis://127.0.0.1:6379`. It connects when it is first used.
    pub fn new(url: &str) -> Result<Self, BoxError> {
        // The URL may hold a password, so the message does not quote it.
        let client =
            Client::open(url).map_err(|_| "a Redis URL looks like redis://HOST:PORT/DATABASE")?;
        Ok(Self { client, connection: Mutex::new(None), timeout: Duration::from_secs(1) })
    }

    /// The longest wait for Redis, connecting included: a second by default. Keep it below the
    /// layer's `backend_timeout`, so that the store notices a dead connection.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    async fn run(&self, command: Cmd) -> Result<Option<String>, BoxError> {
        let reply = tokio::time::timeout(self.timeout, self.send(command)).await;
        let reply = reply.map_err(|_| "Redis timed out".into()).and_then(|reply| Ok(reply?));
        // If the lock is held, another request is connecting afresh already.
        if let (Err(_), Ok(mut connection)) = (&reply, self.connection.try_lock()) {
            *connection = None;
        }
        reply
    }

    async fn send(&self, command: Cmd) -> RedisResult<Option<String>> {
        let mut shared = self.connection.lock().await;
        let mut connection = match &*shared {
            Some(connection) => connection.clone(),
            None => {
                let config = AsyncConnectionConfig::new()
                    .set_connection_timeout(None)
                    .set_response_timeout(None);
                shared
                    .insert(
                        self.client.get_multiplexed_async_connection_with_config(&config).await?,
                    )
                    .clone()
            }
        };
        drop(shared);
        command.query_async(&mut connection).await
    }
}

impl NonceStore for RedisNonceStore {
    async fn record(&self, verified: &Verified, now: SystemTime) -> Result<(), ReplayError> {
        let command = match verified.nonce() {
            Some(nonce) => {
                let hash = hex::<64>(&Sha256::digest(nonce));
                let key = [b"sig:nonce:v1:", verified.key_id().as_bytes(), b":", &hash].concat();
                let ttl =
                    verified.expires_at().duration_since(now).unwrap_or_default() + CLOCK_MARGIN;
                let mut set = redis::cmd("SET");
                set.arg(key).arg(1).arg("NX").arg("PX").arg(ttl.as_millis().to_string());
                set
            }
            None => redis::cmd("PING"),
        };
        let reply = self.run(command).await.map_err(ReplayError::Unavailable)?;
        reply.map(drop).ok_or(ReplayError::Replayed)
    }
}

impl fmt::Debug for RedisNonceStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisNonceStore").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
