use std::path::PathBuf;
use std::time::SystemTime;

use clap::Args;

use super::request::RequestFlags;
use super::values::{Profile, time};
use crate::commands::explain::Job;

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    request: RequestFlags,
    #[command(flatten)]
    profile: Profile,
    /// When the request was sent, in Unix seconds or RFC 3339 [default: now]
    #[arg(long, value_name = "T", value_parser = time)]
    time: Option<SystemTime>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The cloud's reply, in whatever form you have it; - is standard input
    #[arg(long, value_name = "FILE")]
    reply: Option<PathBuf>,
}

impl From<Flags> for Job {
    fn from(Flags { request, profile, time, json, reply }: Flags) -> Self {
        Self { request: request.into(), profile: profile.name, time, json, reply }
    }
}
