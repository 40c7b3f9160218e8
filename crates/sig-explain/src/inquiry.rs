use std::fmt;
use std::time::SystemTime;

use sig_core::http::request::Parts;
use sig_core::{AnyScheme, Body, Credentials, Malformed, Rejection, Verify};

use crate::circumstances::{Circumstances, sentence};
use crate::reply::{Comparison, Complaint, Reply};
use crate::request::SignedRequest;
use crate::show::Screen;
use crate::signing::{Finding, search};
use crate::{Cause, Diagnosis, shape};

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

    /// The server's reply, in whatever form it was copied. With it, a change on the way can be proven.
    pub fn reply(self, reply: &'a str) -> Self {
        Self { reply, ..self }
    }

    /// When the request was sent, by a trusted clock. The default is now.
    pub fn sent_at(self, time: SystemTime) -> Self {
        Self { sent_at: Some(time), ..self }
    }

    /// Weighs the evidence. It takes up to a second or so of processor time.
    pub fn explain(&self) -> Diagnosis {
        let verifiers = AnyScheme::new()
            .with(sig_acs::Verifier::new())
            .with(sig_acs3::Verifier::new())
            .with(sig_tc3::Verifier::new())
            .with(sig_cos::Verifier::new())
            .with(sig_rpc::Verifier::new());
        let now = self.sent_at.unwrap_or_else(SystemTime::now);
        if self.is_spoilt_by_its_last_line_end(&verifiers, now) {
            let mut diagnosis = Diagnosis::new();
            diagnosis.prove(
                Cause::BodyMismatch,
                "The request verifies without the line end that its body ends with.",
            );
            diagnosis
                .note("It has no Content-Length, so an editor may have added that to the file.");
            return diagnosis;
        }
        let claim = verifiers.read(self.parts, self.body);
        let scheme = claim
            .as_ref()
            .map(|claim| claim.scheme())
            .ok()
            .or_else(|| verifiers.recognize(self.parts, self.body));
        let rejection = match (claim, self.credentials) {
            (Ok(claim), Some(credentials)) => claim.verify(credentials, now).err(),
            (claim, _) => claim.err(),
        };
        let readable = scheme.filter(|_| !matches!(rejection, Some(Rejection::TooLarge(_))));
        let request =
            readable.and_then(|scheme| SignedRequest::read(scheme, self.parts, self.body));

        let own = self
            .credentials
            .into_iter()
            .flat_map(|own| [Some(own.expose_secret()), own.expose_token()]);
        let screen = Screen::new(
            own.chain([request.as_ref().and_then(|request| request.token.as_deref())]).flatten(),
        );
        let mut diagnosis = Diagnosis::new();
        match (&request, rejection) {
            (Some(request), rejection) => {
                let circumstances =
                    Circumstances { request, credentials: self.credentials, now, screen: &screen };
                self.weigh(&circumstances, rejection.as_ref(), &mut diagnosis);
            }
            (None, Some(Rejection::Unsigned)) => diagnosis
                .prove(Cause::Unsigned, "The request has no signature of a scheme that we know."),
            (None, Some(Rejection::Malformed(Malformed::BodyNeeded(_)))) => diagnosis.note(NO_BODY),
            (None, Some(rejection)) => {
                diagnosis.prove(Cause::Malformed, sentence(&rejection, &screen))
            }
            (None, None) => diagnosis.note("The request could not be taken apart."),
        }
        diagnosis
    }

    fn is_spoilt_by_its_last_line_end(&self, verifiers: &AnyScheme, now: SystemTime) -> bool {
        let (Body::Bytes(body), Some(credentials)) = (self.body, self.credentials) else {
            return false;
        };
        let Some(shorter) = body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n")) else {
            return false;
        };
        let holds = |body| {
            let outcome = verifiers
                .read(self.parts, Body::Bytes(body))
                .and_then(|claim| claim.verify(credentials, now));
            matches!(
                outcome,
                Ok(_) | Err(Rejection::Expired { .. } | Rejection::NotYetValid { .. })
            )
        };
        !self.parts.headers.contains_key("content-length") && holds(shorter) && !holds(body)
    }

    fn weigh(
        &self,
        circumstances: &Circumstances<'_>,
        rejection: Option<&Rejection>,
        diagnosis: &mut Diagnosis,
    ) {
        let reply = Reply::new(self.reply);
        let complaint = reply.complaint();
        let is_mismatch = complaint == Some(Complaint::Mismatch);
        if let Some(complaint) = complaint {
            circumstances.weigh_complaint(complaint, diagnosis);
        }

        // These lines matter only if nothing else explains the refusal.
        let mut ruled_out = Diagnosis::new();
        let is_right = self.weigh_signature(circumstances, diagnosis, &mut ruled_out);
        if is_mismatch && diagnosis.is_open() {
            weigh_echo(circumstances, &reply, is_right, diagnosis, &mut ruled_out);
        }

        let needs_body = matches!(rejection, Some(Rejection::Malformed(Malformed::BodyNeeded(_))));
        if let Some(rejection) = rejection.filter(|_| !needs_body)
            && (diagnosis.is_open() || complaint == Some(Complaint::Strict))
            && !(is_mismatch && circumstances.is_only_strictness(rejection))
        {
            circumstances.weigh_rejection(rejection, diagnosis);
        }
        if diagnosis.is_open() {
            circumstances.weigh_token(diagnosis);
        }
        if let Some(line) = circumstances.other_key_id() {
            match diagnosis.is_open() && is_right {
                true => diagnosis.prove(Cause::UnknownKey, line),
                false if is_right => diagnosis.note(line),
                false => ruled_out.note(line),
            }
        }
        // A wrong signature would be refused at any time, and an old capture is no proof of a wrong clock.
        let is_wrong = self.credentials.is_some() && !is_right;
        if diagnosis.is_open() && !is_mismatch && !is_wrong && (is_right || self.sent_at.is_some())
        {
            circumstances.weigh_time(diagnosis);
        }
        if !diagnosis.is_open() {
            return;
        }

        let is_unreadable = complaint.is_none() && reply.is_cut();
        if is_right && !is_mismatch && !is_unreadable {
            diagnosis.prove(
                Cause::Valid,
                "The signature is right for this secret, and the request is in time.",
            );
        } else {
            ruled_out.evidence().for_each(|line| diagnosis.note(line));
        }
        match (complaint, self.reply.trim().is_empty()) {
            (None, false) if is_unreadable => diagnosis.note("The reply is cut short before it names an error."),
            (None, false) => diagnosis
                .note("The reply names no signature error that we know."),
            (None, true) if !is_right => {
                diagnosis.note("Not tested: a change on the way. That takes the client's request and the reply to it.")
            }
            _ => {}
        }
    }

    /// Says whether the signature is known to be right.
    fn weigh_signature(
        &self,
        circumstances: &Circumstances<'_>,
        diagnosis: &mut Diagnosis,
        ruled_out: &mut Diagnosis,
    ) -> bool {
        let Circumstances { request, screen, .. } = circumstances;
        let Some(sent) = shape::examine(request, diagnosis) else { return false };
        let Some(credentials) = self.credentials else {
            ruled_out.note("The signature has the right form. Without the secret, no mistake in signing can be tested.");
            return false;
        };
        if request.body_hash.is_none() {
            ruled_out.note(NO_BODY);
            return false;
        }
        match search(request, credentials.expose_secret(), &sent) {
            Finding::Reproduced(mistakes) if mistakes.is_empty() => {
                ruled_out.note(
                    "The signature is right for this secret, which rules out a mistake in signing.",
                );
                return true;
            }
            Finding::Reproduced(mistakes) => {
                for (index, mistake) in mistakes.iter().enumerate() {
                    let (cause, condition) = mistake.describe(request, screen);
                    let start = if index == 0 {
                        "The signature that was sent comes out if"
                    } else {
                        "and if"
                    };
                    diagnosis.prove(
                        cause,
                        format!(
                            "{start} {condition}{}",
                            if index + 1 == mistakes.len() { "." } else { "," }
                        ),
                    );
                }
            }
            Finding::NotReproduced { tried, exhausted } => {
                ruled_out.note("The signature is not the one that this secret gives.");
                ruled_out.note(match exhausted {
                    true => format!("Ruled out, singly and in pairs: known mistakes in escaping, order, case, method, headers and key ({tried} tries)."),
                    false => format!("The request is large, so only the {tried} likeliest mistakes and pairs were ruled out."),
                });
            }
        }
        false
    }
}

