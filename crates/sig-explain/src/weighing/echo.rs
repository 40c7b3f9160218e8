//! What the server's echo proves about the request that was sent.

use super::{RIGHT, Scales};
use crate::Cause;
use crate::difference::{Difference, Label};
use crate::mistakes::UNSET;
use crate::reply::Comparison;
use crate::suspects::Signing;

impl Scales<'_> {
    pub(super) fn weigh_echo(&mut self) {
        let case = self.case;
        if !self.is_open() || !case.reply.says_mismatch() {
            return;
        }
        let is_right = self.signing == Signing::Right && self.doubts.is_empty();
        let secret = case.credentials.map_or("", |credentials| credentials.expose_secret());
        let is_quoted =
            ['"', '\''].iter().any(|&it| secret.starts_with(it) && secret.ends_with(it));
        if is_right && (is_quoted || UNSET.contains(&secret)) {
            let evidence = "but that is in quotes, or is what an unset variable prints as.";
            return self.prove(Cause::SecretMangled, format!("{RIGHT}, {evidence}"));
        }
        let comparison = match case.request() {
            Some(request) => case.reply.compare(request, case.heard, case.budget),
            None if is_right => Comparison::Same("The server sent it back with its own string"),
            None => return,
        };
        match comparison {
            Comparison::Same(how) if is_right => {
                self.prove(Cause::WrongSecret, format!("{RIGHT}."));
                self.diagnosis
                    .note(format!("{how}, so the server holds another secret for this key id."));
            }
            Comparison::Same(how) => {
                self.rule_out(format!("{how}, which rules out a change on the way."));
            }
            Comparison::Differs(difference) => self.weigh_difference(&difference, is_right),
            Comparison::Unusable(flaw) => {
                let flaw = flaw.describe();
                self.rule_out(format!("{flaw}, so a change on the way cannot be seen."));
            }
        }
    }

    fn weigh_difference(&mut self, difference: &Difference, is_right: bool) {
        let (case, label) = (self.case, &difference.label);
        let place = label.describe(case.screen);
        let message = case.sent.and_then(|sent| sent.message.as_ref());
        let unsigned = message.filter(|_| difference.ours.is_none()).and_then(|sent| match label {
            Label::Param(name) => sent.has_param(name).then_some(Cause::ParamAdded),
            Label::Header(name) => sent.header(name).map(|_| Cause::HeaderAdded),
            _ => None,
        });
        if let Some(cause) = unsigned {
            let evidence = format!("The client sent {place} unsigned, and the server signed it.");
            return self.prove(cause, evidence);
        }
        // A log may have lost the rest of a request, or what else is listed as signed.
        let is_cut = match [&difference.ours, &difference.theirs] {
            [Some(ours), Some(theirs)] => theirs.starts_with(ours.as_str()),
            [ours, _] => ours.is_none(),
        };
        let is_unseen = *label == Label::BodyHash && !case.shown().body
            || *label == Label::Path && case.request().is_some_and(|it| it.path_is_partial);
        // With no nonce, a URL in a log may be that of another object, signed in the same second.
        let names =
            [&difference.ours, &difference.theirs].map(|it| it.as_ref()?.rsplit('/').next());
        let may_be_another =
            case.shown().is_fragment && *label == Label::Path && names[0] != names[1];
        if may_be_another {
            return self
                .rule_out("The reply is about another path, and so perhaps another request.");
        }
        if !is_right && (is_unseen || case.shown().is_fragment && is_cut) {
            let reason = format!("The server's string differs in {place}, which may not be whole.");
            return self.doubt(Cause::ChangedInTransit, reason);
        }
        let [ours, theirs] = difference.values(case.screen);
        let evidence = format!("The server saw another request. It first differs in {place}:");
        self.prove(Cause::ChangedInTransit, evidence);
        self.diagnosis.note(format!("  sent:   {ours}"));
        self.diagnosis.note(format!("  server: {theirs}"));
    }
}
