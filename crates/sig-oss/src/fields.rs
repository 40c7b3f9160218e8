//! The headers that both versions know, and the reading and adding of parameters.

use std::borrow::Cow;

use sig_canon::{Query, append_param};
use sig_core::http::Uri;
use sig_core::{Malformed, Part};
use sig_encode::{Buffer, Text};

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

/// Adds a parameter to `params` and to the query that is `sent`, unless the caller gave it.
pub fn fill_param<'a>(
    params: &mut Query<'a>,
    sent: &mut Buffer<512>,
    name: &'a str,
    value: &'a [u8],
) {
    if params.get(name).is_none() {
        params.push(Text::plain(name), Text::plain(value));
        append_param(sent, name, value);
    }
}
