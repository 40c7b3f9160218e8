//! The forms in which the clouds answer, one file for each.

mod alibaba;
mod cos;
mod oss;
mod tencent;

mod dialect;
mod head;
mod reply;
pub mod store;
pub mod xml;

pub use alibaba::{ALIBABA, ALIBABA_RPC};
pub use cos::COS;
pub use dialect::{Asked, Dialect, Refused, Service};
pub use head::{host, param};
pub use oss::OSS;
pub use reply::Reply;
pub use tencent::TENCENT;
