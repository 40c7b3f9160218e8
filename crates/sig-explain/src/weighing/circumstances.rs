//! Causes that lie outside the signature: the time, the token, and the rules of the scheme.

use std::time::SystemTime;

use sig_core::scheme::UnixTime;
use sig_core::{Credentials, Malformed, Rejection};

use crate::budget::Budget;
use crate::reply::Complaint;
use crate::request::SignedRequest;
use crate::screen::Screen;
use crate::{Cause, Diagnosis};

pub struct Circumstances<'a> {
    pub request: &'a SignedRequest,
    pub credentials: Option<&'a Credentials>,
    /// What our own verifier holds against the request.
    pub rejection: Option<Rejection>,
    pub now: SystemTime,
    /// Whether `now` is when it was sent, and not just when we were asked.
    pub knows_when_sent: bool,
    pub screen: &'a Screen,
    pub budget: &'a Budget,
    pub body: &'a [u8],
}

impl Circumstances<'_> {
    /// What the server says itself.
    pub fn weigh_complaint(&self, complaint: Complaint, diagnosis: &mut Diagnosis) {
        match complaint {
            Complaint::Mismatch => {}
            Complaint::Time => {
                let cause = if self.request.presigned && self.has_ended() {
                    Cause::ExpiredUrl
                } else {
                    Cause::Clock
                };
                diagnosis.prove(cause, "The server refused the request's time.");
                self.describe_time(cause, diagnosis);
            }
            Complaint::Expired => {
                let cause = if self.request.presigned { Cause::ExpiredUrl } else { Cause::Clock };
                diagnosis.prove(cause, "The server says that the request has expired.");
                self.describe_time(cause, diagnosis);
            }
            Complaint::NonceUsed => diagnosis
                .prove(Cause::NonceReused, "The server says that it has seen this nonce before."),
            Complaint::Token if self.request.token.is_none() => {
                diagnosis.prove(
                    Cause::MissingToken,
                    "The server wants a token, and the request has none.",
                );
            }
            Complaint::Token => {
                diagnosis.prove(Cause::BadToken, "The server refused the request's token.")
            }
            Complaint::UnknownKey => {
                if !self.weigh_token(diagnosis) {
                    let key_id = self.screen.quote(&self.request.key_id);
                    diagnosis.prove(
                        Cause::UnknownKey,
                        format!("The server does not know the key id {key_id}."),
                    );
                }
            }
            Complaint::Strict => diagnosis.prove(
                Cause::StrictMode,
                "The server is in strict mode, and wants more of the request signed.",
            ),
            Complaint::Digest => diagnosis.prove(
                Cause::BodyMismatch,
                "The server says that the body does not match its digest.",
            ),
        }
    }

    /// What our own verifier found in the request alone.
    pub fn weigh_rejection(&self, complaint: Option<Complaint>, diagnosis: &mut Diagnosis) {
        let Some(rejection) = &self.rejection else { return };
        let cause = match rejection {
            Rejection::Malformed(Malformed::BodyNeeded(_)) => return,
            Rejection::UnsignedPart(part) => match (self.request.scheme.unsigned)(part) {
                // We are stricter than the service is by default, and that explains no mismatch.
                Cause::StrictMode if complaint == Some(Complaint::Mismatch) => return,
                cause => cause,
            },
            Rejection::Malformed(Malformed::Invalid(..)) if self.request.span().start.is_none() => {
                Cause::Clock
            }
            Rejection::BodyMismatch => Cause::BodyMismatch,
            Rejection::Malformed(_) | Rejection::TooLarge(_) => Cause::Malformed,
            _ => return,
        };
        diagnosis.prove(cause, sentence(rejection, self.screen));
    }

    pub fn other_key_id(&self) -> Option<String> {
        let ours = self.credentials?.key_id();
        let [sent, quoted] = [&self.request.key_id, ours].map(|key_id| self.screen.quote(key_id));
        (ours != self.request.key_id).then(|| {
            format!("The request names the key {sent}, but the secret is that of {quoted}.")
        })
    }

    /// Says whether the token is missing or is not the key's.
    pub fn weigh_token(&self, diagnosis: &mut Diagnosis) -> bool {
        let own =
            self.credentials.filter(|credentials| credentials.key_id() == self.request.key_id);
        let (cause, evidence) = match (own.and_then(Credentials::expose_token), &self.request.token)
        {
            (Some(_), None) => {
                (Cause::MissingToken, "The key has a token, and the request does not present it.")
            }
            (None, None) if self.request.key_id.starts_with("STS.") => (
                Cause::MissingToken,
                "The key id starts with STS., so it is temporary, and the request has no token.",
            ),
            (Some(own), Some(sent)) if own != sent => {
                (Cause::BadToken, "The request presents another token than the key's.")
            }
            _ => return false,
        };
        diagnosis.prove(cause, evidence);
        true
    }

    /// An old capture is no proof of a slow clock, so that takes a known time or `all_else_is_right`.
    pub fn weigh_time(&self, all_else_is_right: bool, diagnosis: &mut Diagnosis) {
        let Some(offset) = self.offset() else { return };
        if offset < 0 && !(self.knows_when_sent || all_else_is_right || self.request.presigned) {
            return;
        }
        let is_off = offset.unsigned_abs() > self.request.scheme.window;
        let cause = match self.request.span().end {
            _ if self.has_ended() && self.request.presigned => Cause::ExpiredUrl,
            Some(_) if self.has_ended() || (is_off && offset > 0) => Cause::Clock,
            None if is_off => Cause::Clock,
            _ => return,
        };
        diagnosis.prove(
            cause,
            format!("The request is not valid at {}, taken as the time it was sent.", self.now()),
        );
        self.describe_time(cause, diagnosis);
    }

    fn describe_time(&self, cause: Cause, diagnosis: &mut Diagnosis) {
        let now = self.now();
        let line = match (self.request.span().end, self.offset()) {
            (Some(end), _) if cause == Cause::ExpiredUrl && end < now => {
                format!(
                    "The URL expired at {end}, {} earlier.",
                    span(now.seconds() - end.seconds())
                )
            }
            (_, None) => format!(
                "Its time, {}, is not in the scheme's form.",
                self.screen.quote(&self.request.timestamp)
            ),
            (_, Some(offset)) if offset.abs() <= 300 => {
                format!("Its time agrees with {now}, so check that against a trusted clock.")
            }
            (_, Some(offset)) => {
                let (seconds, side) =
                    (offset.unsigned_abs(), if offset > 0 { "ahead of" } else { "behind" });
                let hours = (seconds + 1800) / 3600;
                let is_zone = (1..=14).contains(&hours) && seconds.abs_diff(hours * 3600) <= 120;
                let zone = if is_zone {
                    " Whole hours mean a time zone: local time was written as UTC."
                } else {
                    ""
                };
                format!("Its time is {} {side} {now}.{zone}", span(seconds))
            }
        };
        diagnosis.note(line);
    }

    fn has_ended(&self) -> bool {
        self.request.span().end.is_some_and(|end| end < self.now())
    }

    fn offset(&self) -> Option<i64> {
        Some(
            self.request.span().start?.seconds().cast_signed() - self.now().seconds().cast_signed(),
        )
    }

    fn now(&self) -> UnixTime {
        UnixTime::nearest(self.now)
    }
}

/// A rejection, as a line of evidence.
pub fn sentence(rejection: &Rejection, screen: &Screen) -> String {
    format!("A verifier says: {}.", screen.message(&rejection.to_string()))
}

fn span(seconds: u64) -> String {
    match (seconds / 3600, seconds / 60 % 60) {
        (0, _) => format!("{seconds} s"),
        (hours, 0) => format!("{hours} h ({seconds} s)"),
        (hours, minutes) => format!("{hours} h {minutes} min ({seconds} s)"),
    }
}
