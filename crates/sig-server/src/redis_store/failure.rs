//! What went wrong, in our own words: those of Redis may quote the password.

use std::fmt;

use redis::{ErrorKind, RedisError, ServerErrorKind};

/// The error codes that are safe to repeat, since they are ours too.
const CODES: [&str; 12] = [
    "BUSY",
    "CLUSTERDOWN",
    "ERR",
    "LOADING",
    "MASTERDOWN",
    "MISCONF",
    "NOAUTH",
    "NOPERM",
    "NOREPLICAS",
    "OOM",
    "READONLY",
    "TRYAGAIN",
];

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The command was not sent.
    #[error("cannot connect to Redis: {0}")]
    Unreachable(String),
    /// The command may have been carried out.
    #[error("the connection to Redis broke: {0}")]
    Lost(String),
    #[error("Redis answered with the error {0}")]
    Refused(&'static str),
    #[error("Redis redirects without end, or is a cluster and the redis-cluster feature is off")]
    Redirected(Redirect),
    #[error("Redis timed out")]
    TimedOut,
    #[error("Redis gave an unexpected answer")]
    Unexpected,
    #[error("Redis has the nonce, perhaps from this very request, whose answer was lost")]
    InDoubt,
    #[error("several Redis URLs must be nodes of one cluster")]
    NoCluster,
}

pub struct Redirect {
    /// Empty if it is that of the node which redirects.
    pub host: String,
    pub port: u16,
    /// `MOVED`, not `ASK`.
    pub lasts: bool,
}

impl Failure {
    pub fn unreachable(error: RedisError) -> Self {
        Self::Unreachable(describe(&error))
    }

    pub fn lost(error: RedisError) -> Self {
        Self::Lost(describe(&error))
    }

    /// For an error that Redis sent as its answer.
    pub fn answered(error: RedisError) -> Self {
        let redirect = error.redirect_node().and_then(|(address, _)| {
            let (host, port) = address.rsplit_once(':')?;
            let lasts = error.kind() == ErrorKind::Server(ServerErrorKind::Moved);
            Some(Redirect {
                host: host.trim_matches(['[', ']']).into(),
                port: port.parse().ok()?,
                lasts,
            })
        });
        let code = known_code(&error).unwrap_or("of an unknown kind");
        redirect.map_or(Self::Refused(code), Self::Redirected)
    }

    /// Connecting afresh for each request would only add to the trouble of a server that is full.
    pub fn spoils_connection(&self) -> bool {
        !matches!(
            self,
            Self::Redirected(_) | Self::Refused("BUSY" | "CLUSTERDOWN" | "LOADING" | "OOM")
        )
    }

    /// After a failover the old primary is read-only, and the same name leads to the new one.
    pub fn is_worth_a_retry(&self) -> bool {
        matches!(self, Self::Unreachable(_) | Self::Lost(_) | Self::Refused("READONLY"))
    }
}

fn known_code(error: &RedisError) -> Option<&'static str> {
    CODES.into_iter().find(|code| error.code() == Some(code))
}

fn describe(error: &RedisError) -> String {
    match error.kind() {
        // These come from this machine.
        ErrorKind::Io | ErrorKind::InvalidClientConfig => error.to_string(),
        _ => known_code(error).unwrap_or(error.category()).to_owned(),
    }
}

impl fmt::Debug for Redirect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Redirect").finish_non_exhaustive()
    }
}
