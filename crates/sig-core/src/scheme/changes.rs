use std::fmt;

use http::header::AUTHORIZATION;
use http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Uri};
use smallvec::SmallVec;

use super::Draft;
use super::new_url::NewUrl;
use crate::{Body, Error, Options};

/// What signing would change in a request, held back until nothing more can fail.
///
/// [`Sign`](crate::Sign) applies them to an `http` request. Use them yourself to sign a request of
/// another type without copying it.
pub struct Changes {
    /// In the order in which they are made. `None` removes the header.
    pub(super) headers: SmallVec<[(HeaderName, Option<HeaderValue>); 8]>,
    /// Apart from the others, since no signature covers it.
    pub(super) authorization: Option<HeaderValue>,
    pub(super) url: Option<NewUrl>,
    pub(super) body: Option<Vec<u8>>,
}

impl Changes {
    /// The changes that `sign` makes to a draft of the request. It is most often
    /// [`Sign::draft_signature`](crate::Sign::draft_signature).
    #[inline]
    pub fn of(
        head: (&Method, &Uri, &HeaderMap),
        body: Body<'_>,
        options: &Options<'_>,
        sign: impl FnOnce(&mut Draft<'_>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut changes = Self::none();
        Draft::run(head, body, options, &mut changes, None, sign)?;
        Ok(changes)
    }

    /// The new URL, if there is one.
    pub fn take_url(&mut self) -> Option<String> {
        self.url.take().map(NewUrl::into_text)
    }

    /// The new body, if there is one.
    pub fn take_body(&mut self) -> Option<Vec<u8>> {
        self.body.take()
    }

    /// Makes the changes to `headers`: all of them, or on error none.
    pub fn apply_headers(&mut self, headers: &mut HeaderMap) -> Result<(), Error> {
        // With the room reserved, no insertion can fail half way.
        let count = self.headers.len() + usize::from(self.authorization.is_some());
        headers.try_reserve(count).map_err(|_| Error::TooManyHeaders)?;
        for (name, value) in self.headers.drain(..) {
            match value {
                Some(value) => {
                    headers.try_insert(name, value).map_err(|_| Error::TooManyHeaders)?
                }
                None => headers.remove(name),
            };
        }
        if let Some(value) = self.authorization.take() {
            headers.try_insert(AUTHORIZATION, value).map_err(|_| Error::TooManyHeaders)?;
        }
        Ok(())
    }

    pub(crate) fn none() -> Self {
        Self { headers: SmallVec::new(), authorization: None, url: None, body: None }
    }

    pub(crate) fn take_uri(&mut self, old: &Uri) -> Result<Option<Uri>, Error> {
        self.url.take().map(|url| url.into_uri(old)).transpose()
    }

    #[inline]
    pub(super) fn header(&self, name: &str) -> Option<&[u8]> {
        self.new_headers().find(|line| line.0 == name).map(|line| line.1.trim_ascii())
    }

    #[inline]
    pub(super) fn new_headers(&self) -> impl Iterator<Item = (&str, &[u8])> + Clone {
        let changes = self.headers.iter();
        changes.filter_map(|(name, value)| Some((name.as_str(), value.as_ref()?.as_bytes())))
    }
}

/// The URL that `request` has once `sign` has put a signature in its query. The request is neither
/// changed nor copied, and its body counts as [streamed](Body::Streamed).
pub fn presigned_url<B>(
    request: &Request<B>,
    options: &Options<'_>,
    sign: impl FnOnce(&mut Draft<'_>) -> Result<(), Error>,
) -> Result<String, Error> {
    let head = (request.method(), request.uri(), request.headers());
    let url = Changes::of(head, Body::Streamed, options, sign)?.take_url();
    Ok(url.unwrap_or_else(|| request.uri().to_string()))
}

impl fmt::Debug for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