const NO_BODY: &str =
    "The signature covers the body, which is not at hand, so it cannot be tested.";

fn weigh_echo(
    circumstances: &Circumstances<'_>,
    reply: &Reply<'_>,
    is_right: bool,
    diagnosis: &mut Diagnosis,
    ruled_out: &mut Diagnosis,
) {
    let Circumstances { request, screen, .. } = circumstances;
    match reply.compare(request) {
        Comparison::Same(how) if is_right => {
            diagnosis.prove(Cause::WrongSecret, "The signature is right for this secret.");
            diagnosis.note(format!("{how}, so the server holds another secret for this key id."));
        }
        Comparison::Same(how) => {
            ruled_out.note(format!("{how}, which rules out a change on the way."))
        }
        Comparison::Differs(difference) => {
            diagnosis.prove(
                Cause::ChangedInTransit,
                format!(
                    "The server saw another request. It first differs in {}:",
                    difference.place(screen)
                ),
            );
            let [ours, theirs] = difference.values(screen);
            diagnosis.note(format!("  sent:   {ours}"));
            diagnosis.note(format!("  server: {theirs}"));
            if difference.marks_an_attempt() {
                diagnosis.note("That changes with each attempt, so check that the reply belongs to this request.");
            }
        }
        Comparison::Unusable(flaw) => {
            ruled_out.note(format!("{}, so a change on the way cannot be seen.", flaw.describe()))
        }
    }
}

impl fmt::Debug for Inquiry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The URI and the reply may both hold a token.
        f.debug_struct("Inquiry").field("credentials", &self.credentials).finish_non_exhaustive()
    }
}
