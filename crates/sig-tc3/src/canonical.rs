//! The canonical request, the string to sign and the signature.

use sha2::Sha256;
use sig_canon::{Headers, write_joined};
use sig_core::http::{Method, Uri};
use sig_core::scheme::{Hashing, Key, UnixTime, hex};
use sig_core::{Malformed, Part, Steps};
use sig_encode::{Buffer, Sink};

pub const ALGORITHM: &str = "TC3-HMAC-SHA256";
pub const TIMESTAMP: &str = "x-tc-timestamp";
pub const TOKEN: &str = "x-tc-token";
pub const BODY_HASH: &str = "x-tc-content-sha256";
pub const UNSIGNED_PAYLOAD: &[u8] = b"UNSIGNED-PAYLOAD";
pub const TERMINATOR: &str = "tc3_request";

/// The first link of the chain of keys.
pub fn root_key(secret: &str) -> Key<Sha256> {
    Key::new(&[b"TC3", secret.as_bytes()])
}

pub fn invalid_service() -> Malformed {
    Malformed::Invalid(Part::Field("the service"), "a name like cvm")
}

/// When, and for which service, a request is signed.
#[derive(Clone)]
pub struct Scope<'a> {
    pub time: UnixTime,
    /// As sent, since leading zeros would be signed too.
    timestamp: &'a [u8],
    pub date: [u8; 10],
    service: &'a [u8],
}

impl<'a> Scope<'a> {
    pub fn new(timestamp: Option<&'a [u8]>, service: &'a [u8]) -> Result<Self, Malformed> {
        let timestamp = timestamp.ok_or_else(|| Malformed::Missing(Part::header(TIMESTAMP)))?;
        let time = UnixTime::parse_seconds(timestamp)
            .ok_or_else(|| Malformed::Invalid(Part::header(TIMESTAMP), "a time in Unix seconds"))?;
        // The vendor's Java SDK takes all of the endpoint up to a dot, such as `localhost:8080`.
        if service.is_empty() || service.iter().any(|byte| matches!(byte, b'/' | b',')) {
            return Err(invalid_service());
        }
        let date = time.iso().first_chunk().copied().unwrap_or_default();
        Ok(Self { time, timestamp, date, service })
    }

    pub fn write(&self, out: &mut impl Sink) {
        write_joined(out, self.parts(), b"/", Sink::put);
    }

    /// What the key is chained over.
    pub fn parts(&self) -> [&[u8]; 3] {
        [&self.date, self.service, TERMINATOR.as_bytes()]
    }
}

#[derive(Clone)]
pub struct Canonical<'a> {
    method: &'a Method,
    uri: &'a Uri,
    pub headers: Headers<'a>,
    body_hash: [u8; 64],
    pub scope: Scope<'a>,
}

impl<'a> Canonical<'a> {
    #[inline]
    pub fn new(method: &'a Method, uri: &'a Uri, scope: Scope<'a>, body_hash: [u8; 64]) -> Self {
        Self { method, uri, headers: Headers::new(), body_hash, scope }
    }

    /// A part that the request has, or must have, and that this form leaves out.
    pub fn unsigned_part(&self) -> Option<Part> {
        if self.uri.path() != "/" {
            return Some(Part::Path);
        }
        if self.method == Method::POST && self.uri.query().is_some_and(|query| !query.is_empty()) {
            return Some(Part::Query);
        }
        ["content-type", "host"]
            .into_iter()
            .find(|name| self.headers.get(name).is_none())
            .map(Part::header)
    }

    /// `key` is the one that was derived for the scope.
    pub fn signature(&self, key: Key<Sha256>) -> [u8; 64] {
        hex(&key.into_mac(|out| self.write_string_to_sign(out)))
    }

    pub fn record(&self, steps: &mut Steps) {
        steps.record("payload_sha256", |out| out.put(&self.body_hash));
        steps.record("signed_headers", |out| self.headers.write_names(out));
        steps.record("canonical_request", |out| self.write_request(out));
        steps.record("canonical_sha256", |out| out.put(&self.hash()));
        steps.record("scope", |out| self.scope.write(out));
        steps.record("string_to_sign", |out| self.write_string_to_sign(out));
    }

    fn write_string_to_sign(&self, out: &mut impl Sink) {
        out.put(ALGORITHM.as_bytes());
        out.put(b"\n");
        out.put(self.scope.timestamp);
        out.put(b"\n");
        self.scope.write(out);
        out.put(b"\n");
        out.put(&self.hash());
    }

    fn hash(&self) -> [u8; 64] {
        hex(&Hashing::<Sha256>::digest(|out| self.write_request(out)))
    }

    fn write_request(&self, out: &mut impl Sink) {
        out.put(self.method.as_str().as_bytes());
        out.put(b"\n/\n");
        if self.method != Method::POST {
            out.put(self.uri.query().unwrap_or_default().as_bytes());
        }
        out.put(b"\n");
        let mut lines = Buffer::<256>::new();
        self.headers.write_lines(&mut lines);
        lines.make_ascii_lowercase();
        out.put(&lines);
        out.put(b"\n");
        self.headers.write_names(out);
        out.put(b"\n");
        out.put(&self.body_hash);
    }
}
