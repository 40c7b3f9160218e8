use std::fmt::Debug;
use std::sync::Arc;

use http::request::Parts;

use crate::{Body, Claim, Rejection};

/// The first step of verification. Every scheme's `Verifier` implements it, and so does
/// [`AnyScheme`](crate::AnyScheme).
pub trait Verify: Debug + Send + Sync {
    /// Parses a request and checks it against the limits. Nothing is trusted until
    /// [`Claim::verify`] succeeds.
    fn read<'a>(&self, parts: &'a Parts, body: Body<'a>) -> Result<Claim<'a>, Rejection>;

    /// The scheme's name, such as `rpc`, if the request seems to carry its signature, sound or not.
    fn recognize(&self, parts: &Parts, body: Body<'_>) -> Option<&'static str>;

    /// The most bytes to buffer, if a server should read this request's body before
    /// [`read`](Self::read). With `None` it passes [`Body::Streamed`] instead.
    fn buffer_limit(&self, parts: &Parts) -> Option<usize>;
}

macro_rules! verify_through {
    ($($pointer:ty),*) => {$(
        impl<V: Verify + ?Sized> Verify for $pointer {
            fn read<'a>(&self, parts: &'a Parts, body: Body<'a>) -> Result<Claim<'a>, Rejection> {
                (**self).read(parts, body)
            }

            fn recognize(&self, parts: &Parts, body: Body<'_>) -> Option<&'static str> {
                (**self).recognize(parts, body)
            }

            fn buffer_limit(&self, parts: &Parts) -> Option<usize> {
                (**self).buffer_limit(parts)
            }
        }
    )*};
}

verify_through!(&V, Box<V>, Arc<V>);
