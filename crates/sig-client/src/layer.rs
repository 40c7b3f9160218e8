use std::mem;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::Body as HttpBody;
use http_body_util::{BodyExt, Either, Full};
use sig_core::http::Request;
use sig_core::{Body, Malformed};
use tower::{Layer, Service};

use crate::{BoxError, ClientSigner, Error};

/// A body that may be longer than this is not read into memory.
const BUFFER_LIMIT: u64 = 16 << 20;

/// The body that the inner service gets: the caller's own, or its bytes if the scheme had to read
/// them.
pub type SignedBody<B> = Either<B, Full<Bytes>>;

/// A service that signs each request and passes it on. [`ClientSigner`] is its layer.
///
/// A streamed body's digest goes in the request's extensions, as a [`Body`].
#[derive(Clone, Debug)]
pub struct SignService<S> {
    signer: ClientSigner,
    inner: S,
}

impl<S> Layer<S> for ClientSigner {
    type Service = SignService<S>;

    fn layer(&self, inner: S) -> SignService<S> {
        SignService { signer: self.clone(), inner }
    }
}

impl<S, B> Service<Request<B>> for SignService<S>
where
    S: Service<Request<SignedBody<B>>, Error: Into<BoxError>, Future: Send>
        + Clone
        + Send
        + 'static,
    B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = Pin<Box<dyn Future<Output = Result<S::Response, BoxError>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(context).map_err(Into::into)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        // The service that was polled is the one that is ready, so it goes and its clone stays.
        let clone = self.clone();
        let Self { signer, mut inner } = mem::replace(self, clone);
        Box::pin(async move {
            let request = sign(&signer, request).await?;
            inner.call(request).await.map_err(Into::into)
        })
    }
}

async fn sign<B>(
    signer: &ClientSigner,
    request: Request<B>,
) -> Result<Request<SignedBody<B>>, BoxError>
where
    B: HttpBody<Data = Bytes, Error: Into<BoxError>>,
{
    let key = signer.await_key().await?;
    let (parts, body) = request.into_parts();
    let digest = parts.extensions.get().copied().unwrap_or(Body::Streamed);
    let mut head =
        Request::from_parts(parts, if body.is_end_stream() { Body::EMPTY } else { digest });
    let is_short = body.size_hint().upper().is_some_and(|length| length <= BUFFER_LIMIT);
    match signer.sign_with_key(key, &mut head) {
        Ok(()) => return Ok(head.map(|_| Either::Left(body))),
        Err(Error::Sign(sig_core::Error::Malformed(Malformed::BodyNeeded(_)))) if is_short => {}
        Err(error) => return Err(error.into()),
    }
    let bytes = body.collect().await.map_err(Into::into)?.to_bytes();
    let mut whole = head.map(|_| bytes);
    // The key may have run out while the body came in.
    signer.sign_with_key(signer.await_key().await?, &mut whole)?;
    Ok(whole.map(|bytes| Either::Right(Full::new(bytes))))
}
