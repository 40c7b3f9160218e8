use clap::Args;
use clap::builder::PossibleValuesParser;

use super::values::Profile;
use crate::commands::key::{Job, VENDORS};

#[derive(Args)]
pub struct Flags {
    /// Whose key [default: both clouds', and that of OSS if it has its own]
    #[arg(value_parser = PossibleValuesParser::new(VENDORS.map(|(name, _)| name)))]
    vendor: Option<String>,
    #[command(flatten)]
    profile: Profile,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl From<Flags> for Job {
    fn from(Flags { vendor, profile, json }: Flags) -> Self {
        let vendor = VENDORS.into_iter().find(|(name, _)| Some(*name) == vendor.as_deref());
        Self { vendor, profile: profile.name, json }
    }
}
