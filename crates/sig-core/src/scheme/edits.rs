use http::{HeaderMap, HeaderName, HeaderValue, Uri};
use smallvec::SmallVec;

use crate::Error;

/// The changes that a signer wants, held back until nothing more can fail.
#[derive(Default)]
pub(crate) struct Edits {
    /// `None` removes the header.
    pub headers: SmallVec<[(HeaderName, Option<HeaderValue>); 8]>,
    pub uri: Option<Uri>,
    pub body: Option<Vec<u8>>,
}

impl Edits {
    #[inline]
    pub fn set_header(&mut self, name: HeaderName, value: Option<HeaderValue>) {
        match self.headers.iter_mut().find(|(edited, _)| *edited == name) {
            Some((_, slot)) => *slot = value,
            None => self.headers.push((name, value)),
        }
    }

    #[inline]
    pub fn apply_headers(&mut self, headers: &mut HeaderMap) -> Result<(), Error> {
        // With the room reserved, no insertion can fail half way.
        headers.try_reserve(self.headers.len()).map_err(|_| Error::TooManyHeaders)?;
        for (name, value) in self.headers.drain(..) {
            match value {
                Some(value) => {
                    headers.try_insert(name, value).map_err(|_| Error::TooManyHeaders)?
                }
                None => headers.remove(name),
            };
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
