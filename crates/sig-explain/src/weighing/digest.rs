//! Compares the body with the digest that a header declares. This needs no secret.

use super::Scales;
use crate::Cause;
use crate::mask::is_masked;
use crate::mistakes::body;
use crate::request::SignedRequest;
use crate::scheme::macs;
use crate::sent::Sent;

type Hash = fn(&[u8]) -> String;

impl Scales<'_> {
    pub(super) fn weigh_digest(&mut self, request: &SignedRequest, sent: &Sent<'_>) {
        // A capture without its body is far commoner than an empty body with a digest.
        let Some(body) = sent.body().filter(|body| !body.is_empty()) else { return };
        let is_wrong = |(_, declared, hash): &(&str, &str, Hash)| {
            !declared.is_empty() && !is_masked(declared) && hash(body) != *declared
        };
        let Some((name, declared, hash)) = declared(request).find(is_wrong) else { return };
        let other = body::others(body).into_iter().find(|other| hash(&other.bytes) == declared);
        let is_certain = sent.shown.body && (other.is_some() || !sent.body_looks_masked());
        let (cause, evidence) = match other {
            Some(other) => (other.cause, format!("{name} fits the body if that is {}.", other.how)),
            None => (Cause::BodyMismatch, format!("{name} is not the digest of the body.")),
        };
        self.prove_if(is_certain, cause, format!("The header {evidence}"));
    }
}

/// Each signed header that holds a digest of the body, with its value and its hash function.
fn declared(request: &SignedRequest) -> impl Iterator<Item = (&str, &str, Hash)> {
    request.headers.iter().filter_map(|header| {
        let is_body_hash =
            request.body_hash.as_ref() == Some(&header.value) && header.value.len() == 64;
        let hash = match &request.scheme.hashing {
            _ if header.name == "content-md5" => macs::md5_base64,
            Some(hashing) if is_body_hash => hashing.hash,
            _ => return None,
        };
        Some((header.name.as_str(), header.value.as_str(), hash))
    })
}
