#![doc = include_str!("../README.md")]

mod budget;
mod capture;
mod cause;
mod client;
mod diagnosis;
mod difference;
mod escaped_url;
mod inquiry;
mod mask;
mod message;
mod mistakes;
mod own_text;
mod paste;
mod reply;
mod request;
mod retry;
mod scheme;
mod screen;
mod search;
mod sent;
mod shown;
mod suspects;
mod weighing;

pub use capture::{Capture, ReadError};
pub use cause::Cause;
pub use diagnosis::Diagnosis;
pub use inquiry::Inquiry;
pub use paste::Paste;
pub use sig_core::{Body, Credentials, Vendor, http};
pub use sig_oss::Addressing;
pub use suspects::Suspect;
