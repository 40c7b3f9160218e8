use std::fmt::Debug;
use std::sync::Arc;

use http::Request;
use http::request::Parts;

use crate::scheme::{Draft, Edits};
use crate::{Body, Error, Options, Payload, Steps};

/// Signs requests. Every scheme's `Signer` implements it.
///
/// Missing fields are filled in, and the caller's own are kept. A request that already carries a
/// signature is a retry: its signature, time, nonce, key id and token are replaced. On error the
/// request is unchanged.
pub trait Sign: Debug + Send + Sync {
    /// Signs `request` now, with a fresh nonce.
    fn sign<B: Payload>(&self, request: &mut Request<B>) -> Result<(), Error>
    where
        Self: Sized,
    {
        self.sign_with(request, &Options::new())
    }

    /// Signs `request` with a given time or nonce, or as it is.
    fn sign_with<B: Payload>(
        &self,
        request: &mut Request<B>,
        options: &Options<'_>,
    ) -> Result<(), Error>
    where
        Self: Sized,
    {
        sign_request(self, request, options, None)
    }

    /// Signs `request`, and returns every intermediate string.
    fn sign_with_steps<B: Payload>(
        &self,
        request: &mut Request<B>,
        options: &Options<'_>,
    ) -> Result<Steps, Error>
    where
        Self: Sized,
    {
        let mut steps = Steps::default();
        sign_request(self, request, options, Some(&mut steps))?;
        Ok(steps)
    }

    /// Signs a request whose body is held elsewhere, or is known only by its digest.
    fn sign_parts(
        &self,
        parts: &mut Parts,
        body: Body<'_>,
        options: &Options<'_>,
    ) -> Result<(), Error> {
        let mut edits = Edits::new();
        let head = (&parts.method, &parts.uri, &parts.headers);
        Draft::run(self, head, body, options, &mut edits, None)?;
        if edits.body.is_some() {
            return Err(Error::BodyNotReplaceable);
        }
        edits.apply_headers(&mut parts.headers)?;
        edits.apply_uri(&mut parts.uri);
        Ok(())
    }

    /// The one method that a scheme implements: reads the request from `draft` and notes its
    /// changes there.
    fn draft_signature(&self, draft: &mut Draft<'_>) -> Result<(), Error>;
}

fn sign_request<B: Payload>(
    signer: &impl Sign,
    request: &mut Request<B>,
    options: &Options<'_>,
    steps: Option<&mut Steps>,
) -> Result<(), Error> {
    let mut edits = Edits::new();
    let head = (request.method(), request.uri(), request.headers());
    Draft::run(signer, head, request.body().as_body(), options, &mut edits, steps)?;
    let new_body =
        edits.body.take().map(|bytes| B::from_bytes(bytes).ok_or(Error::BodyNotReplaceable));
    let new_body = new_body.transpose()?;
    edits.apply_headers(request.headers_mut())?;
    edits.apply_uri(request.uri_mut());
    if let Some(body) = new_body {
        *request.body_mut() = body;
    }
    Ok(())
}

macro_rules! sign_through {
    ($($pointer:ty),*) => {$(
        impl<S: Sign + ?Sized> Sign for $pointer {
            fn draft_signature(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
                (**self).draft_signature(draft)
            }
        }
    )*};
}

sign_through!(&S, Box<S>, Arc<S>);
