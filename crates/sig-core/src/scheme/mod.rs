//! The toolkit for writing a scheme. Users of a scheme need none of it.
//!
//! A signer reads a [`Draft`] and notes its changes there. A verifier reads a [`Received`] and
//! builds a claim with [`ClaimBuilder`]. Both stream one canonical form into a [`Key`] or a
//! [`Hashing`].

mod authorization;
mod draft;
mod edits;
mod fields;
mod hashing;
mod head;
mod lines;
#[cfg(feature = "md5")]
pub mod md5;
mod received;
#[cfg(feature = "sha256")]
pub mod sha256;
mod time;
mod validity;

pub use authorization::{has_authorization, key_id_without, read_fields, split_list};
pub use draft::Draft;
pub(crate) use edits::Edits;
pub use fields::{
    HeaderList, choose_headers, header_text, read_path, select_headers, unsigned_header,
};
pub use hashing::{Hashing, Key, base64, hex, same};
pub use head::{check_method, implied_host};
pub use received::Received;
pub use time::UnixTime;
pub use validity::Validity;

pub use crate::body_check::DeclaredDigest;
pub use crate::claim::{ClaimBuilder, Proof};
pub use crate::options::{signing_nonce, signing_time};
