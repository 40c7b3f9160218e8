use std::time::{Duration, SystemTime};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use sig_cos::KeyTime;

use super::request::RequestFlags;
use super::values::{Profile, time};
use crate::schemes::{self, Scheme, SignerSettings};
use crate::signing::Signing;

#[derive(Args)]
pub struct SigningFlags {
    /// The signature scheme
    #[arg(value_parser = scheme())]
    scheme: &'static Scheme,
    #[command(flatten)]
    request: RequestFlags,
    #[command(flatten)]
    profile: Profile,
    /// Sign at this time, in Unix seconds or RFC 3339 [default: now]
    #[arg(long, value_name = "T", value_parser = time)]
    time: Option<SystemTime>,
    /// Use this nonce (rpc, acs, acs3) [default: a random UUID]
    #[arg(long, value_name = "N")]
    nonce: Option<String>,
    /// Write the signature and nothing else, as when reproducing a published example
    #[arg(long)]
    as_is: bool,
    /// Sign exactly these headers; repeat it for each (cos, acs3, tc3)
    #[arg(long = "sign-header", value_name = "NAME")]
    sign_headers: Vec<String>,
    /// Put the signature in the URL (cos)
    #[arg(long)]
    presign: bool,
    /// How long the signature lasts (cos) [default: 900]
    #[arg(long, value_name = "SECONDS")]
    expires: Option<u64>,
    /// A fixed KeyTime, in Unix seconds (cos)
    #[arg(long, value_name = "START;END")]
    key_time: Option<KeyTime>,
    /// The service to sign for (tc3) [default: the host's first label]
    #[arg(long, value_name = "NAME")]
    service: Option<String>,
}

impl From<SigningFlags> for Signing {
    fn from(flags: SigningFlags) -> Self {
        Self {
            scheme: flags.scheme,
            request: flags.request.into(),
            profile: flags.profile.name,
            time: flags.time,
            as_is: flags.as_is,
            settings: SignerSettings {
                nonce: flags.nonce,
                signed_headers: flags.sign_headers,
                presign: flags.presign,
                lifetime: flags.expires.map(Duration::from_secs),
                key_time: flags.key_time,
                service: flags.service,
            },
        }
    }
}

fn scheme() -> impl TypedValueParser<Value = &'static Scheme> {
    let names =
        schemes::ALL.iter().map(|scheme| PossibleValue::new(scheme.name).help(scheme.about));
    PossibleValuesParser::new(names).try_map(|name| Scheme::named(&name).ok_or("no such scheme"))
}
