#![doc = include_str!("../README.md")]

mod error;
#[cfg(feature = "tower")]
mod layer;
#[cfg(feature = "reqwest-middleware")]
mod middleware;
mod provider;
#[cfg(feature = "reqwest")]
mod reqwest_requests;
mod signer;

pub use error::{BoxError, Error};
#[cfg(feature = "tower")]
pub use layer::{SignService, SignedBody};
pub use provider::{CredentialsProvider, SharedCredentials};
pub use sig_core::{Body, Credentials, Payload, Sign, Vendor, http};
pub use signer::ClientSigner;
