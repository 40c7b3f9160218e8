use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::{Profile, seconds};
use super::verifying::VerifyingFlags;
use crate::commands::serve::Job;

#[derive(Args)]
pub struct Flags {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Accept only these keys: {"format": 1, "keys": [{"id": "…", "secret": "…"}]}
    #[arg(long, value_name = "FILE", conflicts_with = "profile")]
    keys: Option<PathBuf>,
    #[command(flatten)]
    profile: Profile,
    #[command(flatten)]
    verifying: VerifyingFlags,
    /// Keep nonces in Redis instead of memory
    #[arg(long, value_name = "URL")]
    redis: Option<String>,
    /// Drop a client that is this slow
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

impl From<Flags> for Job {
    fn from(flags: Flags) -> Self {
        Self {
            listen: flags.listen,
            keys_file: flags.keys,
            profile: flags.profile.name,
            settings: flags.verifying.into(),
            redis: flags.redis,
            timeout: flags.timeout,
        }
    }
}
