#![doc = include_str!("../README.md")]

mod canonical;
mod node_sdk;
mod signer;
mod verifier;

pub use sig_core::api::*;
pub use signer::Signer;
pub use verifier::Verifier;

/// The name of this scheme, as [`Claim::scheme`] gives it.
pub const SCHEME: &str = "tc3";
