use http::header::AUTHORIZATION;
use http::{HeaderMap, HeaderName, HeaderValue, Uri};
use smallvec::SmallVec;

use crate::Error;

/// The changes that a signer wants, held back until nothing more can fail.
pub(crate) struct Edits {
    /// `None` removes the header.
    pub headers: SmallVec<[(HeaderName, Option<HeaderValue>); 8]>,
    /// Apart from the others, since it is often the only one.
    pub authorization: Option<HeaderValue>,
    pub uri: Option<Uri>,
    pub body: Option<Vec<u8>>,
}

impl Edits {
    #[inline(always)]
    pub fn new() -> Self {
        Self { headers: SmallVec::new(), authorization: None, uri: None, body: None }
    }

    pub fn header(&self, name: &str) -> Option<&[u8]> {
        let (_, value) = self.headers.iter().find(|(edited, _)| edited.as_str() == name)?;
        Some(value.as_ref()?.as_bytes().trim_ascii())
    }

    pub fn set_header(&mut self, name: HeaderName, value: Option<HeaderValue>) {
        match self.headers.iter_mut().find(|(edited, _)| *edited == name) {
            Some((_, slot)) => *slot = value,
            None => self.headers.push((name, value)),
        }
    }

    #[inline]
    pub fn apply_headers(&mut self, headers: &mut HeaderMap) -> Result<(), Error> {
        // With the room reserved, no insertion can fail half way.
        let count = self.headers.len() + usize::from(self.authorization.is_some());
        headers.try_reserve(count).map_err(|_| Error::TooManyHeaders)?;
        if !self.headers.is_empty() {
            for (name, value) in self.headers.drain(..) {
                match value {
                    Some(value) => {
                        headers.try_insert(name, value).map_err(|_| Error::TooManyHeaders)?
                    }
                    None => headers.remove(name),
                };
            }
        }
        if let Some(value) = self.authorization.take() {
            headers.try_insert(AUTHORIZATION, value).map_err(|_| Error::TooManyHeaders)?;
        }
        Ok(())
    }

    #[inline]
    pub fn apply_uri(&mut self, uri: &mut Uri) {
        if let Some(signed) = self.uri.take() {
            *uri = signed;
        }
    }
}
