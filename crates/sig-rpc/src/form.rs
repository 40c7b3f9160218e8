//! Whether a body holds parameters.

use sig_core::http::Method;
use sig_core::{Body, Malformed, Part};

const FORM: &[u8] = b"application/x-www-form-urlencoded";

/// Whether a Content-Type names a form, in any case and with any `; charset`.
pub fn is_form(content_type: Option<&[u8]>) -> Result<bool, Malformed> {
    let parts = content_type.and_then(|value| value.trim_ascii().split_at_checked(FORM.len()));
    match parts
        .filter(|(start, _)| start.eq_ignore_ascii_case(FORM))
        .map(|(_, rest)| rest.trim_ascii())
    {
        None => Ok(false),
        Some([] | [b';', ..]) => Ok(true),
        // Some frameworks look only at the start, and would read parameters that nobody signed.
        Some(_) => Err(Malformed::Invalid(
            Part::header("content-type"),
            "a form's type or clearly another",
        )),
    }
}

/// The bytes of a body whose Content-Type names a form.
pub fn form_bytes<'a>(method: &Method, body: Body<'a>) -> Result<&'a [u8], Malformed> {
    match body {
        Body::Bytes([]) => Ok(&[]),
        _ if matches!(*method, Method::GET | Method::HEAD) => {
            Err(Malformed::Invalid(Part::Method, "neither GET nor HEAD where the body is a form"))
        }
        Body::Bytes(form) => Ok(form),
        _ => Err(Malformed::BodyNeeded("the bytes of the form")),
    }
}
