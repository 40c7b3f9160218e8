//! The request that the client sent, as far as it is shown, and what our verifiers say of it.

use std::collections::HashSet;
use std::time::SystemTime;

use sig_core::http::request::Parts;
use sig_core::{AnyScheme, Body, Credentials, Rejection, Verify};
use sig_oss::Addressing;

use crate::difference::Label;
use crate::escaped_url;
use crate::mask::looks_masked;
use crate::message::{Field, Message, decoded};
use crate::reply::Seen;
use crate::request::SignedRequest;
use crate::scheme::{self, Scheme, Spelling, foreign};
use crate::shown::Shown;

/// In the budget's bytes. A costlier request gets only a verifier's verdict.
const COSTLIEST: usize = 4 << 20;

pub struct Sent<'a> {
    pub scheme: Option<&'static Scheme>,
    /// `None` if it is too large.
    pub message: Option<Message<'a>>,
    /// `None` if it is unsigned, too large, or lacks a part of its signature.
    pub request: Option<SignedRequest>,
    pub shown: Shown,
    pub verdict: Verdict,
    /// What stood for `&` in its URL, which has been repaired.
    pub escape: Option<&'static str>,
    /// Whether it verifies once the line end that its body ends with is dropped.
    pub has_stray_line_end: bool,
}

#[derive(PartialEq)]
pub enum Verdict {
    Accepted,
    Rejected(Rejection),
    /// It is well formed, and there is no key to go further.
    Open,
}

pub struct Judge<'a> {
    pub verifiers: AnyScheme,
    pub addressing: &'a Addressing,
    pub credentials: Option<&'a Credentials>,
    pub now: SystemTime,
}

impl<'a> Sent<'a> {
    pub fn read(parts: &Parts, body: Body<'a>, shown: Shown, judge: &Judge<'_>) -> Self {
        let (mut name, mut verdict) = judge.verify(parts, body);
        let repair = escaped_url::repaired(parts).filter(|_| verdict != Verdict::Accepted);
        let (repaired, escape) = repair.unzip();
        if let Some(repaired) = &repaired {
            (name, verdict) = judge.verify(repaired, body);
        }
        let parts = repaired.as_ref().unwrap_or(parts);

        let scheme = name.and_then(Scheme::named);
        let is_too_large = matches!(verdict, Verdict::Rejected(Rejection::TooLarge(_)));
        let mut message =
            (!is_too_large).then(|| Message::new(parts, body, judge.addressing)).flatten();
        let mut request = scheme.zip(message.as_ref()).and_then(|(it, message)| (it.read)(message));
        if request.as_ref().is_some_and(|request| request.cost() > COSTLIEST) {
            (message, request) = (None, None);
        }
        let has_stray_line_end =
            !verdict.has_right_signature() && judge.minds_line_end(parts, body);
        Self { scheme, message, request, shown, verdict, escape, has_stray_line_end }
    }

