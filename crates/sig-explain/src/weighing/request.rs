//! What the request proves by itself, and what our own verifier holds against it.

use percent_encoding::percent_decode_str;
use sig_core::{DecodeError, Malformed, Rejection};

use super::Scales;
use super::signature::NO_BODY;
use crate::Cause;
use crate::difference::Label;
use crate::mask::{is_masked, stands_for_signature};
use crate::reply::Complaint;
use crate::request::SignedRequest;
use crate::sent::{Sent, Verdict};
use crate::suspects::Signing;

impl Scales<'_> {
    /// Says whether escapes in the URL explain the refusal, whatever the server made of them.
    pub(super) fn weigh_escapes(&mut self) -> bool {
        let case = self.case;
        let Some((sent, escape)) = case.sent.and_then(|sent| Some((sent, sent.escape?))) else {
            return false;
        };
        // Where the server read the parameters, the escapes came with the paste.
        let was_read = match (case.reply.complaint, case.seen(), case.request()) {
            (_, _, None) => true,
            (_, Some(seen), Some(request)) => {
                let has = |name: &str| {
                    seen.request.params.iter().any(|it| it.name.eq_ignore_ascii_case(name))
                };
                request.params.iter().take(64).all(|param| has(&param.name))
            }
            (Some(Complaint::Names(Cause::Unsigned | Cause::Malformed, _)), ..) => false,
            (complaint, ..) => complaint.is_some_and(|complaint| !complaint.is_mismatch()),
        };
        if !was_read {
            let evidence = format!("The URL has {escape} between its parameters, where & belongs.");
            self.prove_if(!sent.shown.is_quoted, Cause::EscapedUrl, evidence);
        }
        !self.is_open()
    }

    /// The request could not be taken apart.
    pub(super) fn weigh_unread(&mut self) {
        let Some(sent) = self.case.sent else { return };
        if let Some(name) = sent.foreign() {
            let evidence = format!("The request has {name}.");
            return match self.is_open() {
                true => self.prove(Cause::UnsupportedScheme, evidence),
                false => self.diagnosis.note(evidence),
            };
        }
        let authorization = sent.message.as_ref().and_then(|it| it.header("authorization"));
        let is_masked = authorization.is_some_and(|it| is_masked(&it) || it.contains('*'));
        let is_certain =
            self.case.reply.complaint.is_none() && !sent.shown.is_fragment && !is_masked;
        match &sent.verdict {
            _ if !self.is_open() => {}
            Verdict::Rejected(Rejection::Unsigned) if is_certain => {
                self.prove(Cause::Unsigned, "The request has no signature of a scheme we know.");
            }
            Verdict::Rejected(Rejection::Unsigned) => {
                self.rule_out("The request's signature, if it has one, is not shown.");
            }
            Verdict::Rejected(Rejection::Malformed(Malformed::BodyNeeded(_))) => {
                self.rule_out(NO_BODY)
            }
            Verdict::Rejected(rejection @ Rejection::TooLarge(_)) => {
                self.prove(Cause::Malformed, self.sentence(rejection));
            }
            Verdict::Rejected(rejection @ Rejection::Malformed(_)) if is_certain => {
                self.prove(Cause::Malformed, self.sentence(rejection));
            }
            Verdict::Rejected(rejection) => {
                self.rule_out("The request is too large, or not whole enough, to be taken apart.");
                self.rule_out(self.sentence(rejection));
            }
            Verdict::Accepted => self.signing = Signing::Right,
            Verdict::Open => self.rule_out("The request is too large to be taken apart."),
        }
    }

    /// Faults that would make any server refuse, and its echo differ.
    pub(super) fn weigh_request(&mut self, request: &SignedRequest) {
        if let Some((cause, evidence)) = (request.scheme.flaw)(request).filter(|_| self.is_open()) {
            self.prove(cause, self.case.screen.message(&evidence));
        }
        let Some(sent) = self.case.request().and(self.case.sent) else { return };
        let is_foreign =
            |raw: &str| percent_decode_str(raw).decode_utf8().is_err() && !is_masked(raw);
        let params = request.params.iter().map(|it| (Label::Param(it.name.clone()), &it.raw));
        let mut parts = [(Label::Path, &request.path)].into_iter().chain(params);
        if let Some((label, _)) = parts.find(|(_, raw)| is_foreign(raw)).filter(|_| self.is_open())
        {
            let place = label.describe(self.case.screen);
            self.prove(
                Cause::WrongCharset,
                format!("The escapes in {place} are not those of UTF-8."),
            );
        }
        let dropped = request.absent.iter().find(|label| matches!(label, Label::Param(_)));
        if let Some(label) = dropped.filter(|_| self.is_open()) {
            let place = label.describe(self.case.screen);
            let evidence = format!("The signature lists {place}, which the request does not have.");
            self.prove_if(!sent.shown.is_fragment, Cause::ParamDropped, evidence);
        }
        if self.is_open() {
            self.weigh_digest(request, sent);
        }
    }

    /// Our verifiers are stricter than the services, so not all that they mind explains a refusal.
    pub(super) fn weigh_verdict(&mut self, request: &SignedRequest) {
        let case = self.case;
        let Some(rejection) = case.request().and(case.sent).and_then(Sent::rejection) else {
            return;
        };
        let (shown, says_mismatch) = (case.shown(), case.reply.says_mismatch());
        let (evidence, is_right) = (self.sentence(rejection), self.signing == Signing::Right);
        if !self.is_open() {
            // The server does not say which part it wants signed, and our verifier does.
            let is_strict = self.diagnosis.cause() == Cause::StrictMode;
            if is_strict && matches!(rejection, Rejection::UnsignedPart(_)) {
                self.diagnosis.note(evidence);
            }
            return;
        }
        let is_damaged = stands_for_signature(&request.signature)
            && !request.scheme.signature.fits(&request.signature)
            || request.is_masked();
        match rejection {
            Rejection::UnsignedPart(part) => match (request.scheme.unsigned)(part) {
                Cause::StrictMode if says_mismatch => {}
                Cause::StrictMode => self.prove_if(is_right, Cause::StrictMode, evidence),
                cause => self.prove_if(shown.headers && (is_right || !is_damaged), cause, evidence),
            },
            Rejection::BodyMismatch => {
                let is_edited = case.is_pasted && case.sent.is_some_and(Sent::body_looks_masked);
                self.prove_if(shown.body && !is_edited, Cause::BodyMismatch, evidence);
            }
            Rejection::Malformed(Malformed::BodyNeeded(_)) => {}
            Rejection::Malformed(Malformed::SettingNeeded(_)) if request.path_is_partial => {
                self.rule_out("The host does not tell the bucket: give it, with --bucket.");
            }
            Rejection::Malformed(Malformed::SettingNeeded(_)) => {}
            Rejection::Malformed(_) if is_damaged => {}
            Rejection::Malformed(Malformed::Invalid(..)) if request.has_unreadable_time() => {
                self.weigh_unreadable_time(request, evidence);
            }
            Rejection::Malformed(Malformed::Undecodable(_, DecodeError::BrokenEscape))
                if is_right || says_mismatch =>
            {
                self.prove_if(is_right && !shown.is_fragment, Cause::ValueNotEncoded, evidence);
            }
            Rejection::Malformed(_)
                if request.scheme.path_is_form && request.path.contains('+') =>
            {
                self.doubt(
                    Cause::ValueNotEncoded,
                    "The path has a bare +, which is read as a space.",
                );
            }
            Rejection::Malformed(_) if !request.absent.is_empty() && !shown.headers => {
                self.rule_out(evidence);
            }
            Rejection::Malformed(_) if says_mismatch => self.rule_out(evidence),
            Rejection::Malformed(_) => {
                self.prove_if(!shown.is_fragment, Cause::Malformed, evidence)
            }
            _ => {}
        }
    }

    /// A rejection, as a line of evidence.
    fn sentence(&self, rejection: &Rejection) -> String {
        format!("A verifier says: {}.", self.case.screen.message(&rejection.to_string()))
    }
}
