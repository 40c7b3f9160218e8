//! Content-MD5, as ACS and COS use it.

use ::base64::Engine;
use ::base64::engine::general_purpose::STANDARD;
use md5::{Digest, Md5};

use super::{DeclaredDigest, Draft, Received, base64};
use crate::body_check::Hasher;
use crate::{Body, Error, Malformed, Part};

const NAME: &str = "content-md5";

/// Adds Content-MD5 for the draft's body if it is `wanted`, unless the request has one. The
/// caller's own is not compared with the body, but one in hex, a common slip, is an error.
#[inline]
pub fn fill(draft: &mut Draft<'_>, wanted: bool) -> Result<(), Error> {
    draft.require_single(NAME)?;
    let value: [u8; 24] = match (draft.header(NAME), draft.body()) {
        (Some(own), _) if own.is_empty() || (own.len() == 24 && own.ends_with(b"==")) => {
            return Ok(());
        }
        (Some(_), _) => return Err(invalid().into()),
        (None, _) if !wanted => return Ok(()),
        (None, Body::Bytes(bytes)) => base64(&Md5::digest(bytes)),
        (None, Body::Md5(digest)) => base64(&digest),
        (None, _) => {
            return Err(Malformed::BodyNeeded("its bytes, its MD5 or a Content-MD5 header").into());
        }
    };
    draft.set_header(NAME, &value)
}

/// The digest in a request's Content-MD5 header. An empty header counts as none.
pub fn declared(request: &Received<'_>) -> Result<Option<DeclaredDigest>, Malformed> {
    let Some(value) = request.header(NAME)?.filter(|value| !value.is_empty()) else {
        return Ok(None);
    };
    let mut digest = [0; 16];
    if STANDARD.decode_slice(value, &mut digest) != Ok(digest.len()) {
        return Err(invalid());
    }
    Ok(Some(DeclaredDigest {
        expected: Body::Md5(digest),
        hash: |bytes| Body::Md5(Md5::digest(bytes).into()),
        start: || Box::new(Md5::new()),
    }))
}

fn invalid() -> Malformed {
    Malformed::Invalid(Part::header(NAME), "the Base64 of 16 bytes")
}

impl Hasher for Md5 {
    fn update(&mut self, bytes: &[u8]) {
        Digest::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> Body<'static> {
        Body::Md5(self.finalize().into())
    }
}
