//! The headers that both versions know, and the reading of parameters.

use std::borrow::Cow;

use sig_canon::Query;
use sig_core::http::Uri;
use sig_core::{Malformed, Part};
use sig_encode::Text;

pub const DATE: &str = "x-oss-date";
pub const TOKEN: &str = "x-oss-security-token";
pub const BODY_HASH: &str = "x-oss-content-sha256";

/// Whether both versions sign this header whenever it is there.
pub fn is_always_signed(name: &str) -> bool {
    name.starts_with("x-oss-") || name == "content-type" || name == "content-md5"
}

pub fn raw_query(uri: &Uri) -> &[u8] {
    uri.query().unwrap_or_default().as_bytes()
}

/// The decoded value of a parameter that must be there.
pub fn required<'a>(params: &Query<'a>, name: &str) -> Result<Cow<'a, str>, Malformed> {
    params.get(name).map(Text::decoded).ok_or_else(|| Malformed::Missing(Part::parameter(name)))
}
