//! What both versions do to a request before they sign it.

use sig_canon::write_query_without;
use sig_core::scheme::{Draft, md5};
use sig_core::{Body, Error};
use sig_encode::{Buffer, Plus, Text};

use crate::fields::{BODY_HASH, DATE, TOKEN, raw_query};
use crate::marks::{Carrier, V1, V4};

/// Takes out an old signature of either version and, unless as is, what it was made with. Returns
/// whether that went.
pub fn remove_old_signature(draft: &mut Draft<'_>) -> Result<bool, Error> {
    let renews = !draft.options().is_as_is();
    let mut is_retry = draft.remove_header("authorization");
    for marks in [&V4, &V1] {
        if marks.is_in_url(draft.uri()) {
            let is_stale = |name: Text<'_>, _: &[u8]| {
                let mut renewed = marks.renewed.iter().chain([&marks.key_param]);
                name == marks.signature_param || (renews && renewed.any(|old| name == *old))
            };
            let mut kept = Buffer::<512>::new();
            write_query_without(&mut kept, raw_query(draft.uri()), is_stale);
            draft.set_query(&kept)?;
            is_retry = true;
        }
    }
    if is_retry && renews {
        for name in [DATE, TOKEN, BODY_HASH] {
            draft.remove_header(name);
        }
        if matches!(draft.body(), Body::Md5(_)) {
            draft.remove_header("content-md5");
        }
    }
    Ok(is_retry && renews)
}

/// Fills in what both versions need. A URL gets no header, since its holder would have to send it.
pub fn fill(draft: &mut Draft<'_>, carrier: Carrier, token: Option<&str>) -> Result<(), Error> {
    let (body, in_header) = (draft.body(), carrier == Carrier::Header);
    draft.fill_token(TOKEN, token.filter(|_| in_header))?;
    if draft.options().is_as_is() {
        return Ok(());
    }
    draft.tidy_target(Plus::Escape)?;
    draft.require_single(DATE)?;
    if in_header && !body.is_empty() {
        // Or the HTTP client would add its own, after signing.
        draft.fill_constant("content-type", "application/octet-stream");
    }
    md5::fill(draft, in_header && matches!(body, Body::Md5(_)))
}

/// The token to add to a URL: none as is, or if the caller sends one in a header.
pub fn token_for_url<'a>(draft: &Draft<'_>, token: Option<&'a str>) -> Option<&'a [u8]> {
    token
        .filter(|_| !draft.options().is_as_is() && draft.header(TOKEN).is_none())
        .map(str::as_bytes)
}
