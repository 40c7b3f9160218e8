//! The SHA-256 of a body, as ACS3 and TC3 use it.

use sha2::{Digest, Sha256};

use super::{DeclaredDigest, hex};
use crate::body_check::Hasher;
use crate::{Body, Malformed};

/// The SHA-256 of `body`, in lower-case hex.
#[inline]
pub fn body_hash(body: Body<'_>) -> Result<[u8; 64], Malformed> {
    match body {
        // Most API calls have no body, and its hash is always the same.
        Body::Bytes([]) => Ok(*b"e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"),
        Body::Bytes(bytes) => Ok(hex(&Sha256::digest(bytes))),
        Body::Sha256(digest) => Ok(hex(&digest)),
        _ => Err(Malformed::BodyNeeded("its bytes or its SHA-256")),
    }
}

/// The digest that a header declares, if `value` is 64 lower-case hex digits.
#[inline]
pub fn declared(value: &[u8]) -> Option<DeclaredDigest> {
    let mut digest = [0; 32];
    (base16ct::lower::decode(value, &mut digest).ok()?.len() == 32).then_some(DeclaredDigest {
        expected: Body::Sha256(digest),
        hash: |bytes| Body::Sha256(Sha256::digest(bytes).into()),
        start: || Box::new(Sha256::new()),
    })
}

impl Hasher for Sha256 {
    fn update(&mut self, bytes: &[u8]) {
        Digest::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> Body<'static> {
        Body::Sha256(self.finalize().into())
    }
}
