//! The older signature, `Authorization: OSS`, which the vendor is withdrawing. It needs the feature
//! `v1`, and no region.
//!
//! ```
//! use std::time::Duration;
//! use sig_oss::{Credentials, http::Request, v1};
//!
//! let signer = v1::Signer::new(Credentials::new("testid", "testsecret")?);
//! let download = Request::get("https://demo.oss-cn-hangzhou.aliyuncs.com/a.txt").body(())?;
//! let link = signer.presign(&download, Duration::from_secs(600))?;
//! assert!(link.contains("/a.txt?OSSAccessKeyId=testid&Expires="));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod canonical;
mod post_policy;
mod signer;
mod signing;
mod sub_resources;
mod verifier;

pub use signer::Signer;
pub use sub_resources::is_sub_resource;
pub use verifier::Verifier;

/// The name of the V1 scheme, as [`Claim::scheme`](crate::Claim::scheme) gives it.
pub const SCHEME: &str = "oss1";
