//! `OSS4-HMAC-SHA256`

mod canonical;
mod post_policy;
mod presigning;
mod scope;
mod signer;
mod signing;
mod terms;
mod verifier;

pub use signer::Signer;
pub use verifier::Verifier;
