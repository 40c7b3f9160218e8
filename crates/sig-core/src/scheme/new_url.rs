use std::sync::OnceLock;

use http::Uri;

use super::head::origin;
use crate::policy::MAX_URI_BYTES;
use crate::{Error, Malformed, Part};

/// A request's URL with another path or query. It is parsed only on demand, since a presigned URL
/// and most HTTP clients want its text.
pub(super) struct NewUrl {
    text: String,
    parsed: OnceLock<Option<Uri>>,
}

impl NewUrl {
    /// `old` with this path and query. An empty query leaves no `?`.
    pub fn new(old: &Uri, path: &str, query: &[u8]) -> Result<Self, Error> {
        let query = str::from_utf8(query).map_err(|_| invalid())?;
        let [scheme, slashes, authority] = origin(old);
        let mark = if query.is_empty() { "" } else { "?" };
        let text = [scheme, slashes, authority, path, mark, query].concat();
        if text.len() > MAX_URI_BYTES {
            return Err(Error::UrlTooLong(text.len()));
        }
        if !path.starts_with('/') {
            return Err(invalid());
        }
        Ok(Self { text, parsed: OnceLock::new() })
    }

    pub fn uri(&self) -> Result<&Uri, Error> {
        self.parsed.get_or_init(|| self.text.parse().ok()).as_ref().ok_or_else(invalid)
    }

    pub fn into_uri(self) -> Result<Uri, Error> {
        self.parsed.into_inner().unwrap_or_else(|| self.text.try_into().ok()).ok_or_else(invalid)
    }

    pub fn into_text(self) -> String {
        self.text
    }
}

fn invalid() -> Error {
    Malformed::Invalid(Part::Path, "one that starts with /").into()
}
