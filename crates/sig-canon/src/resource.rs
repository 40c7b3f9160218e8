use sig_encode::{Sink, Text};

use crate::{Query, write_joined};

/// How [`write_resource`] spells a parameter whose value is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EmptyValue {
    /// `name`
    Bare,
    /// `name=`
    Equals,
}

/// Writes `path` as it is and then, if there are parameters, `?` and the decoded pairs joined by
/// `&`.
pub fn write_resource(out: &mut impl Sink, path: &str, query: &Query<'_>, empty: EmptyValue) {
    out.put(path.as_bytes());
    if !query.is_empty() {
        out.put(b"?");
    }
    write_joined(out, query.iter(), b"&", |out, param| {
        param.name.write_decoded(out);
        if !param.value.is_empty() || empty == EmptyValue::Equals {
            out.put(b"=");
            param.value.write_decoded(out);
        }
    });
}

/// Writes a path with each segment decoded and then encoded, so `%2F` stays apart from `/`.
pub fn write_encoded_path(out: &mut impl Sink, path: Text<'_>) {
    write_joined(out, path.raw().split(|&byte| byte == b'/'), b"/", |out, segment| {
        // Only a path that was made with `Text::plain` can have a segment that does not decode.
        Text::from_path(segment).unwrap_or_else(|_| Text::plain(segment)).write_encoded(out);
    });
}
