//! What the look of a signature proves, with no secret.

use crate::message::decoded;
use crate::request::SignedRequest;
use crate::scheme::SignatureForm;
use crate::{Cause, Diagnosis};

/// Notes what is wrong with the signature's form, and returns the signature that the client
/// computed, if that can be told. It is never quoted: people have sent their secret in its place.
pub fn examine(request: &SignedRequest, diagnosis: &mut Diagnosis) -> Option<String> {
    let sent = &request.signature;
    let is_signature = |text: &str| request.scheme.signature.fits(text);
    let form = match request.scheme.signature {
        SignatureForm::Base64 => "28 characters of Base64".to_owned(),
        SignatureForm::Hex(length) => format!("{length} lower-case hex digits"),
    };
    if is_signature(sent) {
        return Some(sent.clone());
    }
    let with_plus = sent.replace(' ', "+");
    if (request.scheme.signs_in_query)(request) && is_signature(&with_plus) {
        diagnosis.prove(
            Cause::SignatureUnescaped,
            "The signature holds a bare +, which the server reads as a space.",
        );
        return Some(with_plus);
    }

    let repairs = [
        (decoded(sent), "it is escaped once too often"),
        (sent.trim().to_owned(), "it has white space around it"),
        (sent.to_ascii_lowercase(), "it is in upper case"),
        (format!("{sent}="), "it has lost its ="),
        (sent.replace('-', "+").replace('_', "/"), "it uses the URL-safe alphabet"),
    ];
    let repair = repairs.into_iter().find(|(repaired, _)| is_signature(repaired));
    let fault = match &repair {
        Some((_, fault)) => (*fault).to_owned(),
        None if SignatureForm::Hex(40).fits(&sent.to_ascii_lowercase()) => {
            "this one is 40 hex digits".to_owned()
        }
        None => format!("this one has {} characters and is not", sent.chars().count()),
    };
    diagnosis
        .prove(Cause::SignatureGarbage, format!("A signature of this scheme is {form}; {fault}."));
    repair.map(|(repaired, _)| repaired)
}
