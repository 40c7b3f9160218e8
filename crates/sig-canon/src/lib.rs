#![doc = include_str!("../README.md")]

mod headers;
mod query;
mod raw_query;
mod resource;

pub use headers::{Header, Headers, Join};
pub use query::{Param, Query, QueryError};
pub use raw_query::{append_param, raw_params, write_query_without};
pub use resource::{EmptyValue, write_encoded_path, write_resource};

use sig_encode::Sink;

/// Writes `items` with `separator` between them.
#[inline]
pub fn write_joined<S: Sink, T>(
    out: &mut S,
    items: impl IntoIterator<Item = T>,
    separator: &[u8],
    mut write: impl FnMut(&mut S, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.put(separator);
        }
        write(out, item);
    }
}
