//! The seven `q-` fields, in the three places where a request may carry them.

use std::borrow::Cow;

use sig_canon::Query;
use sig_core::scheme::{Received, read_fields};
use sig_core::{Malformed, Part, Rejection};
use sig_encode::Text;

pub const TOKEN: &str = "x-cos-security-token";
/// Where the vendor's C++ and PHP SDKs put the token.
pub const CI_TOKEN: &str = "x-ci-security-token";
pub const PREFIX: &str = "q-";
pub const NAMES: [&str; 7] = [
    "q-sign-algorithm",
    "q-ak",
    "q-sign-time",
    "q-key-time",
    "q-header-list",
    "q-url-param-list",
    "q-signature",
];

/// Whether a parameter belongs to a signature. A `sign=` that holds anything else is the caller's
/// own.
pub fn is_signature_param(name: Text<'_>, raw_value: &[u8]) -> bool {
    let holds = |field: &str| raw_value.windows(field.len()).any(|part| part == field.as_bytes());
    NAMES.iter().any(|field| name == *field)
        || (name == "sign" && holds("q-sign-algorithm") && holds("q-signature"))
}

pub fn is_token(name: Text<'_>) -> bool {
    name == TOKEN || name == CI_TOKEN
}

/// Takes the fields, in the order of [`NAMES`], from the header or out of `params`.
pub fn take<'a>(
    request: &Received<'a>,
    params: &mut Query<'a>,
) -> Result<[Cow<'a, str>; 7], Rejection> {
    let mut in_query = Vec::new();
    params.retain(|param| {
        let is_field = is_signature_param(param.name, param.value.raw());
        in_query.extend(is_field.then_some(param));
        !is_field
    });
    let in_header =
        request.header("authorization")?.filter(|value| value.starts_with(PREFIX.as_bytes()));

    match (in_header, in_query.as_slice()) {
        (None, []) => Err(Rejection::Unsigned),
        (Some(_), []) => {
            Ok(read_fields(request.authorization("")?, b'&', &NAMES)?.map(Cow::Borrowed))
        }
        (None, [whole]) if whole.name == "sign" => {
            Ok(read_fields(&whole.value.decoded(), b'&', &NAMES)?
                .map(|field| field.to_owned().into()))
        }
        (None, separate) if separate.iter().all(|param| param.name != "sign") => {
            let mut fields = [const { Cow::Borrowed("") }; 7];
            for (field, name) in fields.iter_mut().zip(NAMES) {
                let mut found = separate.iter().filter(|param| param.name == name);
                *field = found.next().ok_or(Malformed::Missing(Part::Field(name)))?.value.decoded();
                if found.next().is_some() {
                    return Err(Malformed::Repeated(Part::Field(name)).into());
                }
            }
            Ok(fields)
        }
        _ => Err(Malformed::SignedTwice.into()),
    }
}
