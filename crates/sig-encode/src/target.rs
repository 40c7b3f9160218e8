//! Rewrites a path or query so that clients send it unchanged and servers read it one way.

use std::borrow::Cow;

use percent_encoding::percent_encode_byte;

use crate::tables::ByteSet;

/// What [`tidy_path`] does with a bare `+`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plus {
    /// Leave it, for a service that signs the path as sent.
    Keep,
    /// Write `%2B`, for a service that might read a space.
    Escape,
}

static PATH: ByteSet = ByteSet::alphanumeric_and(b"-_.~%/!$&'()*,:;=@");
// `'` is missing because URL parsers escape it in a query, and `;` because some servers split on
// it.
static QUERY: ByteSet = ByteSet::alphanumeric_and(b"-_.~%/!$&()*,:=?@");

/// Escapes what a URL may not hold in its path. Escapes, dot segments and double slashes stay.
#[inline]
pub fn tidy_path(path: &str, plus: Plus) -> Cow<'_, str> {
    tidy(path, &PATH, if plus == Plus::Keep { "+" } else { "%2B" })
}

/// Escapes what a URL may not hold in its query, and writes `+` as `%20`. Escapes stay.
#[inline]
pub fn tidy_query(query: &str) -> Cow<'_, str> {
    tidy(query, &QUERY, "%20")
}

#[inline]
fn tidy<'a>(text: &'a str, kept: &ByteSet, plus: &str) -> Cow<'a, str> {
    if kept.contains_all(text.as_bytes()) { text.into() } else { escaped(text, kept, plus).into() }
}

fn escaped(text: &str, kept: &ByteSet, plus: &str) -> String {
    let mut tidy = String::with_capacity(text.len() + 16);
    for byte in text.bytes() {
        match byte {
            b'+' => tidy.push_str(plus),
            _ if kept.contains(byte) => tidy.push(char::from(byte)),
            _ => tidy.push_str(percent_encode_byte(byte)),
        }
    }
    tidy
}
