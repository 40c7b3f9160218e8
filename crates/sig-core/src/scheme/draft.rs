use std::borrow::Cow;
use std::fmt;

use http::header::CONTENT_LENGTH;
use http::uri::PathAndQuery;
use http::{HeaderMap, HeaderName, HeaderValue, Method, Uri};
use sig_canon::Query;
use sig_encode::{Buffer, Plus, Sink, tidy_path, tidy_query};

use super::head;
use super::lines::Lines;
use super::{Edits, signing_nonce};
use crate::policy::MAX_URI_BYTES;
use crate::{Body, Error, Malformed, Options, Part, Sign, Steps};

/// A request that is being signed. It shows the request with the changes noted so far, and these
/// reach the real request only if the signer succeeds.
///
/// Header names are the scheme's own constants, in lower case. Any other name is a bug, and panics.
pub struct Draft<'a> {
    method: &'a Method,
    uri: &'a Uri,
    /// The caller's headers that no edit has replaced.
    kept: Lines<'a>,
    original: &'a HeaderMap,
    body: Body<'a>,
    options: &'a Options<'a>,
    edits: &'a mut Edits,
    steps: Option<&'a mut Steps>,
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
        self.edits.uri.as_ref().unwrap_or(self.uri)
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
        let edited = self.edits.headers.iter();
        let edited =
            edited.filter_map(|(name, value)| Some((name.as_str(), value.as_ref()?.as_bytes())));
        self.kept.all().iter().copied().chain(edited)
    }

    /// The first value of the header `name`, trimmed.
    #[inline(always)]
    pub fn header(&self, name: &str) -> Option<&[u8]> {
        match self.kept.find(name) {
            None if !self.edits.headers.is_empty() => self.edits.header(name),
            kept => kept,
        }
    }

    /// Fails if the caller gave the header `name` more than once.
    #[inline]
    pub fn require_single(&self, name: &str) -> Result<(), Error> {
        Ok(head::check_single(self.original, name)?)
    }

    /// Sets the header `name`.
    pub fn set_header(&mut self, name: &'static str, value: &[u8]) -> Result<(), Error> {
        self.edit(HeaderName::from_static(name), Some(header_value(name, value, false)?));
        Ok(())
    }

    /// Sets the header `name` to what `value` returns, unless the request has one.
    #[inline(always)]
    pub fn fill_header<const N: usize>(
        &mut self,
        name: &'static str,
        value: impl FnOnce() -> Result<Buffer<N>, Error>,
    ) -> Result<(), Error> {
        if self.has_header(name) { Ok(()) } else { self.set_header(name, &value()?) }
    }

    /// Sets the header `name` to a constant, unless the request has one.
    #[inline(always)]
    pub fn fill_constant(&mut self, name: &'static str, value: &'static str) {
        if !self.has_header(name) {
            self.edit(HeaderName::from_static(name), Some(HeaderValue::from_static(value)));
        }
    }

    /// Puts a nonce in the header `name`, unless the request has one.
    #[inline(always)]
    pub fn fill_nonce(&mut self, name: &'static str) -> Result<(), Error> {
        match self.header(name) {
            None => self.set_header(name, &signing_nonce(self.options)?),
            Some([]) => {
                Err(Malformed::Invalid(Part::header(name), "at least one character long").into())
            }
            Some(_) => Ok(()),
        }
    }

    /// Puts `token` in the header `name`, unless the request has one or is signed as is. Whichever
    /// is there is marked sensitive.
    #[inline(always)]
    pub fn fill_token(&mut self, name: &'static str, token: Option<&str>) -> Result<(), Error> {
        let fresh = token.filter(|_| !self.options.is_as_is()).map(str::as_bytes);
        let Some(token) = self.header(name).or(fresh) else { return Ok(()) };
        let value = header_value(name, token, true)?;
        if let Err(repeated) = self.require_single(name) {
            return if self.options.is_as_is() { Ok(()) } else { Err(repeated) };
        }
        self.edit(HeaderName::from_static(name), Some(value));
        Ok(())
    }

    /// Removes the header `name`, and says whether there was one.
    #[inline(always)]
    pub fn remove_header(&mut self, name: &'static str) -> bool {
        let present = self.has_header(name);
        if present {
            self.edit(HeaderName::from_static(name), None);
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
        let Ok(value) = HeaderValue::from_bytes(value) else {
            return Err(not_a_value("authorization").into());
        };
        self.edits.authorization.insert(value).set_sensitive(true);
        Ok(())
    }

    /// Sends the canonical values that [`Headers::rewritten`](sig_canon::Headers::rewritten) lists,
    /// unless the request is signed as is.
    #[inline]
    pub fn write_back(&mut self, rewritten: Vec<(String, Vec<u8>)>) -> Result<(), Error> {
        if rewritten.is_empty() || self.options.is_as_is() {
            return Ok(());
        }
        for (name, value) in rewritten {
            let sensitive = self.original.get_all(&name).iter().any(HeaderValue::is_sensitive);
            let value = header_value(&name, &value, sensitive)?;
            let invalid = |_| Malformed::Invalid(Part::header(&name), "a header name");
            self.edit(HeaderName::try_from(&name).map_err(invalid)?, Some(value));
        }
        Ok(())
    }

    /// Rewrites the path and query where they could be sent or read in two ways.
    #[inline]
    pub fn tidy_target(&mut self, plus: Plus) -> Result<(), Error> {
        let uri = self.uri();
        match (tidy_path(uri.path(), plus), tidy_query(uri.query().unwrap_or_default())) {
            (Cow::Borrowed(_), Cow::Borrowed(_)) => {}
            (path, query) => self.edits.uri = Some(with_target(uri, &path, query.as_bytes())?),
        }
        Ok(())
    }

    /// Replaces the query. An empty one leaves no `?`.
    pub fn set_query(&mut self, query: &[u8]) -> Result<(), Error> {
        self.edits.uri = Some(with_target(self.uri(), self.uri().path(), query)?);
        Ok(())
    }

    /// Replaces the body. Content-Length follows it, and a Content-MD5 of the old body goes.
    pub fn set_body(&mut self, body: Vec<u8>) {
        if self.has_header("content-length") {
            self.edit(CONTENT_LENGTH, Some(body.len().into()));
        }
        self.remove_header("content-md5");
        self.edits.body = Some(body);
    }

    /// Runs `record` if the caller wants the intermediate strings. Pass the result to
    /// [`keep_steps`](Self::keep_steps) once the canonical form no longer borrows the draft.
    #[inline]
    pub fn steps(&self, signature: &[u8], record: impl FnOnce(&mut Steps)) -> Option<Steps> {
        self.steps.as_ref()?;
        let mut steps = Steps::default();
        record(&mut steps);
        steps.record("signature", |out| out.put(signature));
        Some(steps)
    }

    /// Hands the result of [`steps`](Self::steps) to the caller.
    #[inline]
    pub fn keep_steps(&mut self, steps: Option<Steps>) {
        if let (Some(wanted), Some(steps)) = (self.steps.as_deref_mut(), steps) {
            *wanted = steps;
        }
    }

    #[inline]
    pub(crate) fn run(
        signer: &(impl Sign + ?Sized),
        (method, uri, original): (&Method, &Uri, &HeaderMap),
        body: Body<'_>,
        options: &Options<'_>,
        edits: &mut Edits,
        steps: Option<&mut Steps>,
    ) -> Result<(), Error> {
        if !options.is_as_is() {
            head::check(method, original)?;
        }
        let kept = Lines::new();
        let mut draft = Draft { method, uri, kept, original, body, options, edits, steps };
        head::list_headers(&mut draft.kept, uri, original);
        signer.draft_signature(&mut draft)
    }

    #[inline(always)]
    fn has_header(&self, name: &str) -> bool {
        self.kept.contains(name)
            || (!self.edits.headers.is_empty() && self.edits.header(name).is_some())
    }

    fn edit(&mut self, name: HeaderName, value: Option<HeaderValue>) {
        self.kept.remove(name.as_str());
        self.edits.set_header(name, value);
    }
}