    /// Takes what is not shown from the server's echo of the same attempt.
    pub fn complete(&mut self, Seen { request: seen, looks_whole, .. }: &Seen) {
        let is_same =
            |request: &&mut SignedRequest| *looks_whole && !request.is_another_attempt(seen);
        let Some(request) = self.request.as_mut().filter(is_same) else { return };
        let (shown, before) = (self.shown, (request.method.clone(), request.cost()));
        if !shown.method {
            request.method.clone_from(&seen.method);
        }
        let ends_it =
            request.path_is_partial && decoded(&seen.path).ends_with(&decoded(&request.path));
        if !shown.path || ends_it {
            (request.path, request.path_is_partial) = (seen.path.clone(), false);
            request.path_is_echoed = true;
            request.bucket.clone_from(&seen.bucket);
            request.region = request.region.take().or(seen.region.clone());
        }
        // A log that has a value's own + or & just as the server read it has decoded the URL.
        let is_logged_plain = |param: &Field| {
            param.value.contains(['+', '&'])
                && request.query.contains(&format!("{}={}", param.name, param.value))
        };
        let is_decoded = shown.is_fragment
            && seen.params.iter().take(64).any(is_logged_plain)
            && seen.scheme.params == Spelling::Escaped;
        if is_decoded {
            request.params.clone_from(&seen.params);
            request.signature = request.signature.replace(' ', "+");
        }
        let may_have_form = request.scheme.reads_form && !shown.body && request.method == "POST";
        if !shown.path || may_have_form {
            let known: HashSet<_> =
                request.params.iter().map(|it| it.name.to_lowercase()).collect();
            let more = seen.params.iter().filter(|it| !known.contains(&it.name.to_lowercase()));
            request.params.extend(more.cloned());
            request.absent.retain(|label| !matches!(label, Label::Param(_)));
        }
        if !shown.headers {
            let more = seen.headers.iter().filter(|header| request.header(&header.name).is_none());
            request.headers.extend(more.cloned().collect::<Vec<_>>());
            request.absent.retain(|label| !matches!(label, Label::Header(_)));
            request.token = request.token.take().or(seen.token.clone());
            request.body_hash.clone_from(&seen.body_hash);
            if request.timestamp.is_empty() {
                request.timestamp.clone_from(&seen.timestamp);
            }
        }
        if is_decoded || before != (request.method.clone(), request.cost()) {
            self.verdict = Verdict::Open;
        }
        let body = shown.body || request.scheme.reads_form;
        self.shown = Shown { method: true, path: true, headers: true, body, ..shown };
    }

    /// The body's bytes, if they are at hand.
    pub fn body(&self) -> Option<&'a [u8]> {
        if let Body::Bytes(body) = self.message.as_ref()?.body { Some(body) } else { None }
    }

    /// The name of its signature, if that is none of ours.
    pub fn foreign(&self) -> Option<&'static str> {
        self.message.as_ref().filter(|_| self.request.is_none()).and_then(foreign::in_request)
    }

    pub fn body_looks_masked(&self) -> bool {
        self.body().is_some_and(looks_masked)
    }

    pub fn rejection(&self) -> Option<&Rejection> {
        if let Verdict::Rejected(rejection) = &self.verdict { Some(rejection) } else { None }
    }
}

impl Verdict {
    fn has_right_signature(&self) -> bool {
        use Rejection::{Expired, NotYetValid};
        matches!(self, Self::Accepted | Self::Rejected(Expired { .. } | NotYetValid { .. }))
    }
}

impl Judge<'_> {
    /// The request's scheme, and what our own verifier says.
    fn verify(&self, parts: &Parts, body: Body<'_>) -> (Option<&'static str>, Verdict) {
        let claim = match self.verifiers.read(parts, body) {
            Ok(claim) => claim,
            Err(why) => return (self.verifiers.recognize(parts, body), Verdict::Rejected(why)),
        };
        let verdict = match self.credentials.map(|credentials| claim.verify(credentials, self.now))
        {
            Some(Ok(_)) => Verdict::Accepted,
            Some(Err(rejection)) => Verdict::Rejected(rejection),
            None => Verdict::Open,
        };
        (Some(claim.scheme()), verdict)
    }

    fn minds_line_end(&self, parts: &Parts, body: Body<'_>) -> bool {
        let Body::Bytes(body) = body else { return false };
        let shorter = body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n"));
        let holds = |body| self.verify(parts, Body::Bytes(body)).1.has_right_signature();
        body.len() <= COSTLIEST
            && !parts.headers.contains_key("content-length")
            && shorter.is_some_and(holds)
    }
}

/// The scheme that a request seems to have, once its URL is repaired.
pub fn recognize(parts: &Parts, body: Body<'_>) -> Option<&'static Scheme> {
    let repaired = escaped_url::repaired(parts).map(|(parts, _)| parts);
    let verifiers = scheme::verifiers(&Addressing::new());
    Scheme::named(verifiers.recognize(repaired.as_ref().unwrap_or(parts), body)?)
}
