use reqwest::Url;
use sig_core::http::{HeaderMap, Method, Request};
use sig_core::{Body, Credentials, Payload};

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
                let body = match request.body() {
                    Some(_) if digest != Body::Streamed => digest,
                    Some(body) => body.as_bytes().map_or(digest, Body::Bytes),
                    None => Body::EMPTY,
                };
                let signed =
                    self.sign_copy(key, request.method(), request.url(), request.headers(), body)?;
                *request.url_mut() = signed.url;
                *request.headers_mut() = signed.headers;
                if let Some(form) = signed.form {
                    *request.body_mut() = Some(form.into());
                }
                Ok(())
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

struct Signed {
    url: Url,
    headers: HeaderMap,
    form: Option<Vec<u8>>,
}

/// Lends a body to the signer without copying it, and takes a rewritten form back.
enum Lent<'a> {
    Original(Body<'a>),
    Rewritten(Vec<u8>),
}

impl Payload for Lent<'_> {
    fn as_body(&self) -> Body<'_> {
        match self {
            Self::Original(body) => *body,
            Self::Rewritten(form) => Body::Bytes(form),
        }
    }

    fn from_bytes(form: Vec<u8>) -> Option<Self> {
        Some(Self::Rewritten(form))
    }
}

impl ClientSigner {
    fn sign_copy(
        &self,
        key: Credentials,
        method: &Method,
        url: &Url,
        headers: &HeaderMap,
        body: Body<'_>,
    ) -> Result<Signed, Error> {
        let mut request = Request::new(Lent::Original(body));
        *request.method_mut() = method.clone();
        *request.uri_mut() = url.as_str().parse().map_err(|_| Error::Url)?;
        *request.headers_mut() = headers.clone();
        self.sign_with_key(key, &mut request)?;

        let (parts, body) = request.into_parts();
        let signed_url = parts.uri.to_string();
        let url = Url::parse(&signed_url)
            .ok()
            .filter(|url| url.as_str() == signed_url)
            .ok_or(Error::Url)?;
        let form = if let Lent::Rewritten(form) = body { Some(form) } else { None };
        Ok(Signed { url, headers: parts.headers, form })
    }
}
