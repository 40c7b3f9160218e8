#![doc = include_str!("../README.md")]

mod encode;
mod sink;
mod tables;
mod target;
mod text;

pub use encode::{encode, encode_path};
pub use sink::{Buffer, Lowercase, Sink, collect};
pub use target::{Plus, tidy_path, tidy_query};
pub use text::{DecodeError, Text};
