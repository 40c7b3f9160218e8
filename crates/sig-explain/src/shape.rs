//! What the look of a signature proves, with no secret.

use crate::request::{Scheme, SignedRequest, decoded};
use crate::{Cause, Diagnosis};

/// Notes what is wrong with the signature's form, and returns the signature that the client
/// computed, if that can be told. It is never quoted: people have sent their secret in its place.
pub fn examine(request: &SignedRequest, diagnosis: &mut Diagnosis) -> Option<String> {
    let sent = &request.signature;
    let (is_signature, form): (fn(&str) -> bool, _) = match request.scheme {
        Scheme::Rpc | Scheme::Acs => (is_base64_mac, "28 characters of Base64"),
        Scheme::Cos => (|text| is_hex(text, 40), "40 lower-case hex digits"),
        Scheme::Acs3 | Scheme::Tc3 => (|text| is_hex(text, 64), "64 lower-case hex digits"),
    };
    if is_signature(sent) {
        return Some(sent.clone());
    }
    let with_plus = sent.replace(' ', "+");
    if request.scheme == Scheme::Rpc && is_signature(&with_plus) {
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
        None if is_hex(&sent.to_ascii_lowercase(), 40) => "this one is 40 hex digits".to_owned(),
        None => format!("this one has {} characters and is not", sent.chars().count()),
    };
    diagnosis
        .prove(Cause::SignatureGarbage, format!("A signature of this scheme is {form}; {fault}."));
    repair.map(|(repaired, _)| repaired)
}

fn is_base64_mac(text: &str) -> bool {
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    text.strip_suffix('=').is_some_and(|digits| digits.len() == 27 && digits.bytes().all(is_digit))
}

pub fn is_hex(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}
