#![doc = include_str!("../README.md")]

mod canonical;
mod fields;
mod key_time;
mod post_policy;
mod sign_key;
mod signer;
mod signing;
mod unsigned_headers;
mod verifier;

pub use key_time::KeyTime;
pub use post_policy::{PostForm, PostPolicy};
pub use sig_core::api::*;
pub use sign_key::SignKey;
pub use signer::Signer;
pub use verifier::Verifier;

/// The name of this scheme, as [`Claim::scheme`] gives it.
pub const SCHEME: &str = "cos";

/// The URL path of the object `key`. Every character of the key is kept, dot segments and a leading
/// `/` too.
///
/// ```
/// assert_eq!(sig_cos::object_path("docs/c++ 100%.txt"), "/docs/c%2B%2B%20100%25.txt");
/// ```
pub fn object_path(key: &str) -> String {
    sig_core::scheme::storage::object_path(key)
}
