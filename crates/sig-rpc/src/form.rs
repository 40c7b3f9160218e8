//! Whether a body holds parameters.

use sig_core::http::Method;
use sig_core::{Body, Malformed, Part};

/// Whether a Content-Type names a form, in any case and with any `; charset`.
pub fn is_form(content_type: Option<&[u8]>) -> bool {
    let media_type = content_type.and_then(|value| value.split(|&byte| byte == b';').next());
    media_type.is_some_and(|media_type| {
        media_type.trim_ascii().eq_ignore_ascii_case(b"application/x-www-form-urlencoded")
    })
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
