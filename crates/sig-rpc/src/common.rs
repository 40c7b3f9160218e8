//! The parameters that belong to the scheme, not to the API being called.

use sig_canon::Query;
use sig_core::scheme::UnixTime;
use sig_core::{Malformed, Part};
use sig_encode::Text;

pub const SIGNATURE: &str = "Signature";
pub const KEY_ID: &str = "AccessKeyId";
pub const NONCE: &str = "SignatureNonce";
pub const TIMESTAMP: &str = "Timestamp";
pub const OLD_TIMESTAMP: &str = "TimeStamp";
pub const TOKEN: &str = "SecurityToken";
pub const METHOD: (&str, &str) = ("SignatureMethod", "HMAC-SHA1");
pub const VERSION: (&str, &str) = ("SignatureVersion", "1.0");

/// What a retry replaces, besides the signature.
pub const RENEWED: [&str; 5] = [KEY_ID, NONCE, TIMESTAMP, OLD_TIMESTAMP, TOKEN];

#[derive(Default)]
pub struct Common<'a> {
    pub key_id: Option<Text<'a>>,
    pub nonce: Option<Text<'a>>,
    pub token: Option<Text<'a>>,
    pub time: Option<UnixTime>,
    pub has_method: bool,
    pub has_version: bool,
}

impl<'a> Common<'a> {
    /// Notes those of `params` that are the scheme's, and checks their values.
    pub fn read(&mut self, params: &Query<'a>) -> Result<(), Malformed> {
        for param in params.iter() {
            let value = param.value;
            if param.is(KEY_ID) {
                self.key_id = Some(value);
            } else if param.is(TOKEN) {
                self.token = Some(value);
            } else if param.is(NONCE) {
                require(!value.is_empty(), NONCE, "at least one character long")?;
                self.nonce = Some(value);
            } else if param.is(METHOD.0) {
                require(value == METHOD.1, METHOD.0, METHOD.1)?;
                self.has_method = true;
            } else if param.is(VERSION.0) {
                require(value == VERSION.1, VERSION.0, VERSION.1)?;
                self.has_version = true;
            } else if param.is(TIMESTAMP) || param.is(OLD_TIMESTAMP) {
                if self.time.is_some() {
                    return Err(Malformed::Repeated(Part::parameter(TIMESTAMP)));
                }
                self.time = UnixTime::parse_iso_with_fraction(&value.decoded_short::<32>());
                require(self.time.is_some(), TIMESTAMP, "a UTC time like 2016-02-23T12:46:24Z")?;
            }
        }
        Ok(())
    }
}

fn require(holds: bool, name: &str, rule: &'static str) -> Result<(), Malformed> {
    if holds { Ok(()) } else { Err(Malformed::Invalid(Part::parameter(name), rule)) }
}
