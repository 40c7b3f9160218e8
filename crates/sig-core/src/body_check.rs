use std::fmt;

use crate::{Body, Rejection};

/// Checks a streamed body against the digest that its request declared.
///
/// Feed it every byte, and trust none of them until [`finish`](Self::finish) succeeds.
pub struct BodyCheck {
    hasher: Box<dyn Hasher>,
    expected: Body<'static>,
}

impl BodyCheck {
    /// Takes the next piece of the body.
    pub fn update(&mut self, bytes: &[u8]) {
        self.hasher.update(bytes);
    }

    /// Compares all that was fed with the declared digest.
    pub fn finish(self) -> Result<(), Rejection> {
        if self.hasher.finish() == self.expected { Ok(()) } else { Err(Rejection::BodyMismatch) }
    }
}

impl fmt::Debug for BodyCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BodyCheck").field("expected", &self.expected).finish_non_exhaustive()
    }
}

/// A hash that this build has. Its result is a [`Body`], the form in which callers give digests
/// too.
pub(crate) trait Hasher: Send + Sync {
    fn update(&mut self, bytes: &[u8]);
    fn finish(self: Box<Self>) -> Body<'static>;
}

/// The digest that a request's header declares for its body.
#[derive(Clone, Copy, Debug)]
pub struct DeclaredDigest {
    pub(crate) expected: Body<'static>,
    pub(crate) hash: fn(&[u8]) -> Body<'static>,
    pub(crate) start: fn() -> Box<dyn Hasher>,
}

impl DeclaredDigest {
    /// Whether `body` has this digest. `None` if too little is known of it to say.
    pub(crate) fn matches(&self, body: Body<'_>) -> Option<bool> {
        match (body, self.expected) {
            (Body::Bytes(bytes), expected) => Some((self.hash)(bytes) == expected),
            (Body::Md5(_), Body::Md5(_)) | (Body::Sha256(_), Body::Sha256(_)) => {
                Some(body == self.expected)
            }
            _ => None,
        }
    }

    pub(crate) fn check(&self) -> BodyCheck {
        BodyCheck { hasher: (self.start)(), expected: self.expected }
    }
}
