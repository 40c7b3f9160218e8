//! The way of one request: read its body if need be, verify it, record its nonce.

use std::mem;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use http_body::{Body as HttpBody, Frame};
use http_body_util::BodyExt;
use sig_core::http::header::CONTENT_LENGTH;
use sig_core::http::request::Parts;
use sig_core::http::{Method, Request, Response};
use sig_core::{
    Body, Claim, Credentials, Limit, Malformed, NonceStore, Rejection, Verified, Verify,
};
use tokio::time::timeout;

use crate::{BoxError, KeyLookup, Refusal, RefusalCause, VerifiedBody};

type Respond = dyn Fn(&Refusal<'_>) -> Response<Bytes> + Send + Sync;

/// A body, and its trailers.
type Buffered = (Bytes, Option<Frame<Bytes>>);

#[derive(Clone)]
pub struct Settings {
    pub verifier: Arc<dyn Verify>,
    pub respond: Arc<Respond>,
    pub clock: Arc<dyn Fn() -> SystemTime + Send + Sync>,
    pub body_timeout: Duration,
    pub backend_timeout: Duration,
}

pub struct Guard<K, N> {
    pub settings: Settings,
    pub keys: Arc<K>,
    pub nonces: Arc<N>,
}

impl<K: KeyLookup, N: NonceStore> Guard<K, N> {
    /// The request for the handler, or the reply for the client.
    pub async fn admit<B>(
        &self,
        request: Request<B>,
    ) -> Result<Request<VerifiedBody>, Response<Bytes>>
    where
        B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        let (mut parts, body) = request.into_parts();
        let (verified, body) = if body.is_end_stream() {
            (self.verify(&parts, Body::EMPTY).await?, VerifiedBody::buffered(Bytes::new(), None))
        } else if let Some(limit) = self.settings.verifier.buffer_limit(&parts) {
            let reading = self.read_body(&parts, body, limit).await;
            let (bytes, trailers) =
                reading.map_err(|cause| self.refuse(cause, &parts, Body::Streamed, None, None))?;
            (
                self.verify(&parts, Body::Bytes(&bytes)).await?,
                VerifiedBody::buffered(bytes, trailers),
            )
        } else {
            let verified = self.verify(&parts, Body::Streamed).await?;
            let body = VerifiedBody::streamed(body, verified.body_check());
            (verified, body)
        };
        parts.extensions.insert(verified);
        Ok(Request::from_parts(parts, body))
    }

    async fn read_body<B>(
        &self,
        parts: &Parts,
        body: B,
        limit: usize,
    ) -> Result<Buffered, RefusalCause>
    where
        B: HttpBody<Data = Bytes, Error: Into<BoxError>>,
    {
        // No memory goes to a request that its head alone condemns.
        match self.settings.verifier.read(parts, Body::Streamed) {
            Ok(_) | Err(Rejection::Unsigned | Rejection::Malformed(Malformed::BodyNeeded(_))) => {}
            Err(rejection) => return Err(rejection.into()),
        }
        let reading = timeout(self.settings.body_timeout, buffer(body, limit)).await;
        reading.map_err(|elapsed| RefusalCause::UnreadableBody(elapsed.into()))?
    }

    async fn verify(&self, parts: &Parts, body: Body<'_>) -> Result<Verified, Response<Bytes>> {
        let claim = self.settings.verifier.read(parts, body);
        let claim =
            claim.map_err(|rejection| self.refuse(rejection.into(), parts, body, None, None))?;
        let refuse =
            |cause, credentials| self.refuse(cause, parts, body, Some(&claim), credentials);
        let credentials = self.find_key(&claim).await.map_err(|cause| refuse(cause, None))?;
        self.prove(&claim, &credentials).await.map_err(|cause| refuse(cause, Some(&credentials)))
    }

    async fn find_key(&self, claim: &Claim<'_>) -> Result<Credentials, RefusalCause> {
        let finding = self.keys.find(claim.scheme(), claim.key_id());
        let found =
            self.in_time("the key look-up", finding).await?.map_err(RefusalCause::Unavailable)?;
        Ok(found.ok_or(Rejection::UnknownKey)?)
    }

    async fn prove(
        &self,
        claim: &Claim<'_>,
        credentials: &Credentials,
    ) -> Result<Verified, RefusalCause> {
        let now = (self.settings.clock)();
        let verified = claim.verify(credentials, now)?;
        self.in_time("the nonce store", self.nonces.record(&verified, now)).await??;
        Ok(verified)
    }

    async fn in_time<T>(
        &self,
        backend: &str,
        work: impl Future<Output = T>,
    ) -> Result<T, RefusalCause> {
        let too_slow = |_| RefusalCause::Unavailable(format!("{backend} timed out").into());
        timeout(self.settings.backend_timeout, work).await.map_err(too_slow)
    }

    fn refuse<'a>(
        &self,
        cause: RefusalCause,
        parts: &'a Parts,
        body: Body<'a>,
        claim: Option<&'a Claim<'a>>,
        credentials: Option<&'a Credentials>,
    ) -> Response<Bytes> {
        let scheme =
            claim.map(Claim::scheme).or_else(|| self.settings.verifier.recognize(parts, body));
        match cause {
            RefusalCause::Unavailable(_) => {
                tracing::warn!(scheme, %cause, "a request could not be judged")
            }
            _ => tracing::debug!(scheme, %cause, "a request was refused"),
        }
        let refusal = Refusal { cause, scheme, parts, body, claim, credentials };
        let mut response = (self.settings.respond)(&refusal);
        // Over HTTP/2 hyper would send the body, which is a protocol error.
        if parts.method == Method::HEAD {
            let length = mem::take(response.body_mut()).len();
            response.headers_mut().entry(CONTENT_LENGTH).or_insert(length.into());
        }
        response
    }
}

async fn buffer<B>(body: B, limit: usize) -> Result<Buffered, RefusalCause>
where
    B: HttpBody<Data = Bytes, Error: Into<BoxError>>,
{
    let too_large = Rejection::TooLarge(Limit::Body(limit));
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large.into());
    }
    // Copied as it comes, since a list of tiny frames would take many times the limit.
    let (mut body, mut bytes) = (pin!(body), Vec::new());
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|error| RefusalCause::UnreadableBody(error.into()))?;
        let data = match frame.into_data() {
            Ok(data) => data,
            Err(trailers) => return Ok((bytes.into(), Some(trailers))),
        };
        if data.len() > limit - bytes.len() {
            return Err(too_large.into());
        }
        bytes.extend_from_slice(&data);
    }
    Ok((bytes.into(), None))
}
