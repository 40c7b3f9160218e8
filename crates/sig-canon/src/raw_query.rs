//! Looks at a query as it was sent, without judging the parameters that are of no interest.

use sig_encode::{Buffer, Sink, Text};

use crate::write_joined;

/// Each name that decodes, with its value as it was sent.
pub fn raw_params(query: &[u8]) -> impl Iterator<Item = (Text<'_>, &[u8])> {
    segments(query).filter_map(split)
}

/// Copies `query` byte for byte, but for the parameters that `unwanted` picks by name and raw
/// value.
pub fn write_query_without(
    out: &mut impl Sink,
    query: &[u8],
    unwanted: impl Fn(Text<'_>, &[u8]) -> bool,
) {
    let kept = segments(query)
        .filter(|segment| !split(segment).is_some_and(|(name, value)| unwanted(name, value)));
    write_joined(out, kept, b"&", Sink::put);
}

/// Adds a parameter to the end of `query`. Its `value` is encoded, and its `name` must need no escape.
#[inline]
pub fn append_param<const N: usize>(query: &mut Buffer<N>, name: &str, value: &[u8]) {
    if !query.is_empty() {
        query.put(b"&");
    }
    query.put(name.as_bytes());
    query.put(b"=");
    Text::plain(value).write_encoded(query);
}

fn segments(query: &[u8]) -> impl Iterator<Item = &[u8]> {
    query.split(|&byte| byte == b'&').filter(|segment| !segment.is_empty())
}

fn split(segment: &[u8]) -> Option<(Text<'_>, &[u8])> {
    let mut parts = segment.splitn(2, |&byte| byte == b'=');
    Some((Text::from_query(parts.next()?).ok()?, parts.next().unwrap_or_default()))
}
