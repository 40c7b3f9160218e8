//! One module for each command: its `Job`, in plain values, and `run`.

pub mod explain;
pub mod key;
pub mod send;
pub mod serve;
pub mod sign;
pub mod verify;
