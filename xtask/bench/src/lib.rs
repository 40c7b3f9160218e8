//! The benchmark's cases. A check that fails here ends the run with a panic, as in a test.

mod cases;
mod floors;
mod memory;
mod peers;
pub mod threads;
mod work;

pub use cases::{Case, all};
pub use memory::peak_mib;
pub use work::Work;
