//! A line for each request.

use bytes::Bytes;
use sig_core::http::Response;
use sig_core::http::request::Parts;

use crate::terminal;

/// The query stays out, since it may hold a token.
pub fn log(
    parts: &Parts,
    scheme: Option<&str>,
    key_id: Option<&str>,
    response: &Response<Bytes>,
    verdict: &str,
) {
    let (now, status) = (jiff::Timestamp::now(), response.status().as_u16());
    let (scheme, key_id) = (scheme.unwrap_or("-"), key_id.unwrap_or("-"));
    terminal::log(&format!(
        "{now:.0} {status} {} {:.200} {scheme} {key_id} {verdict}",
        parts.method,
        parts.uri.path()
    ));
}
