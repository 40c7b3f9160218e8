//! What the look of a signature proves, with no secret.

use super::Scales;
use crate::Cause;
use crate::mask::stands_for_signature;
use crate::message::decoded;
use crate::request::SignedRequest;
use crate::scheme::SignatureForm;

const BARE_PLUS: &str = "The signature holds a bare +, which the server reads as a space.";

impl Scales<'_> {
    /// Where nothing else of the echo can be read.
    pub(super) fn weigh_signature_sent_back(&mut self) {
        let signature = self.case.heard.signature().filter(|signature| signature.contains(' '));
        if signature.is_some_and(|it| SignatureForm::Base64.fits(&it.replace(' ', "+"))) {
            self.prove(Cause::SignatureUnescaped, BARE_PLUS);
        }
    }
    /// Notes what is wrong with the signature's form, and returns the signature that the client
    /// computed, if that can be told. It is never quoted: people have sent their secret in its place.
    pub(super) fn weigh_shape(&mut self, request: &SignedRequest) -> Option<String> {
        let (sent, form) = (&request.signature, request.scheme.signature);
        if form.fits(sent) {
            return Some(sent.clone());
        }
        let with_plus = sent.replace(' ', "+");
        if (request.scheme.signs_in_query)(request) && form.fits(&with_plus) {
            self.prove(Cause::SignatureUnescaped, BARE_PLUS);
            return Some(with_plus);
        }

        // A log may have cut a signature short, but it has changed none of its characters.
        let may_be_cut = (self.case.shown().is_fragment || self.case.request().is_none())
            && form.may_start_with(&with_plus);
        let repairs = [
            (decoded(sent), "it is escaped once too often"),
            (sent.trim().to_owned(), "it has white space around it"),
            (sent.to_ascii_lowercase(), "it is in upper case"),
            (format!("{sent}="), "it has lost its ="),
            (sent.replace('-', "+").replace('_', "/"), "it uses the URL-safe alphabet"),
        ];
        let repair = repairs.into_iter().find(|(repaired, _)| form.fits(repaired));
        if repair.is_none() && stands_for_signature(sent) {
            self.rule_out("The signature is masked, so it cannot be tested.");
            return None;
        }
        let fault = match &repair {
            Some((_, fault)) => (*fault).to_owned(),
            None if SignatureForm::Hex(40).fits(&sent.to_ascii_lowercase()) => {
                "this one is 40 hex digits".to_owned()
            }
            None => format!("this one has {} characters and is not", sent.chars().count()),
        };
        let evidence = format!("A signature of this scheme is {form}; {fault}.");
        self.prove_if(!may_be_cut, Cause::SignatureGarbage, evidence);
        repair.map(|(repaired, _)| repaired)
    }
}
