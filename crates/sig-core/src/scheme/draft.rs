use std::borrow::Cow;
use std::fmt;

use http::header::CONTENT_LENGTH;
use http::{HeaderMap, HeaderName, HeaderValue, Method, Uri};
use sig_canon::Query;
use sig_encode::{Buffer, Plus, tidy_path, tidy_query};

use super::head;
use super::lines::Lines;
use super::new_url::NewUrl;
use super::{Changes, signing_nonce};
use crate::{Body, Error, Malformed, Options, Part, Steps};

/// A request that is being signed. It shows the request with the changes noted so far, and these
/// reach the real request only if the signer succeeds.
///
/// Header names are the scheme's own constants, in lower case. Any other name is a bug, and panics.
pub struct Draft<'a> {
    method: &'a Method,
    uri: &'a Uri,
    /// The caller's headers that no change has replaced.
    kept: Lines<'a>,
    pub(super) original: &'a HeaderMap,
    body: Body<'a>,
    options: &'a Options<'a>,
    pub(super) changes: &'a mut Changes,
    pub(super) steps: Option<&'a mut Steps>,
}

impl<'a> Draft<'a> {
    /// The method.
    #[inline]
    pub fn method(&self) -> &'a Method {
        self.method
    }

    /// The URI as the caller gave it.
    #[inline]
    pub fn original_uri(&self) -> &'a Uri {
        self.uri
    }

    /// The URI as it will be sent.
    #[inline]
    pub fn uri(&self) -> &Uri {
        self.changes.url.as_ref().and_then(|url| url.uri().ok()).unwrap_or(self.uri)
    }

    /// Adds the parameters of the query, as it will be sent, to `query`.
    #[inline]
    pub fn read_query<'q>(&'q self, query: &mut Query<'q>) -> Result<(), Error> {
        Ok(query.read(self.uri().query().unwrap_or_default().as_bytes(), usize::MAX)?)
    }

    /// The body as the caller gave it.
    #[inline]
    pub fn body(&self) -> Body<'a> {
        self.body
    }

    /// The caller's options.
    #[inline]
    pub fn options(&self) -> &'a Options<'a> {
        self.options
    }

    /// The headers as they will be sent, with lower-case names. `host` falls back on the URI.
    #[inline]
    pub fn headers(&self) -> impl Iterator<Item = (&str, &[u8])> + Clone {
        self.kept.all().iter().copied().chain(self.changes.new_headers())
    }

    /// The first value of the header `name`, trimmed.
    #[inline]
    pub fn header(&self, name: &str) -> Option<&[u8]> {
        self.kept.find(name).or_else(|| self.changes.header(name))
    }

    /// Whether the header `name` is still the caller's own. One that the signer made needs no check.
    #[inline]
    pub fn is_given(&self, name: &str) -> bool {
        self.kept.contains(name)
    }

    /// Fails if the caller gave the header `name` more than once.
    #[inline]
    pub fn require_single(&self, name: &str) -> Result<(), Error> {
        Ok(head::check_single(self.original, name)?)
    }

    /// Sets the header `name`.
    pub fn set_header(&mut self, name: &'static str, value: &[u8]) -> Result<(), Error> {
        self.change(HeaderName::from_static(name), Some(header_value(name, value, false)?));
        Ok(())
    }

    /// Sets the header `name` to what `value` returns, unless the request has one.
    pub fn fill_header<const N: usize>(
        &mut self,
        name: &'static str,
        value: impl FnOnce() -> Result<Buffer<N>, Error>,
    ) -> Result<(), Error> {
        if self.has_header(name) { Ok(()) } else { self.set_header(name, &value()?) }
    }

    /// [`fill_header`](Self::fill_header), for a name that was checked when it was compiled.
    #[inline]
    pub fn fill_named_header<const N: usize>(
        &mut self,
        name: HeaderName,
        value: impl FnOnce() -> Result<Buffer<N>, Error>,
    ) -> Result<(), Error> {
        if !self.has_header(name.as_str()) {
            let value = header_value(name.as_str(), &value()?, false)?;
            self.add(name, value);
        }
        Ok(())
    }

    /// Sets the header `name` to a constant, unless the request has one.
    #[inline]
    pub fn fill_constant(&mut self, name: &'static str, value: &'static str) {
        if !self.has_header(name) {
            self.add(HeaderName::from_static(name), HeaderValue::from_static(value));
        }
    }

    /// [`fill_constant`](Self::fill_constant), for a name that was checked when it was compiled.
    #[inline]
    pub fn fill_named_constant(&mut self, name: HeaderName, value: &'static str) {
        if !self.has_header(name.as_str()) {
            self.add(name, HeaderValue::from_static(value));
        }
    }

    /// Puts a nonce in the header `name`, unless the request has one.
    pub fn fill_nonce(&mut self, name: &'static str) -> Result<(), Error> {
        self.fill_named_nonce(HeaderName::from_static(name))
    }

    /// [`fill_nonce`](Self::fill_nonce), for a name that was checked when it was compiled.
    #[inline]
    pub fn fill_named_nonce(&mut self, name: HeaderName) -> Result<(), Error> {
        if self.header(name.as_str()).is_some_and(<[u8]>::is_empty) {
            let rule = "at least one character long";
            return Err(Malformed::Invalid(Part::header(name.as_str()), rule).into());
        }
        let options = self.options;
        self.fill_named_header(name, || signing_nonce(options))
    }

    /// Puts `token` in the header `name`, unless the request has one or is signed as is. Whichever
    /// is there is marked sensitive.
    #[inline]
    pub fn fill_token(&mut self, name: &'static str, token: Option<&str>) -> Result<(), Error> {
        let fresh = token.filter(|_| !self.options.is_as_is()).map(str::as_bytes);
        let Some(token) = self.header(name).or(fresh) else { return Ok(()) };
        let value = header_value(name, token, true)?;
        if let Err(repeated) = self.require_single(name) {
            return if self.options.is_as_is() { Ok(()) } else { Err(repeated) };
        }
        self.change(HeaderName::from_static(name), Some(value));
        Ok(())
    }

    /// Removes the header `name`, and says whether there was one.
    #[inline]
    pub fn remove_header(&mut self, name: &'static str) -> bool {
        let present = self.has_header(name);
        if present {
            self.change(HeaderName::from_static(name), None);
        }
        present
    }

    /// Removes an old Authorization header. If there was one this is a retry, and unless the
    /// request is signed as is, the `stale` headers go too. Returns whether they did.
    #[inline]
    pub fn remove_authorization(&mut self, stale: &[&'static str]) -> bool {
        let renews = self.remove_header("authorization") && !self.options.is_as_is();
        if renews {
            for name in stale {
                self.remove_header(name);
            }
        }
        renews
    }

    /// Sets the Authorization header, marked sensitive.
    #[inline]
    pub fn set_authorization(&mut self, value: &[u8]) -> Result<(), Error> {
        self.changes.authorization = Some(header_value("authorization", value, true)?);
        Ok(())
    }

    /// Rewrites the path and query where they could be sent or read in two ways.
    #[inline]
    pub fn tidy_target(&mut self, plus: Plus) -> Result<(), Error> {
        let uri = self.uri();
        match (tidy_path(uri.path(), plus), tidy_query(uri.query().unwrap_or_default())) {
            (Cow::Borrowed(_), Cow::Borrowed(_)) => Ok(()),
            (path, query) => self.set_url(NewUrl::new(uri, &path, query.as_bytes())?),
        }
    }

    /// Replaces the query. An empty one leaves no `?`.
    pub fn set_query(&mut self, query: &[u8]) -> Result<(), Error> {
        self.set_url(NewUrl::new(self.uri(), self.uri().path(), query)?)
    }

    /// Replaces the body. Content-Length follows it, and a Content-MD5 of the old body goes.
    pub fn set_body(&mut self, body: Vec<u8>) {
        if self.has_header("content-length") {
            self.change(CONTENT_LENGTH, Some(body.len().into()));
        }
        self.remove_header("content-md5");
        self.changes.body = Some(body);
    }

    #[inline]
    pub(crate) fn run(
        (method, uri, original): (&Method, &Uri, &HeaderMap),
        body: Body<'_>,
        options: &Options<'_>,
        changes: &mut Changes,
        steps: Option<&mut Steps>,
        sign: impl FnOnce(&mut Draft<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !options.is_as_is() {
            head::check(method, original)?;
        }
        let kept = Lines::new();
        let mut draft = Draft { method, uri, kept, original, body, options, changes, steps };
        head::list_headers(&mut draft.kept, uri, original);
        sign(&mut draft)
    }

    #[inline]
    fn has_header(&self, name: &str) -> bool {
        self.is_given(name) || self.changes.new_headers().any(|line| line.0 == name)
    }

    fn set_url(&mut self, url: NewUrl) -> Result<(), Error> {
        url.uri()?;
        self.changes.url = Some(url);
        Ok(())
    }

    /// Sets a header that is known not to be there.
    #[inline]
    fn add(&mut self, name: HeaderName, value: HeaderValue) {
        self.changes.headers.push((name, Some(value)));
    }

    pub(super) fn change(&mut self, name: HeaderName, value: Option<HeaderValue>) {
        self.kept.remove(name.as_str());
        self.changes.headers.retain(|(changed, _)| *changed != name);
        self.changes.headers.push((name, value));
    }
}

#[inline]
pub(super) fn header_value(
    name: &str,
    value: &[u8],
    sensitive: bool,
) -> Result<HeaderValue, Malformed> {
    let invalid = |_| Malformed::Invalid(Part::header(name), "free of control characters");
    let mut value = HeaderValue::from_bytes(value).map_err(invalid)?;
    value.set_sensitive(sensitive);
    Ok(value)
}

impl fmt::Debug for Draft<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Draft").field("method", self.method).finish_non_exhaustive()
    }
}
