//! Answers a request that the layer let through.

use std::convert::Infallible;

use bytes::Bytes;
use http_body_util::{BodyExt, Full};
use sig_core::http::{Request, Response};
use sig_core::{Body, Policy, Rejection, Verified};
use sig_server::{BoxError, RefusalCause, VerifiedBody};

use super::exchange::Exchange;
use super::log::log;
use crate::dialect::Dialect;
use crate::schemes::dialect;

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

/// Reads to the end, which is where a wrong digest shows, and keeps the first `kept` bytes.
async fn read(mut body: VerifiedBody, kept: usize) -> Result<Vec<u8>, BoxError> {
    let mut start = Vec::new();
    while let Some(frame) = body.frame().await {
        let data = frame?.into_data().unwrap_or_default();
        start.extend_from_slice(&data[..data.len().min(kept - start.len())]);
    }
    Ok(start)
}
