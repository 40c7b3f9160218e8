//! Content-MD5, as ACS and COS use it.

use ::base64::Engine;
use ::base64::engine::general_purpose::STANDARD;
use md5::{Digest, Md5};

use super::{DeclaredDigest, Received, base64};
use crate::body_check::Hasher;
use crate::{Body, Malformed, Part};

/// The Content-MD5 value for `body`.
pub fn content_md5(body: Body<'_>) -> Result<[u8; 24], Malformed> {
    match body {
        Body::Bytes(bytes) => Ok(base64(&Md5::digest(bytes))),
        Body::Md5(digest) => Ok(base64(&digest)),
        _ => Err(Malformed::BodyNeeded("its bytes, its MD5 or a Content-MD5 header")),
    }
}

/// The digest in a request's Content-MD5 header. An empty header counts as none.
pub fn declared(request: &Received<'_>) -> Result<Option<DeclaredDigest>, Malformed> {
    let Some(value) = request.header("content-md5")?.filter(|value| !value.is_empty()) else {
        return Ok(None);
    };
    let mut digest = [0; 16];
    if STANDARD.decode_slice(value, &mut digest) != Ok(digest.len()) {
        return Err(Malformed::Invalid(Part::header("content-md5"), "the Base64 of 16 bytes"));
    }
    Ok(Some(DeclaredDigest {
        expected: Body::Md5(digest),
        hash: |bytes| Body::Md5(Md5::digest(bytes).into()),
        start: || Box::new(Md5::new()),
    }))
}

impl Hasher for Md5 {
    fn update(&mut self, bytes: &[u8]) {
        Digest::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> Body<'static> {
        Body::Md5(self.finalize().into())
    }
}
