use sig_core::http::StatusCode;
use sig_core::http::header::USER_AGENT;
use sig_core::http::request::Parts;
use sig_core::{Rejection, Steps};
use sig_server::RefusalCause;

use super::head::host;
use super::reply::Reply;
use super::store::Store;

pub struct Dialect {
    /// What the names of its own request headers start with.
    pub(super) headers: &'static [&'static str],
    pub(super) owns_host: fn(&str) -> bool,
    /// What the User-Agents of its SDKs start with.
    pub(super) agents: &'static [&'static str],
    /// The id of the request with this number.
    pub request_id: fn(u64) -> String,
    pub refusal: fn(&Refused<'_>) -> Reply,
    pub service: Service,
}

/// What answers a good request.
pub enum Service {
    Api {
        success: fn(&Asked<'_>) -> Reply,
        /// Whether the replies depend on the request's form.
        reads_form: bool,
        /// Whether a reply with a good status is an error all the same.
        hides_error: fn(&[u8]) -> bool,
    },
    Store(Store),
}

pub struct Asked<'a> {
    pub parts: &'a Parts,
    /// The body, if it was read.
    pub form: &'a [u8],
    pub id: String,
}

pub struct Refused<'a> {
    pub asked: &'a Asked<'a>,
    pub cause: &'a RefusalCause,
    /// In our own words.
    pub message: String,
    /// The strings that the signature should have been made from, to echo.
    pub steps: Option<&'a Steps>,
}

/// What a cloud calls a refusal.
pub struct Verdict {
    pub status: StatusCode,
    pub code: String,
    pub message: String,
}

impl Dialect {
    pub fn hides_error(&self, reply: &[u8]) -> bool {
        matches!(self.service, Service::Api { hides_error, .. } if hides_error(reply))
    }

    /// How strongly an unsigned request suggests this dialect: its headers count most, and then its
    /// host.
    pub fn appeal(&self, parts: &Parts) -> [bool; 3] {
        let agent = parts.headers.get(USER_AGENT).map_or(&[][..], |agent| agent.as_bytes());
        let is_own = |name: &str| self.headers.iter().any(|start| name.starts_with(start));
        [
            parts.headers.keys().any(|name| is_own(name.as_str())),
            (self.owns_host)(&host(parts).to_ascii_lowercase()),
            self.agents.iter().any(|start| agent.starts_with(start.as_bytes())),
        ]
    }
}

impl Refused<'_> {
    /// What `judge` makes of a rejection. The other causes are alike in every cloud.
    pub(super) fn verdict(&self, judge: impl FnOnce(&Rejection) -> Verdict) -> Verdict {
        let status = self.cause.status();
        match self.cause {
            RefusalCause::Rejected(Rejection::TooLarge(_)) => self.ours(status, "RequestTooLarge"),
            RefusalCause::Rejected(rejection) => judge(rejection),
            RefusalCause::Unavailable(_) => {
                Verdict::new(status, "ServiceUnavailable", "The request could not be judged.")
            }
            _ => self.ours(status, "IncompleteBody"),
        }
    }

    /// A verdict with our own message.
    pub(super) fn ours(&self, status: StatusCode, code: &str) -> Verdict {
        Verdict::new(status, code, &self.message)
    }

    pub(super) fn step(&self, name: &str) -> Option<&str> {
        self.steps?.get(name)
    }
}

impl Verdict {
    pub fn new(status: StatusCode, code: &str, message: &str) -> Self {
        Self { status, code: code.to_owned(), message: message.to_owned() }
    }
}

/// A request id in the form of a UUID.
pub fn uuid(number: u64) -> String {
    format!("00000000-0000-0000-0000-{number:012X}")
}
