use std::borrow::Cow;

use reqwest::Url;
use sig_core::scheme::Changes;
use sig_core::{Body, Credentials};

use crate::{ClientSigner, Error};

/// reqwest's two request types have the same methods, and no trait for them.
macro_rules! sign_methods {
    ($request:ty, $sign:ident, $sign_streamed:ident, $sign_with_key:ident) => {
        impl ClientSigner {
            /// Signs a request just before it is executed.
            pub fn $sign(&self, request: &mut $request) -> Result<(), Error> {
                self.$sign_streamed(request, Body::Streamed)
            }

            /// Signs a request whose body, a stream or not, has this digest.
            pub fn $sign_streamed(
                &self,
                request: &mut $request,
                digest: Body<'_>,
            ) -> Result<(), Error> {
                self.$sign_with_key(self.key()?, request, digest)
            }

            pub(crate) fn $sign_with_key(
                &self,
                key: Credentials,
                request: &mut $request,
                digest: Body<'_>,
            ) -> Result<(), Error> {
                self.with_signer(&key, |signer, options| {
                    let body = match request.body() {
                        Some(_) if digest != Body::Streamed => digest,
                        Some(body) => body.as_bytes().map_or(digest, Body::Bytes),
                        None => Body::EMPTY,
                    };
                    let uri = request.url().as_str().parse().map_err(|_| Error::Url)?;
                    let head = (request.method(), &uri, request.headers());
                    let mut changes =
                        Changes::of(head, body, options, |draft| signer.draft_signature(draft))?;

                    let url = changes.take_url().map(|text| signed_url(request.url(), &text));
                    let url = url.transpose()?;
                    changes.apply_headers(request.headers_mut())?;
                    if let Some(url) = url {
                        *request.url_mut() = url;
                    }
                    if let Some(form) = changes.take_body() {
                        *request.body_mut() = Some(form.into());
                    }
                    Ok(())
                })
            }
        }
    };
}

sign_methods!(reqwest::Request, sign, sign_streamed, sign_reqwest);
#[cfg(feature = "reqwest-blocking")]
sign_methods!(
    reqwest::blocking::Request,
    sign_blocking,
    sign_blocking_streamed,
    sign_reqwest_blocking
);

/// `text` as a URL, provided that the client would send it just so.
fn signed_url(old: &Url, text: &str) -> Result<Url, Error> {
    let is_text = |url: &Url| url.as_str() == text;
    let url = with_query_of(old, text).filter(is_text);
    url.or_else(|| Url::parse(text).ok().filter(is_text)).ok_or(Error::Url)
}

/// `old` with the query of `text`, which is mostly all that is new.
fn with_query_of(old: &Url, text: &str) -> Option<Url> {
    let (_, query) = text.split_once('?')?;
    // `set_query` walks its text twice. Given as the encoding of a placeholder, it is walked once.
    let encoding: &dyn Fn(&str) -> Cow<'_, [u8]> = &|_| Cow::Owned(query.into());
    Url::options().base_url(Some(old)).encoding_override(Some(encoding)).parse("?_").ok()
}
