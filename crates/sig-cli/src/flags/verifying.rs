use clap::Args;

use crate::schemes::VerifierSettings;

#[derive(Args)]
pub struct VerifyingFlags {
    /// Accept what the clouds accept unsigned: Host and vendor headers (cos, acs3), parameters (cos)
    #[arg(long)]
    allow_unsigned: bool,
}

impl From<VerifyingFlags> for VerifierSettings {
    fn from(flags: VerifyingFlags) -> Self {
        Self { allow_unsigned: flags.allow_unsigned }
    }
}
