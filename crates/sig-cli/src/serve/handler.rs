//! Answers and logs each request.

use std::convert::Infallible;

use bytes::Bytes;
use http_body_util::{BodyExt, Full};
use sig_core::http::request::Parts;
use sig_core::http::{Request, Response};
use sig_core::{Body, Claim, Policy, Rejection, Verified};
use sig_explain::Inquiry;
use sig_server::{BoxError, Refusal, RefusalCause, VerifiedBody};

use super::Dialect;
use super::dialect::Exchange;
use crate::schemes::Scheme;
use crate::{explain, terminal};

pub async fn accept(request: Request<VerifiedBody>) -> Result<Response<Full<Bytes>>, Infallible> {
    let (parts, body) = request.into_parts();
    let verified = parts.extensions.get::<Verified>();
    let scheme = verified.map(Verified::scheme);
    // Only this dialect looks into the body, for its `Format`.
    let kept = if dialect(scheme) == Dialect::AlibabaRpc { Policy::new().body_limit() } else { 0 };
    let (verdict, response) = match read(body, kept).await {
        Ok(form) => (
            "valid".to_owned(),
            Exchange::new(dialect(scheme), &parts, Body::Bytes(&form)).success(),
        ),
        Err(error) => {
            let cause = error
                .downcast()
                .map_or_else(RefusalCause::UnreadableBody, |rejection: Box<Rejection>| {
                    (*rejection).into()
                });
            (
                format!("{}: {cause}", cause.reason()),
                Exchange::new(dialect(scheme), &parts, Body::Streamed).refusal(&cause, None),
            )
        }
    };
    log(&parts, scheme, verified.map(Verified::key_id), &response, &verdict);
    Ok(response.map(Full::new))
}

pub fn refuse(refusal: &Refusal<'_>) -> Response<Bytes> {
    let (parts, cause) = (refusal.parts(), refusal.cause());
    let is_mismatch = matches!(cause, RefusalCause::Rejected(Rejection::SignatureMismatch));
    let steps = refusal.claim().filter(|_| is_mismatch).map(Claim::steps);
    let response = Exchange::new(dialect(refusal.scheme()), parts, refusal.body())
        .refusal(cause, steps.as_ref());

    let is_explicable = matches!(
        cause.reason(),
        "signature-mismatch" | "token-mismatch" | "expired" | "not-yet-valid"
    );
    let credentials = refusal.credentials().filter(|_| is_explicable);
    let inquiry =
        credentials.map(|credentials| Inquiry::new(parts, refusal.body()).credentials(credentials));
    let diagnosis = inquiry.map(|inquiry| tokio::task::block_in_place(|| inquiry.explain()));

    // Locked, so that a diagnosis stays with its line. An unknown key id is not logged: it may be a
    // secret.
    let mut stderr = anstream::stderr().lock();
    let key_id = refusal.credentials().map(|credentials| credentials.key_id());
    log(parts, refusal.scheme(), key_id, &response, &format!("{}: {cause}", cause.reason()));
    if let Some(diagnosis) = diagnosis {
        let _ = explain::print(&mut stderr, &diagnosis);
    }
    response
}

fn dialect(scheme: Option<&str>) -> Dialect {
    scheme.and_then(Scheme::named).map_or(Dialect::Alibaba, |scheme| scheme.dialect)
}

/// Reads to the end, which is where a wrong digest shows, and keeps the first `kept` bytes.
async fn read(mut body: VerifiedBody, kept: usize) -> Result<Vec<u8>, BoxError> {
    let mut start = Vec::new();
    while let Some(frame) = body.frame().await {
        let data = frame?.into_data().unwrap_or_default();
        start.extend_from_slice(&data[..data.len().min(kept - start.len())]);
    }
    Ok(start)
}

/// The query stays out, since it may hold a token.
fn log(
    parts: &Parts,
    scheme: Option<&str>,
    key_id: Option<&str>,
    response: &Response<Bytes>,
    verdict: &str,
) {
    let (now, status) = (jiff::Timestamp::now(), response.status().as_u16());
    let (scheme, key_id) = (scheme.unwrap_or("-"), key_id.unwrap_or("-"));
    terminal::log(&format!(
        "{now:.0} {status} {} {:.200} {scheme} {key_id} {verdict}",
        parts.method,
        parts.uri.path()
    ));
}
