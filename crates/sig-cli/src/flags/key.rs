use clap::Args;
use clap::builder::PossibleValuesParser;
use sig_core::Vendor;

use super::values::Profile;
use crate::commands::key::Job;

const VENDORS: [(&str, Vendor); 2] = [("alibaba", Vendor::Alibaba), ("tencent", Vendor::Tencent)];

#[derive(Args)]
pub struct Flags {
    /// Whose key [default: both]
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
        let is_wanted = |(name, _): &(&str, _)| vendor.as_ref().is_none_or(|wanted| wanted == name);
        Self {
            vendors: VENDORS.into_iter().filter(is_wanted).collect(),
            profile: profile.name,
            json,
        }
    }
}
