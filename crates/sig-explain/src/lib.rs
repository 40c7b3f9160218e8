#![doc = include_str!("../README.md")]

mod cause;
mod circumstances;
mod diagnosis;
mod inquiry;
mod reply;
mod request;
mod shape;
mod show;
mod signing;
mod weighing;

pub use cause::Cause;
pub use diagnosis::Diagnosis;
pub use inquiry::Inquiry;
pub use sig_core::{Body, Credentials, http};
