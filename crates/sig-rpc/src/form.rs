//! The parameters that a body may hold.

use std::collections::BTreeSet;

use sig_canon::Query;
use sig_core::http::Method;
use sig_core::{Body, Malformed, Part};

use crate::common::SIGNATURE;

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
pub fn form_bytes(body: Body<'_>) -> Result<&[u8], Malformed> {
    match body {
        Body::Bytes(form) => Ok(form),
        _ => Err(Malformed::BodyNeeded("the bytes of the form")),
    }
}

/// Refuses a form on GET or HEAD, which servers and proxies may ignore.
pub fn check_form_method(method: &Method, form: Body<'_>) -> Result<(), Malformed> {
    if matches!(*method, Method::GET | Method::HEAD) && !form.is_empty() {
        let rule = "neither GET nor HEAD where the body is a form";
        return Err(Malformed::Invalid(Part::Method, rule));
    }
    Ok(())
}

/// Takes out of `form` what `query` has with the same value. That is signed once, as the vendor's
/// Go SDK does with `RegionId`. A second copy stays, and so counts as a repeated name.
pub fn drop_copies<'a>(form: &mut Query<'a>, query: &Query<'a>) {
    if !form.is_empty() && !query.is_empty() {
        let mut originals: BTreeSet<_> =
            query.iter().map(|param| (param.name, param.value)).collect();
        form.retain(|param| param.is(SIGNATURE) || !originals.remove(&(param.name, param.value)));
    }
}
