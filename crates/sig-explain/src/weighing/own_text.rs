//! What the client's own text proves. This needs no secret.

use super::Scales;
use crate::Cause;
use crate::client::Client;

use crate::message::text;
use crate::mistakes::{self, Mistake};
use crate::own_text::{self, Comparer, Guesses, OwnText};
use crate::reply::{Seen, is_recoded};
use crate::request::SignedRequest;
use crate::search::{Finding, Search};
use crate::suspects::Signing;

/// What the client's text is held against.
struct Model {
    request: SignedRequest,
    whose: &'static str,
    /// Whether it is known to have no mask.
    is_exact: bool,
    /// Whether a difference from it is the client's, and not damage to the evidence.
    is_sure: bool,
}

impl Scales<'_> {
    pub(super) fn weigh_own_text(&mut self) {
        let case = self.case;
        let scheme = case.subject().map(|request| request.scheme).or(case.scheme);
        if case.own_text.trim().is_empty() {
            return;
        }
        let found =
            scheme.map(|it| case.budget.with_share(|b| own_text::find(case.own_text, it, b)));
        let model = found.as_ref().and_then(|(own, described)| self.model(own, described.as_ref()));
        let Some(((own, described), mut model)) = found.zip(model) else {
            return self.rule_out("There is no echo and no request to compare your text with.");
        };
        if let Some(described) =
            described.as_ref().filter(|it| it.is_another_attempt(&model.request))
        {
            take_time_and_nonce(&mut model.request, described);
            self.rule_out("Your text has another nonce or time, which is taken for another run's.");
            let reason = "The client may make its nonce or time twice: to sign, and to send.";
            self.doubt(Cause::ChangedInTransit, reason);
        }

        if case.request().is_none()
            && case.seen().is_some_and(|it| is_recoded(it.request.scheme, &own.text, &it.text))
        {
            let reason =
                "The echo is your text in another charset: as it was sent, or only as pasted.";
            return self.doubt(Cause::WrongCharset, reason);
        }

        let right = make(&own, &Client::new(&model.request, &[]));
        let comparer = Comparer::new(&own, &right, model.is_exact);
        let Some(difference) = comparer.difference(&right) else {
            return self.weigh_equal_text(&model);
        };
        let rest = right.strip_prefix(&own.text);
        if rest.is_some_and(|rest| !rest.starts_with(['&', '?', '\n']) && !rest.starts_with("%26"))
        {
            return self.rule_out(format!("Your text equals {}, but is cut short.", model.whose));
        }
        if self.is_open() && self.signing != Signing::Right {
            self.name_own_mistake(&own, &comparer, described.as_ref(), &model);
        }
        let names = difference.map(own_text::name_of).join(" ");
        let [yours, right] = match difference.map(own_text::bare) {
            [yours, right] if yours == right => difference,
            bare => bare,
        };
        let [yours, right] = case.screen.difference(&names, yours, right);
        self.diagnosis.note(format!("Your text first differs from {} here:", model.whose));
        self.diagnosis.note(format!("  yours: {yours}"));
        self.diagnosis.note(format!("  right: {right}"));
    }

    fn model(&self, own: &OwnText, described: Option<&SignedRequest>) -> Option<Model> {
        let case = self.case;
        let of_echo = |seen: &Seen| Model {
            request: seen.request.clone(),
            whose: "the server's",
            is_exact: seen.is_exact,
            is_sure: seen.is_faithful() && (seen.is_closed || !own.text.starts_with(&seen.text)),
        };
        let of_request = |request: &SignedRequest| Model {
            request: request.clone(),
            whose: "the request's",
            is_exact: !request.is_masked(),
            is_sure: request.body_hash.is_some() && !request.path_is_partial,
        };
        // With nothing else, a text can at least be held against its own right spelling.
        let of_itself = |request: &SignedRequest| Model {
            whose: "its right spelling",
            is_sure: false,
            ..of_request(request)
        };
        let of_sent = || case.request().map(of_request);
        of_sent().or_else(|| case.seen().map(of_echo)).or_else(|| described.map(of_itself))
    }

    fn weigh_equal_text(&mut self, model: &Model) {
        if !model.is_sure {
            return self
                .rule_out(format!("Your text equals {}, as far as that goes.", model.whose));
        }
        self.rule_out(format!(
            "Your text equals {}, which leaves the key and the HMAC.",
            model.whose
        ));
        if self.signing == Signing::Untested {
            self.signing = Signing::RightText;
        }
    }

    fn name_own_mistake(
        &mut self,
        own: &OwnText,
        comparer: &Comparer<'_>,
        described: Option<&SignedRequest>,
        model: &Model,
    ) {
        let (case, request) = (self.case, &model.request);
        let candidates = || {
            let right = (request.scheme.parse)(&Client::new(request, &[]).text());
            let edits = case.edits(request);
            let guesses =
                described.zip(right).map(|(own, right)| Guesses::new(&edits, own, &right));
            let Guesses { before, after } = guesses.unwrap_or_default();
            let known = mistakes::candidates(&edits);
            before.into_iter().chain(known).chain(after).map(|it| case.shown().excuse(it)).collect()
        };
        let finding = case.budget.with_share(|budget| {
            let is_wanted = &|made: &str| comparer.difference(made).is_none();
            Search { request, budget, make: &|client| make(own, client), is_wanted }.run(candidates)
        });
        let Finding::Reproduced(mistake) = finding else {
            let reason = "Your text differs, in a way that no known mistake or pair of them gives.";
            return self.doubt(Cause::WrongLayout, reason);
        };
        if model.is_sure && !mistake.faults.is_empty() {
            return self.name("Your text comes out", &mistake);
        }
        let Mistake { faults, doubts, effects, .. } = mistake;
        if faults.is_empty() && doubts.is_empty() && !effects.is_empty() {
            self.weigh_equal_text(model);
        }
        for (cause, condition) in faults.into_iter().chain(doubts) {
            self.doubt(cause, format!("Your text comes out if {condition}."));
        }
    }
}

fn make(own: &OwnText, client: &Client<'_>) -> String {
    if own.holds_hash { text(&client.string_to_sign()) } else { client.text() }
}

fn take_time_and_nonce(request: &mut SignedRequest, from: &SignedRequest) {
    let scheme = request.scheme;
    for field in request.params.iter_mut().chain(&mut request.headers) {
        let filled =
            scheme.fills(&field.name).then(|| from.fields().find(|it| it.name == field.name));
        filled.flatten().into_iter().for_each(|theirs| field.clone_from(theirs));
    }
}
