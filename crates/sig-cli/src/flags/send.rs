use clap::Args;

use super::signing::SigningFlags;
use crate::commands::send::Job;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    signing: SigningFlags,
}

impl From<Flags> for Job {
    fn from(flags: Flags) -> Self {
        Self { signing: flags.signing.into() }
    }
}
