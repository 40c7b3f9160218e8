//! Reading and writing the Authorization header.

use http::header::AUTHORIZATION;
use http::request::Parts;

use crate::{Malformed, Part};

/// Whether any Authorization header starts with `prefix`.
#[inline]
pub fn has_authorization(parts: &Parts, prefix: &str) -> bool {
    let mut values = parts.headers.get_all(AUTHORIZATION).into_iter();
    values.any(|value| value.as_bytes().trim_ascii_start().starts_with(prefix.as_bytes()))
}

/// The items between ASCII separators; an empty text has none. On short items it is quicker than
/// `str::split`.
#[inline]
pub fn split_list(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text).filter(|text| !text.is_empty());
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == separator).unwrap_or(text.len());
        rest = text.get(end + 1..);
        text.get(..end)
    })
}

/// Reads `name=value` fields in any order. Each of `names` must be there once, and nothing else.
#[inline]
pub fn read_fields<'a, const N: usize>(
    text: &'a str,
    separator: u8,
    names: &[&'static str; N],
) -> Result<[&'a str; N], Malformed> {
    let mut found = [None; N];
    for field in split_list(text, separator) {
        let field = field.trim_ascii();
        let value_of =
            |index: usize| Some((index, field.strip_prefix(names[index])?.strip_prefix('=')?));
        let Some((index, value)) = (0..N).find_map(value_of) else {
            return Err(Malformed::Invalid(
                Part::Field("the signature"),
                "made of its scheme's fields",
            ));
        };
        if found[index].replace(value).is_some() {
            return Err(Malformed::Repeated(Part::Field(names[index])));
        }
    }
    match found.iter().position(Option::is_none) {
        Some(index) => Err(Malformed::Missing(Part::Field(names[index]))),
        None => Ok(found.map(Option::unwrap_or_default)),
    }
}

/// `key_id`, unless it holds one of the `separators` of the header that it goes into.
#[inline]
pub fn key_id_without<'a>(key_id: &'a str, separators: &[u8]) -> Result<&'a [u8], Malformed> {
    if key_id.bytes().any(|byte| separators.contains(&byte)) {
        let rule = "free of the separators of this scheme's Authorization header";
        return Err(Malformed::Invalid(Part::Field("the key id"), rule));
    }
    Ok(key_id.as_bytes())
}
