//! The key id and the token.

use sig_core::Credentials;

use super::Scales;
use crate::Cause;
use crate::mask::is_masked;
use crate::mistakes::UNSET;
use crate::reply::Complaint;
use crate::request::SignedRequest;
use crate::screen::looks_like_a_secret;
use crate::suspects::Signing;

const TEMPORARY: &str = "STS.";

impl Scales<'_> {
    pub(super) fn weigh_refused_token(&mut self, complaint: Complaint) {
        let case = self.case;
        let has_none =
            case.request().is_some_and(|it| it.token.is_none() && self.would_show_token(it));
        match complaint == Complaint::NoToken || has_none {
            true => self.prove(Cause::MissingToken, "The server wants a token, and got none."),
            false => self.prove(Cause::BadToken, "The server refused the request's token."),
        }
    }

    pub(super) fn weigh_refused_key(&mut self) {
        if let Some(request) = self.case.request() {
            self.weigh_token(request);
        }
        if !self.is_open() {
            return;
        }
        let Some(key_id) = self.key_id() else {
            return self.prove(Cause::UnknownKey, "The server does not know the key id.");
        };
        let quoted = self.case.screen.value("AccessKeyId", &key_id);
        self.prove(Cause::UnknownKey, format!("The server does not know the key id {quoted}."));
        if key_id.starts_with(TEMPORARY) {
            self.diagnosis.note("It is temporary: its token is missing, or it has expired.");
        }
    }

    /// Whether the token is missing, or is not the key's.
    pub(super) fn weigh_token(&mut self, request: &SignedRequest) {
        let case = self.case;
        let own = case.credentials.filter(|credentials| credentials.key_id() == request.key_id);
        let (cause, evidence) = match (own.and_then(Credentials::expose_token), &request.token) {
            _ if !self.is_open() => return,
            (Some(_), None) => {
                (Cause::MissingToken, "The key has a token, and the request does not present it.")
            }
            (None, None) if request.key_id.starts_with(TEMPORARY) => (
                Cause::MissingToken,
                "The key id starts with STS., so it is temporary, and the request has no token.",
            ),
            (Some(own), Some(sent)) if !own.starts_with(sent.as_str()) && !is_masked(sent) => {
                (Cause::BadToken, "The request presents another token than the key's.")
            }
            (Some(own), Some(sent)) if own != sent && !is_masked(sent) && !case.is_pasted => {
                (Cause::BadToken, "The request presents only the start of the key's token.")
            }
            _ => return,
        };
        // People take tokens out before they paste, and an echo has only those that are signed.
        let is_certain = case.request().is_some()
            && (!case.shown().is_fragment || self.signing == Signing::Right)
            && self.would_show_token(request);
        self.prove_if(is_certain, cause, evidence);
    }

    /// Says what is odd about the key id.
    pub(super) fn weigh_key_id(&mut self) {
        let Some(key_id) = self.key_id().filter(|key_id| !is_masked(key_id)) else { return };
        let (case, show) = (self.case, |id: &str| self.case.screen.value("AccessKeyId", id));
        let quoted = show(&key_id);
        let bare = key_id.trim().trim_matches(['"', '\'', '“', '”']);
        let oddity = if bare != key_id.trim() {
            Some((Cause::SecretMangled, "has quotes in it, and so the secret may have too"))
        } else if bare != key_id {
            Some((
                Cause::SecretWhitespace,
                "has white space around it, and so the secret may have too",
            ))
        } else if UNSET.contains(&bare) {
            Some((Cause::SecretMangled, "is what an unset variable prints as"))
        } else if looks_like_a_secret(bare) {
            Some((Cause::WrongSecret, "looks like a secret: the two may have been swapped"))
        } else {
            None
        };
        let other = case
            .credentials
            .map(Credentials::key_id)
            .filter(|ours| ![bare, &key_id].contains(ours));
        let other = other.map(show);
        if let Some((cause, oddity)) = oddity {
            self.diagnosis.note(format!("The key id {quoted} {oddity}."));
            self.doubt(cause, format!("The key id {oddity}."));
        }
        let Some(ours) = other else { return };
        let line = format!("The request names the key {quoted}, but the secret is that of {ours}.");
        // A server that finds a mismatch knows the key id.
        match self.signing == Signing::Right && self.is_open() && !case.reply.says_mismatch() {
            true => self.prove(Cause::UnknownKey, line),
            false => self.diagnosis.note(line),
        }
    }

    fn would_show_token(&self, request: &SignedRequest) -> bool {
        let sent = self.case.sent.and_then(|sent| sent.message.as_ref());
        let has_own_headers = sent.is_some_and(|message| message.headers().len() > 1);
        (request.scheme.signs_in_query)(request) || (has_own_headers && self.case.shown().headers)
    }

    fn key_id(&self) -> Option<String> {
        let named = self.case.subject().map(|request| request.key_id.as_str());
        let is_refused = self.case.reply.complaint == Some(Complaint::UnknownKey);
        let is_id =
            |word: &&str| is_refused && word.contains(|c: char| c.is_ascii_digit() || c == '.');
        let sent_back = || self.case.reply.word("AccessKeyId").filter(is_id);
        named.filter(|key_id| !key_id.is_empty()).or_else(sent_back).map(str::to_owned)
    }
}