#[inline]
fn header_value(name: &str, value: &[u8], sensitive: bool) -> Result<HeaderValue, Malformed> {
    let mut value = HeaderValue::from_bytes(value).map_err(|_| not_a_value(name))?;
    value.set_sensitive(sensitive);
    Ok(value)
}

fn not_a_value(name: &str) -> Malformed {
    Malformed::Invalid(Part::header(name), "free of control characters")
}

fn with_target(uri: &Uri, path: &str, query: &[u8]) -> Result<Uri, Error> {
    let mut target = Buffer::<512>::new();
    target.put(path.as_bytes());
    if !query.is_empty() {
        target.put(b"?");
        target.put(query);
    }
    let old_target = uri.path_and_query().map_or(0, |target| target.as_str().len());
    let length = head::uri_length(uri) - old_target + target.len();
    if length > MAX_URI_BYTES {
        return Err(Error::UrlTooLong(length));
    }
    let invalid = || Malformed::Invalid(Part::Path, "one that starts with /");
    let mut parts = http::uri::Parts::default();
    parts.scheme = uri.scheme().cloned();
    parts.authority = uri.authority().cloned();
    parts.path_and_query = Some(PathAndQuery::try_from(&*target).map_err(|_| invalid())?);
    Ok(Uri::from_parts(parts).map_err(|_| invalid())?)
}

impl fmt::Debug for Draft<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Draft").field("method", self.method).finish_non_exhaustive()
    }
}
