use std::time::SystemTime;

use clap::Args;

use super::request::RequestFlags;
use super::values::{Profile, time};
use super::verifying::VerifyingFlags;
use crate::commands::verify::Job;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    request: RequestFlags,
    #[command(flatten)]
    profile: Profile,
    /// When the request was sent, in Unix seconds or RFC 3339 [default: now]
    #[arg(long, value_name = "T", value_parser = time)]
    time: Option<SystemTime>,
    #[command(flatten)]
    verifying: VerifyingFlags,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl From<Flags> for Job {
    fn from(Flags { request, profile, time, verifying, json }: Flags) -> Self {
        Self {
            request: request.into(),
            profile: profile.name,
            time,
            settings: verifying.into(),
            json,
        }
    }
}
