use std::time::Duration;

use clap::Args;

use super::signing::SigningFlags;
use super::values::seconds;
use crate::commands::send::Job;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    signing: SigningFlags,
    /// Give up when nothing has been sent or received for this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
}

impl From<Flags> for Job {
    fn from(flags: Flags) -> Self {
        Self { signing: flags.signing.into(), timeout: flags.timeout }
    }
}
