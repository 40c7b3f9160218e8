//! One request, in the forms that people save it in.

mod chunked;
mod curl_trace;
mod error;
mod lines;
mod raw;
mod target;

use std::fmt;

pub use error::ReadError;
use sig_core::http::Request;
use sig_core::saved_text::without_encoding;
use target::Origin;

/// A request that somebody saved: raw HTTP, the output of `curl -v`, or a URL.
#[derive(Clone)]
pub struct Capture {
    request: Request<Option<Vec<u8>>>,
}

impl Capture {
    /// Reads a file that holds one request, in UTF-8 or UTF-16. It is lenient about the head, and
    /// never alters a body.
    pub fn read(file: &[u8]) -> Result<Self, ReadError> {
        Self::read_with(file, true)
    }

    /// As [`read`](Self::read), for a body that comes from elsewhere: the file's own is ignored.
    pub fn read_head(file: &[u8]) -> Result<Self, ReadError> {
        Self::read_with(file, false)
    }

    /// A GET of a URL or path that a person typed. Raw spaces and non-ASCII characters are encoded;
    /// escapes and dot segments are kept.
    pub fn from_url(url: &str) -> Result<Self, ReadError> {
        let mut request = Request::new(Some(Vec::new()));
        *request.uri_mut() = target::parse(url.trim().as_bytes(), Origin::Typed)?;
        Ok(Self { request })
    }

    /// The request. Its body is `None` if it had one that the file does not show.
    pub fn into_request(self) -> Request<Option<Vec<u8>>> {
        self.request
    }

    fn read_with(file: &[u8], wants_body: bool) -> Result<Self, ReadError> {
        let file = without_encoding(file).map_err(|error| ReadError::new(error.to_string()))?;
        let trace = curl_trace::request(&file);
        let request = raw::parse(trace.as_deref().unwrap_or(&file), trace.is_some(), wants_body)?;
        Ok(Self { request })
    }
}

impl fmt::Debug for Capture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Any part of it may hold a token.
        f.debug_struct("Capture").finish_non_exhaustive()
    }
}
