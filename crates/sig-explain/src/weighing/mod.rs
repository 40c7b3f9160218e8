//! Puts the evidence in order: the server's word, the signature, the request by itself, the echo,
//! the client's own text, and last the circumstances. What falls short of proof becomes a suspect.

mod digest;
mod echo;
mod key;
mod own_text;
mod request;
mod shape;
mod signature;
mod time;

use std::time::SystemTime;

use sig_core::Credentials;

use crate::budget::Budget;
use crate::mistakes::Edits;
use crate::reply::{Complaint, Heard, Reply, Seen};
use crate::request::SignedRequest;
use crate::scheme::{Scheme, foreign};
use crate::screen::Screen;
use crate::sent::Sent;
use crate::shown::Shown;
use crate::suspects::{self, Signing};
use crate::{Cause, Diagnosis, Suspect};

const NOTHING: &str = "There is no signed request here, and no refusal that we know.";
const NO_REPLY: &str =
    "Not tested: a change on the way. That takes the client's request and the reply to it.";
const RIGHT: &str = "The signature is right for this secret";

/// All the evidence.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub scheme: Option<&'static Scheme>,
    pub sent: Option<&'a Sent<'a>>,
    pub reply: &'a Reply<'a>,
    pub heard: &'a Heard,
    /// What the client printed as the text that it signed.
    pub own_text: &'a str,
    pub credentials: Option<&'a Credentials>,
    pub now: SystemTime,
    /// Whether `now` is when it was sent, and not just when we were asked.
    pub knows_when_sent: bool,
    /// A paste may be days old.
    pub is_pasted: bool,
    pub screen: &'a Screen,
    pub budget: &'a Budget,
}

struct Scales<'a> {
    case: &'a Case<'a>,
    diagnosis: Diagnosis,
    /// These lines matter only if nothing explains the refusal.
    ruled_out: Vec<String>,
    /// What would be a cause, if the evidence were whole.
    doubts: Vec<Suspect>,
    signing: Signing,
}

pub fn weigh(case: &Case<'_>) -> Diagnosis {
    let mut scales = Scales {
        case,
        diagnosis: Diagnosis::new(),
        ruled_out: Vec::new(),
        doubts: Vec::new(),
        signing: Signing::Untested,
    };
    if !scales.weigh_escapes() {
        scales.weigh_complaint();
    }
    if case.request().is_none() {
        scales.weigh_unread();
    }
    if case.subject().is_none() {
        scales.weigh_signature_sent_back();
    }
    if let Some(request) = case.subject() {
        scales.weigh_signature(request);
        scales.weigh_request(request);
        scales.weigh_echo();
    }
    scales.weigh_own_text();
    if let Some(request) = case.subject() {
        scales.weigh_verdict(request);
        scales.weigh_token(request);
    }
    scales.weigh_key_id();
    scales.weigh_time();
    scales.conclude()
}

impl<'a> Case<'a> {
    /// The signed request that the client sent.
    pub fn request(&self) -> Option<&'a SignedRequest> {
        self.sent?.request.as_ref()
    }

    pub fn seen(&self) -> Option<&'a Seen> {
        self.heard.seen.as_ref()
    }

    /// The request, from the client or else from the server.
    pub fn subject(&self) -> Option<&'a SignedRequest> {
        self.request().or(self.seen().map(|seen| &seen.request))
    }

    /// Without the client's request, if the reply is about another.
    pub fn as_refused(&self) -> Self {
        let both = self.request().zip(self.seen());
        let is_another = both.is_some_and(|(sent, seen)| sent.is_another_attempt(&seen.request));
        Self { sent: self.sent.filter(|_| !is_another), ..*self }
    }

    fn edits<'r>(&'r self, request: &'r SignedRequest) -> Edits<'r> {
        let body = self.request().and(self.sent).and_then(Sent::body).unwrap_or_default();
        Edits { request, body, screen: self.screen }
    }

    /// How much of the subject is known.
    pub fn shown(&self) -> Shown {
        self.request().and(self.sent).map_or(Shown::WHOLE, |sent| sent.shown)
    }
}

impl Scales<'_> {
    /// What the server says itself.
    fn weigh_complaint(&mut self) {
        let Some(complaint) = self.case.reply.complaint else { return };
        match complaint {
            Complaint::Secret | Complaint::Mismatch | Complaint::Echo => {}
            Complaint::Names(cause, evidence) => self.prove(cause, evidence),
            Complaint::Time | Complaint::Expired => self.weigh_refused_time(complaint),
            Complaint::NoToken | Complaint::Token => self.weigh_refused_token(complaint),
            Complaint::UnknownKey => self.weigh_refused_key(),
        }
    }

    fn conclude(mut self) -> Diagnosis {
        let (case, reply) = (self.case, self.case.reply);
        if self.is_open() && reply.complaint == Some(Complaint::Secret) {
            let evidence =
                "The SDK found its own string equal to the server's, so the keys differ.";
            self.prove(Cause::WrongSecret, evidence);
        }
        if let (true, None, Some(name)) =
            (self.is_open(), case.subject(), foreign::in_reply(reply.text))
        {
            self.prove(Cause::UnsupportedScheme, format!("The reply is about {name}."));
        }
        if !self.is_open() {
            return self.diagnosis;
        }

        let is_cut = reply.complaint.is_none() && !case.is_pasted && reply.is_cut();
        let is_right = self.signing == Signing::Right;
        if is_right && !reply.says_mismatch() && !is_cut && self.doubts.is_empty() {
            self.prove(Cause::Valid, format!("{RIGHT}, and the request is in time."));
        } else {
            if reply.says_mismatch() {
                self.diagnosis.note_first("The server says that the signature does not match.");
            }
            self.ruled_out.iter().for_each(|line| self.diagnosis.note(line));
            let doubts = std::mem::take(&mut self.doubts);
            self.diagnosis.suspect(suspects::rank(doubts, &case.as_refused(), self.signing));
        }
        let has_reply = !case.is_pasted && !reply.text.trim().is_empty();
        match reply.complaint {
            Some(_) => {}
            None if case.sent.is_none() => self.diagnosis.note(NOTHING),
            None if is_cut => {
                self.diagnosis.note("The reply is cut short before it names an error.")
            }
            None if has_reply => {
                self.diagnosis.note("The reply names no signature error that we know.");
            }
            None if !is_right && case.request().is_some() => self.diagnosis.note(NO_REPLY),
            None => {}
        }
        self.diagnosis
    }

    fn is_open(&self) -> bool {
        self.diagnosis.is_open()
    }

    fn prove(&mut self, cause: Cause, evidence: impl Into<String>) {
        self.diagnosis.prove(cause, evidence);
    }

    fn doubt(&mut self, cause: Cause, reason: impl Into<String>) {
        self.doubts.push(Suspect::new(cause, reason));
    }

    fn prove_if(&mut self, is_certain: bool, cause: Cause, evidence: impl Into<String>) {
        if is_certain { self.prove(cause, evidence) } else { self.doubt(cause, evidence) }
    }

    fn rule_out(&mut self, line: impl Into<String>) {
        self.ruled_out.push(line.into());
    }
}
