//! The command line. Scripts rely on these flags: add, but rename nothing.

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use sig_core::scheme::UnixTime;
use sig_cos::KeyTime;

use crate::schemes::Scheme;

const KEYS_HELP: &str = "\
Keys come from the environment, or else from the vendor's profile file:
  rpc, acs, acs3  ALIBABA_CLOUD_ACCESS_KEY_ID, ALIBABA_CLOUD_ACCESS_KEY_SECRET, ALIBABA_CLOUD_SECURITY_TOKEN
                  ~/.aliyun/config.json
  cos, tc3        TENCENTCLOUD_SECRET_ID, TENCENTCLOUD_SECRET_KEY, TENCENTCLOUD_TOKEN
                  ~/.tencentcloud/credentials

Exit 0: done, or valid. Exit 1: rejected. Exit 2: wrong usage, no credentials, or unreadable input.";

const SIGN_EXAMPLES: &str = "\
Examples:
  sig sign rpc https://ecs.aliyuncs.com/ -p Action=DescribeRegions -p Version=2014-05-26
  sig sign cos 'https://demo-1250000000.cos.ap-guangzhou.myqcloud.com/my plan.docx' --presign --expires 600
  sig sign tc3 https://cvm.tencentcloudapi.com/ -H 'X-TC-Action: DescribeRegions' -d '{}' -o json";

/// Sign, verify and explain HTTP requests for Alibaba Cloud and Tencent Cloud
#[derive(Parser)]
#[command(name = "sig", version, after_help = KEYS_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Sign a request and print it
    #[command(after_help = format!("{SIGN_EXAMPLES}\n\n{KEYS_HELP}"))]
    Sign {
        #[command(flatten)]
        signing: Signing,
        /// What to print [default: url where the URL is enough, else curl]
        #[arg(short, long, value_name = "FORM")]
        output: Option<Form>,
    },
    /// Check a request's signature; the scheme is found from the request
    #[command(after_help = KEYS_HELP)]
    Verify(Check),
    /// Say why a signature was refused; the secret and the reply each help, and neither is required
    #[command(after_help = KEYS_HELP)]
    Explain {
        #[command(flatten)]
        check: Check,
        /// The cloud's reply, in whatever form you have it; - is standard input
        #[arg(long, value_name = "FILE")]
        reply: Option<PathBuf>,
    },
    /// Sign a request, send it, and print the reply's body
    #[command(after_help = KEYS_HELP)]
    Send(Signing),
    /// Run a local endpoint that verifies every scheme and answers as the clouds do
    #[command(after_help = KEYS_HELP)]
    Serve(Serve),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Form {
    /// The signed URL
    Url,
    /// The raw HTTP request
    Http,
    /// A curl command for a POSIX shell
    Curl,
    /// The request and every intermediate string
    Json,
}

#[derive(Args)]
pub struct RequestArgs {
    /// The request's URL; raw spaces and non-ASCII characters are encoded for you
    #[arg(required_unless_present = "request", conflicts_with = "request", value_hint = ValueHint::Url)]
    pub url: Option<String>,
    /// A raw HTTP request, or the output of curl -v; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub request: Option<PathBuf>,
    /// The method [default: GET, or POST with -d]
    #[arg(short = 'X', long)]
    pub method: Option<String>,
    /// A header, as 'Name: value'; may be repeated
    #[arg(short = 'H', long = "header", value_name = "LINE")]
    pub headers: Vec<String>,
    /// The body: text, @FILE, or @- for standard input
    #[arg(short, long, allow_hyphen_values = true)]
    pub data: Option<String>,
    /// A query parameter, taken literally; may be repeated
    #[arg(short, long = "param", value_name = "NAME=VALUE")]
    pub params: Vec<String>,
}

#[derive(Args)]
pub struct Signing {
    /// The signature scheme
    #[arg(value_parser = Scheme::parser())]
    pub scheme: &'static Scheme,
    #[command(flatten)]
    pub request: RequestArgs,
    #[command(flatten)]
    pub profile: Profile,
    /// Sign at this time, in Unix seconds or RFC 3339 [default: now]
    #[arg(long, value_name = "T", value_parser = time)]
    pub time: Option<SystemTime>,
    /// Use this nonce (rpc, acs, acs3) [default: a random UUID]
    #[arg(long, value_name = "N")]
    pub nonce: Option<String>,
    /// Write the signature and nothing else, as when reproducing a published example
    #[arg(long)]
    pub as_is: bool,
    /// Sign exactly these headers; repeat it for each (cos, acs3, tc3)
    #[arg(long = "sign-header", value_name = "NAME")]
    pub sign_headers: Vec<String>,
    /// Put the signature in the URL (cos)
    #[arg(long)]
    pub presign: bool,
    /// How long the signature lasts (cos) [default: 900]
    #[arg(long, value_name = "SECONDS")]
    pub expires: Option<u64>,
    /// A fixed KeyTime, in Unix seconds (cos)
    #[arg(long, value_name = "START;END")]
    pub key_time: Option<KeyTime>,
    /// The service to sign for (tc3) [default: the host's first label]
    #[arg(long, value_name = "NAME")]
    pub service: Option<String>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub request: RequestArgs,
    #[command(flatten)]
    pub profile: Profile,
    /// When the request was sent, in Unix seconds or RFC 3339 [default: now]
    #[arg(long, value_name = "T", value_parser = time)]
    pub time: Option<SystemTime>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Serve {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    pub listen: String,
    /// Accept only these keys: {"format": 1, "keys": [{"id": "…", "secret": "…"}]}
    #[arg(long, value_name = "FILE", conflicts_with = "profile")]
    pub keys: Option<PathBuf>,
    #[command(flatten)]
    pub profile: Profile,
    /// Keep nonces in Redis instead of memory
    #[arg(long, value_name = "URL")]
    pub redis: Option<String>,
    /// Drop a client that is this slow
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    pub timeout: u64,
}

#[derive(Args)]
#[group(skip)]
pub struct Profile {
    /// Take the key from this profile of the vendor's file, not from the environment
    #[arg(id = "profile", long, value_name = "NAME")]
    pub name: Option<String>,
}

fn time(text: &str) -> Result<SystemTime, &'static str> {
    let rfc_3339 = || {
        UnixTime::from_seconds(text.parse::<jiff::Timestamp>().ok()?.as_second().try_into().ok()?)
    };
    let time = UnixTime::parse_seconds(text.as_bytes()).or_else(rfc_3339);
    time.map(SystemTime::from)
        .ok_or("use Unix seconds or a time like 2016-02-23T12:46:24Z, from 1970 to 9999")
}
