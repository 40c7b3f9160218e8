//! The way of one request: check its head, read its body if need be, verify it, record its nonce.

use std::future::poll_fn;
use std::mem;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use http_body::Body as HttpBody;
use http_body_util::BodyExt;
use sig_core::http::header::{CONNECTION, CONTENT_LENGTH, EXPECT};
use sig_core::http::request::Parts;
use sig_core::http::{HeaderValue, Method, Request, Response, Version};
use sig_core::{Body, Claim, Credentials, Malformed, NonceStore, Rejection, Verified, Verify};
use tokio::time::{sleep, timeout};

use crate::body::Source;
use crate::budget::{Budget, Standing};
use crate::buffer::{Buffer, declared_length};
use crate::drain::Drains;
use crate::lanes::Lanes;
use crate::{BoxError, KeyLookup, Refusal, RefusalCause, VerifiedBody};

/// A form could otherwise send megabytes to the key look-up.
const LONGEST_KEY_ID: usize = 1024;

type Reply = Response<Bytes>;
type Admitted = (Verified, VerifiedBody);

#[derive(Clone)]
pub struct Settings {
    pub verifier: Arc<dyn Verify>,
    pub respond: Arc<dyn Fn(&Refusal<'_>) -> Reply + Send + Sync>,
    pub clock: Arc<dyn Fn() -> SystemTime + Send + Sync>,
    pub body_timeout: Duration,
    pub backend_timeout: Duration,
    pub keeps_trailers: bool,
    pub budget: Arc<Budget>,
    pub lanes: Lanes,
    pub drains: Drains,
}

pub struct Guard<K, N> {
    pub settings: Settings,
    pub keys: Arc<K>,
    pub nonces: Arc<N>,
}

/// The key that a head named, so that it is looked up only once.
struct HeadKey {
    scheme: &'static str,
    credentials: Credentials,
    standing: Standing,
}

impl<K: KeyLookup, N: NonceStore + 'static> Guard<K, N> {
    /// The body for the handler, with [`Verified`] put into `parts`, or the reply for the client.
    pub async fn admit<B>(
        self: &Arc<Self>,
        parts: &mut Parts,
        body: B,
    ) -> Result<VerifiedBody, Reply>
    where
        B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        let (verified, body) = if body.is_end_stream() {
            (self.verify(parts, Body::EMPTY, None).await?, VerifiedBody::empty())
        } else {
            let body = body.map_err(Into::into).boxed_unsync();
            // Boxed, so that a request without a body does not carry their state.
            match self.settings.verifier.buffer_limit(parts) {
                Some(limit) => Box::pin(self.admit_buffered(parts, body, limit)).await?,
                None => Box::pin(self.admit_streamed(parts, body)).await?,
            }
        };
        parts.extensions.insert(verified);
        Ok(body)
    }

    async fn admit_streamed(&self, parts: &Parts, body: Source) -> Result<Admitted, Reply> {
        match self.verify(parts, Body::Streamed, None).await {
            Ok(verified) => {
                let check = verified.body_check();
                Ok((verified, VerifiedBody::streamed(body, check, self.settings.keeps_trailers)))
            }
            Err(reply) => Err(self.abandon(parts, body, reply)),
        }
    }

    async fn admit_buffered(
        self: &Arc<Self>,
        parts: &mut Parts,
        mut body: Source,
        limit: usize,
    ) -> Result<Admitted, Reply> {
        let refuse = |cause| self.refuse(cause, parts, Body::Streamed, None, None);
        let head = match declared_length(&body, limit) {
            Ok(_) => self.check_head(parts).await,
            Err(rejection) => Err(refuse(rejection.into())),
        };
        let key = match head {
            Ok(key) => key,
            Err(reply) => return Err(self.abandon(parts, body, reply)),
        };

        let standing = key.as_ref().map_or(Standing::Unproven, |key| key.standing);
        let charge = self.settings.budget.open(standing, limit);
        let reading = Buffer::read(parts, &mut body, limit, charge);
        let mut buffer = match timeout(self.settings.body_timeout, reading).await {
            Ok(Ok(buffer)) => buffer,
            Ok(Err(cause @ RefusalCause::UnreadableBody(_))) => return Err(refuse(cause)),
            Ok(Err(cause)) => return Err(self.abandon(parts, body, refuse(cause))),
            Err(elapsed) => return Err(refuse(RefusalCause::UnreadableBody(elapsed.into()))),
        };

        // The head goes along to another thread, and comes back.
        let head = mem::replace(parts, Request::new(()).into_parts().0);
        let (guard, size) = (self.clone(), buffer.size());
        let verifying = async move {
            let bytes = buffer.take_bytes();
            let verified = guard.verify(&head, Body::Bytes(&bytes), key).await?;
            let trailers = buffer.trailers.filter(|_| guard.settings.keeps_trailers);
            Ok((head, (verified, VerifiedBody::buffered(bytes, buffer.charge, trailers))))
        };
        let outcome: Result<_, Reply> = self.settings.lanes.run(size, verifying).await;
        let (head, admitted) = outcome?;
        *parts = head;
        Ok(admitted)
    }

    /// Checks all that can be checked without the body. A form may tell nothing until it is read.
    async fn check_head(&self, parts: &Parts) -> Result<Option<HeadKey>, Reply> {
        let (claim, standing) = match self.read_head(parts) {
            Ok(Some(read)) => read,
            Ok(None) => return Ok(None),
            Err(rejection) => {
                return Err(self.refuse(rejection.into(), parts, Body::Streamed, None, None));
            }
        };
        let refuse = |cause, key| self.refuse(cause, parts, Body::Streamed, Some(&claim), key);
        let credentials = self.find_key(&claim).await.map_err(|cause| refuse(cause, None))?;
        let now = (self.settings.clock)();
        let outcome = match standing {
            Standing::Proven => claim.verify(&credentials, now).map(drop),
            _ => claim.check_time(now),
        };
        outcome.map_err(|rejection| refuse(rejection.into(), Some(&credentials)))?;
        Ok(Some(HeadKey { scheme: claim.scheme(), credentials, standing }))
    }

    /// What the head claims, and its standing if that holds. Where the signature needs the body, a
    /// stand-in for that still yields the key id and the time.
    fn read_head<'a>(&self, parts: &'a Parts) -> Result<Option<(Claim<'a>, Standing)>, Rejection> {
        let verifier = &self.settings.verifier;
        for (body, standing) in
            [(Body::Streamed, Standing::Proven), (Body::Sha256([0; 32]), Standing::Unproven)]
        {
            match verifier.read(parts, body) {
                Ok(claim) => return Ok(Some((claim, standing))),
                Err(Rejection::Unsigned | Rejection::Malformed(Malformed::BodyNeeded(_))) => {}
                Err(rejection) => return Err(rejection),
            }
        }
        // What is missing here may be in the form.
        Ok(verifier.read(parts, Body::EMPTY).ok().map(|claim| (claim, Standing::Unproven)))
    }

    async fn verify(
        &self,
        parts: &Parts,
        body: Body<'_>,
        head_key: Option<HeadKey>,
    ) -> Result<Verified, Reply> {
        let claim = self.settings.verifier.read(parts, body);
        let claim =
            claim.map_err(|rejection| self.refuse(rejection.into(), parts, body, None, None))?;
        let refuse = |cause, key| self.refuse(cause, parts, body, Some(&claim), key);
        let is_claimed = |key: &HeadKey| {
            (key.scheme, key.credentials.key_id()) == (claim.scheme(), claim.key_id())
        };
        let credentials = match head_key.filter(is_claimed) {
            Some(key) => key.credentials,
            None => self.find_key(&claim).await.map_err(|cause| refuse(cause, None))?,
        };
        self.prove(&claim, &credentials).await.map_err(|cause| refuse(cause, Some(&credentials)))
    }

    async fn find_key(&self, claim: &Claim<'_>) -> Result<Credentials, RefusalCause> {
        if claim.key_id().len() > LONGEST_KEY_ID {
            return Err(Rejection::UnknownKey.into());
        }
        let finding = pin!(self.keys.find(claim.scheme(), claim.key_id()));
        let found =
            self.in_time("the key look-up", finding).await?.map_err(RefusalCause::Unavailable)?;
        Ok(found.filter(|key| key.key_id() == claim.key_id()).ok_or(Rejection::UnknownKey)?)
    }

    async fn prove(
        &self,
        claim: &Claim<'_>,
        credentials: &Credentials,
    ) -> Result<Verified, RefusalCause> {
        let now = (self.settings.clock)();
        let verified = claim.verify(credentials, now)?;
        self.in_time("the nonce store", pin!(self.nonces.record(&verified, now))).await??;
        Ok(verified)
    }

    /// Most backends answer at once, so the timer is made only for one that does not.
    fn in_time<T>(
        &self,
        backend: &'static str,
        mut work: Pin<&mut impl Future<Output = T>>,
    ) -> impl Future<Output = Result<T, RefusalCause>> {
        let (patience, mut timer) = (self.settings.backend_timeout, None);
        poll_fn(move |context| {
            if let Poll::Ready(output) = work.as_mut().poll(context) {
                return Poll::Ready(Ok(output));
            }
            let timer = timer.get_or_insert_with(|| Box::pin(sleep(patience)));
            let too_slow =
                |()| Err(RefusalCause::Unavailable(format!("{backend} timed out").into()));
            timer.as_mut().poll(context).map(too_slow)
        })
    }

    fn refuse<'a>(
        &self,
        cause: RefusalCause,
        parts: &'a Parts,
        body: Body<'a>,
        claim: Option<&'a Claim<'a>>,
        credentials: Option<&'a Credentials>,
    ) -> Reply {
        let scheme =
            claim.map(Claim::scheme).or_else(|| self.settings.verifier.recognize(parts, body));
        match cause {
            RefusalCause::Unavailable(_) => {
                tracing::warn!(scheme, %cause, "a request could not be judged")
            }
            _ => tracing::debug!(scheme, %cause, "a request was refused"),
        }
        let refusal = Refusal { cause, scheme, parts, body, claim, credentials };
        let mut reply = (self.settings.respond)(&refusal);
        // Over HTTP/2 hyper would send the body, which is a protocol error.
        if parts.method == Method::HEAD {
            let length = mem::take(reply.body_mut()).len();
            reply.headers_mut().entry(CONTENT_LENGTH).or_insert(length.into());
        }
        reply
    }

    /// Sees to it that `reply` reaches a client that may still be sending `body`.
    fn abandon(&self, parts: &Parts, body: Source, mut reply: Reply) -> Reply {
        // A client that waits for `100 Continue` sends no body, so its next request would pass for it.
        if parts.version < Version::HTTP_2 && parts.headers.contains_key(EXPECT) {
            reply.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        self.settings.drains.start(body, self.settings.body_timeout);
        reply
    }
}
