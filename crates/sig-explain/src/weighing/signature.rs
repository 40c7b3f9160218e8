//! What the signature proves: it is made again, with mistakes, until the one that was sent comes out.

use sig_core::Rejection;

use super::{RIGHT, Scales};
use crate::Cause;
use crate::mask::is_masked;
use crate::mistakes::{self, Mistake};
use crate::request::SignedRequest;
use crate::search::{Finding, Search};
use crate::sent::{Sent, Verdict};
use crate::suspects::Signing;

pub const NO_BODY: &str =
    "The signature covers the body, which is not at hand, so it cannot be tested.";
const NO_SECRET: &str =
    "The signature has the right form. Without the secret, no mistake in signing can be tested.";
const SIGNATURE_COMES_OUT: &str = "The signature that was sent comes out";
const LAST_LINE_END: &str = "The request verifies without the line end that its body ends with. \
    It has no Content-Length, so an editor may have added that to the file.";

impl Scales<'_> {
    pub(super) fn weigh_signature(&mut self, request: &SignedRequest) {
        let case = self.case;
        if case.sent.is_some_and(|sent| sent.has_stray_line_end) {
            return self.prove(Cause::BodyMismatch, LAST_LINE_END);
        }
        // An echo has no signature, unless the server sends that back too.
        if case.request().is_none() && request.signature.is_empty() {
            return;
        }
        let Some(signature) = self.weigh_shape(request) else { return };
        if request.body_hash.is_none() {
            return self.rule_out(NO_BODY);
        }
        let Some(credentials) = case.credentials else {
            // No secret holds a NUL, so only the mistakes can give the signature.
            let candidates =
                || mistakes::without_the_secret(request).into_iter().map(Mistake::rare);
            return match self.search(request, "\0", &signature, || candidates().collect()) {
                Finding::Reproduced(mistake) => self.name(SIGNATURE_COMES_OUT, &mistake),
                Finding::NotReproduced { .. } => self.rule_out(NO_SECRET),
            };
        };
        // A verifier may follow the order of the request's own lists, where the search sorts.
        let is_accepted = case.sent.is_some_and(|sent| sent.verdict == Verdict::Accepted);
        let finding = match is_accepted && !case.reply.says_mismatch() {
            true => Finding::Reproduced(Mistake::default()),
            false => self.search_widely(request, credentials.expose_secret(), &signature),
        };
        match finding {
            Finding::Reproduced(mistake) if mistake.faults.is_empty() => {
                self.weigh_right_signature(request, &signature, &mistake);
            }
            Finding::Reproduced(mistake) => self.name(SIGNATURE_COMES_OUT, &mistake),
            Finding::NotReproduced { tried, is_complete } => {
                self.weigh_wrong_signature(request, tried, is_complete);
            }
        }
    }

    /// Proves each of the faults, in one sentence after `start`.
    pub(super) fn name(&mut self, start: &str, mistake: &Mistake) {
        for (index, (cause, condition)) in mistake.faults.iter().enumerate() {
            let start = if index == 0 { start } else { "and" };
            let end = if index + 1 == mistake.faults.len() { '.' } else { ',' };
            self.prove(*cause, format!("{start} if {condition}{end}"));
        }
        for (_, condition) in &mistake.doubts {
            self.diagnosis.note(format!("That takes it that {condition}, which is not shown."));
        }
    }

    fn search_widely(&self, request: &SignedRequest, secret: &str, signature: &str) -> Finding {
        let (case, shown) = (self.case, self.case.shown());
        let search = |request: &SignedRequest| {
            let all = || mistakes::candidates(&case.edits(request)).into_iter();
            self.search(request, secret, signature, || all().map(|it| shown.excuse(it)).collect())
        };
        let finding = search(request);
        if matches!(finding, Finding::Reproduced(_)) || !shown.guesses_method() {
            return finding;
        }
        let method = if request.scheme.reads_form { "POST" } else { "PUT" }.to_owned();
        search(&SignedRequest { method, ..request.clone() })
    }

    fn search(
        &self,
        request: &SignedRequest,
        secret: &str,
        signature: &str,
        candidates: impl FnOnce() -> Vec<Mistake>,
    ) -> Finding {
        self.case.budget.with_share(|budget| {
            let is_wanted = &|made: &str| made == signature;
            Search { request, budget, make: &|client| client.signature(secret), is_wanted }
                .run(candidates)
        })
    }

    fn weigh_right_signature(&mut self, request: &SignedRequest, signature: &str, how: &Mistake) {
        let case = self.case;
        let is_as_sent = how.effects.is_empty() && signature == request.signature;
        let rejection = case.sent.and_then(Sent::rejection);
        if is_as_sent && rejection == Some(&Rejection::SignatureMismatch) {
            let evidence = "The names were signed sorted, but are listed in another order.";
            return self.prove(Cause::SortOrder, evidence);
        }
        let has_plus = request.scheme.path_is_form && request.path.contains('+');
        if has_plus && case.request().is_some() && !case.reply.says_mismatch() {
            return self.prove(Cause::SpaceAsPlus, "The path has a + where a space was signed.");
        }
        self.signing = Signing::Right;
        if request.path_is_partial {
            self.doubt(Cause::WrongPath, "No bucket is signed, unless the path starts with one.");
        }
        let (shown, is_upload) = (case.shown(), request.method == "PUT");
        if shown.is_fragment && !shown.headers && is_upload && request.scheme.signs_content_type {
            self.doubt(Cause::HeaderAdded, "Any Content-Type that the upload had is not shown.");
        }
        if how.doubts.is_empty() {
            self.rule_out(format!("{RIGHT}, which rules out a mistake in signing."));
        }
        for (cause, condition) in &how.doubts {
            self.rule_out(format!("{RIGHT} if {condition}."));
            // A query alone claims nothing about where and how it was sent.
            if case.shown().path {
                self.doubt(*cause, "What was really sent is not shown.");
            }
        }
    }

    fn weigh_wrong_signature(&mut self, request: &SignedRequest, tried: usize, is_complete: bool) {
        let (case, shown) = (self.case, self.case.shown());
        if case.credentials.is_some_and(|it| it.key_id() != request.key_id)
            && !is_masked(&request.key_id)
        {
            return self.rule_out("Your secret is another key's, so it can test nothing.");
        }
        let is_cut = case.request().is_none() && case.seen().is_some_and(|it| !it.is_faithful());
        let lacks_path = request.path_is_partial || !(shown.path || request.scheme.reads_form);
        let may_upload = shown.guesses_method() || request.method != "GET";
        let lacks_headers = !shown.headers && request.scheme.signs_content_type && may_upload;
        if is_cut || lacks_path || lacks_headers || !request.absent.is_empty() {
            return self
                .rule_out("Not all that is signed is shown, so the signature proves nothing.");
        }
        self.rule_out("The signature is not the one that this secret gives.");
        if request.is_masked() {
            self.rule_out("Parts of the request look masked, which would explain that.");
        }
        let kinds =
            "known mistakes in escaping, order, case, charset, method, path, headers and key";
        if is_complete && !request.is_masked() {
            self.signing = Signing::NoKnownMistake;
            self.rule_out(format!("Ruled out, singly and in pairs: {kinds} ({tried} tries)."));
        } else if !is_complete {
            self.rule_out(format!(
                "The request is large: only the {tried} likeliest mistakes were tried."
            ));
        }
    }
}
