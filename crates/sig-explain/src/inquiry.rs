use std::fmt;
use std::time::SystemTime;

use sig_core::http::request::Parts;
use sig_core::{Body, Claim, Credentials, Malformed, Rejection, Verify};

use crate::budget::Budget;
use crate::message::Message;
use crate::reply::Reply;
use crate::scheme::{self, Scheme};
use crate::screen::Screen;
use crate::weighing::{Circumstances, NO_BODY, sentence, weigh};
use crate::{Cause, Diagnosis};

/// A refused request, and whatever else is known about it.
#[derive(Clone, Copy)]
#[must_use]
pub struct Inquiry<'a> {
    parts: &'a Parts,
    body: Body<'a>,
    credentials: Option<&'a Credentials>,
    reply: &'a str,
    sent_at: Option<SystemTime>,
}

impl<'a> Inquiry<'a> {
    /// The request as it was sent.
    pub fn new(parts: &'a Parts, body: Body<'a>) -> Self {
        Self { parts, body, credentials: None, reply: "", sent_at: None }
    }

    /// The key that it should have been signed with. With it, a mistake in signing can be proven.
    pub fn credentials(self, credentials: &'a Credentials) -> Self {
        Self { credentials: Some(credentials), ..self }
    }

    /// The server's reply, in whatever form it was copied. With it, a change on the way can be
    /// proven.
    pub fn reply(self, reply: &'a str) -> Self {
        Self { reply, ..self }
    }

    /// When the request was sent, by a trusted clock. The default is now.
    pub fn sent_at(self, time: SystemTime) -> Self {
        Self { sent_at: Some(time), ..self }
    }

    /// Weighs the evidence. It takes up to a second or so of processor time.
    pub fn explain(&self) -> Diagnosis {
        let now = self.sent_at.unwrap_or_else(SystemTime::now);
        if self.is_spoilt_by_its_last_line_end(now) {
            return Diagnosis::proven(Cause::BodyMismatch, LAST_LINE_END);
        }
        let (scheme, rejection) = self.verify(self.body, now);
        let readable = scheme.filter(|_| !matches!(rejection, Some(Rejection::TooLarge(_))));
        let request = readable
            .and_then(|name| (Scheme::named(name)?.read)(&Message::new(self.parts, self.body)?));

        let secret = self.credentials.map(Credentials::expose_secret);
        let own_token = self.credentials.and_then(Credentials::expose_token);
        let sent_token = request.as_ref().and_then(|request| request.token.as_deref());
        let screen = Screen::new([secret, own_token, sent_token].into_iter().flatten());

        let Some(request) = &request else { return unreadable(rejection, &screen) };
        let circumstances = Circumstances {
            request,
            credentials: self.credentials,
            rejection,
            now,
            knows_when_sent: self.sent_at.is_some(),
            screen: &screen,
            budget: &Budget::new(),
            body: if let Body::Bytes(body) = self.body { body } else { &[] },
        };
        weigh(&circumstances, &Reply::new(self.reply))
    }

    /// The request's scheme, and what our own verifier holds against it.
    fn verify(&self, body: Body<'_>, now: SystemTime) -> (Option<&'static str>, Option<Rejection>) {
        let verifiers = scheme::verifiers();
        let check = |claim: &Claim<'_>| claim.verify(self.credentials?, now).err();
        match verifiers.read(self.parts, body) {
            Ok(claim) => (Some(claim.scheme()), check(&claim)),
            Err(rejection) => (verifiers.recognize(self.parts, body), Some(rejection)),
        }
    }

    fn is_spoilt_by_its_last_line_end(&self, now: SystemTime) -> bool {
        let (Body::Bytes(body), Some(_)) = (self.body, self.credentials) else { return false };
        let shorter = body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n"));
        let holds = |body| {
            let (_, rejection) = self.verify(Body::Bytes(body), now);
            matches!(
                rejection,
                None | Some(Rejection::Expired { .. } | Rejection::NotYetValid { .. })
            )
        };
        !self.parts.headers.contains_key("content-length")
            && shorter.is_some_and(holds)
            && !holds(body)
    }
}

const LAST_LINE_END: &str = "The request verifies without the line end that its body ends with. \
    It has no Content-Length, so an editor may have added that to the file.";

fn unreadable(rejection: Option<Rejection>, screen: &Screen) -> Diagnosis {
    match rejection {
        Some(Rejection::Unsigned) => {
            Diagnosis::proven(Cause::Unsigned, "The request has no signature of a scheme we know.")
        }
        Some(Rejection::Malformed(Malformed::BodyNeeded(_))) => {
            Diagnosis::proven(Cause::Unknown, NO_BODY)
        }
        Some(rejection) => Diagnosis::proven(Cause::Malformed, sentence(&rejection, screen)),
        None => Diagnosis::proven(Cause::Unknown, "The request could not be taken apart."),
    }
}

impl fmt::Debug for Inquiry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The URI and the reply may both hold a token.
        f.debug_struct("Inquiry").field("credentials", &self.credentials).finish_non_exhaustive()
    }
}
