//! The forms in which the clouds answer.

use serde_json::Value;
use sig_core::http::header::{HOST, USER_AGENT};
use sig_core::http::request::Parts;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// JSON.
    Alibaba,
    /// XML, unless the request has `Format=JSON`.
    AlibabaRpc,
    Cos,
    /// JSON, with status 200 even for an error.
    Tencent,
}

/// What marks a request as meant for a cloud: the start of a header's name, a part of the host, and
/// the start of the User-Agent.
const MARKS: [(Dialect, &[&str], &str, &str); 2] = [
    (Dialect::Tencent, &["x-tc-"], ".tencentcloudapi.com", "tencentcloud"),
    (Dialect::Cos, &["x-cos-", "x-ci-", "x-cdcs-"], ".myqcloud.com", "cos-"),
];

impl Dialect {
    /// The dialect that the sender of an unsigned request seems to expect.
    pub fn suggested_by(parts: &Parts) -> Self {
        let agent = parts.headers.get(USER_AGENT).map_or(&[][..], |agent| agent.as_bytes());
        let has_header =
            |start: &&str| parts.headers.keys().any(|name| name.as_str().starts_with(start));
        let by_header = MARKS.iter().find(|(_, starts, ..)| starts.iter().any(has_header));
        let otherwise = || {
            MARKS.iter().find(|(.., domain, product)| {
                host(parts).contains(domain) || agent.starts_with(product.as_bytes())
            })
        };
        by_header.or_else(otherwise).map_or(Self::Alibaba, |marks| marks.0)
    }

    /// Whether a reply with a good status is an error all the same.
    pub fn hides_error(self, reply: &[u8]) -> bool {
        self == Self::Tencent
            && serde_json::from_slice(reply)
                .is_ok_and(|reply: Value| reply["Response"]["Error"].is_object())
    }
}

/// The host that a received request names, with its port.
pub fn host(parts: &Parts) -> &str {
    let header = parts.headers.get(HOST).and_then(|host| host.to_str().ok());
    header.or(sig_core::scheme::implied_host(&parts.uri)).unwrap_or_default()
}
