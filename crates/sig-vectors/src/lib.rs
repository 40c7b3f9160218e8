#![doc = include_str!("../README.md")]

mod file;
mod vector;

pub use file::{Error, VectorFile};
pub use vector::{Action, Erratum, Key, Request, Stages, Vector};
