//! The canonical request, the string to sign and the signature.

use sha2::Sha256;
use sig_canon::{Headers, Join, Query, write_encoded_path};
use sig_core::http::Method;
use sig_core::scheme::{Hashing, Key, UnixTime, hex};
use sig_core::{Malformed, Part, Steps};
use sig_encode::{Buffer, Sink, Text};

pub const ALGORITHM: &str = "ACS3-HMAC-SHA256";
pub const DATE: &str = "x-acs-date";
pub const NONCE: &str = "x-acs-signature-nonce";
pub const TOKEN: &str = "x-acs-security-token";
pub const BODY_HASH: &str = "x-acs-content-sha256";

pub fn must_sign(name: &str) -> bool {
    name == "host" || name.starts_with("x-acs-")
}

pub fn wrong_body_hash() -> Malformed {
    Malformed::Invalid(Part::header(BODY_HASH), "the SHA-256 of the body, in lower-case hex")
}

pub struct Canonical<'a> {
    method: &'a Method,
    path: Text<'a>,
    pub query: Query<'a>,
    pub headers: Headers<'a>,
    body_hash: Buffer<64>,
}

impl<'a> Canonical<'a> {
    #[inline]
    pub fn new(method: &'a Method, path: Text<'a>, body_hash: &[u8]) -> Self {
        let body_hash = Buffer::of(&[body_hash]);
        Self { method, path, query: Query::new(), headers: Headers::new(), body_hash }
    }

    pub fn sort(&mut self) {
        self.query.sort();
        self.headers.sort_and_join(Join::Sorted);
    }

    /// The value of a header that must be there.
    pub fn required(&self, name: &str) -> Result<&[u8], Malformed> {
        Ok(self.headers.get(name).ok_or_else(|| Malformed::Missing(Part::header(name)))?)
    }

    pub fn time(&self) -> Result<UnixTime, Malformed> {
        let rule = "a UTC time like 2016-02-23T12:46:24Z";
        UnixTime::parse_iso_with_fraction(self.required(DATE)?)
            .ok_or_else(|| Malformed::Invalid(Part::header(DATE), rule))
    }

    pub fn signature(&self, key: Key<Sha256>) -> [u8; 64] {
        hex(&key.into_mac(|out| self.write_string_to_sign(out)))
    }

    pub fn record(&self, steps: &mut Steps) {
        steps.record("payload_sha256", |out| out.put(&self.body_hash));
        steps.record("signed_headers", |out| self.headers.write_names(out));
        steps.record("canonical_request", |out| self.write_request(out));
        steps.record("canonical_sha256", |out| out.put(&self.hash()));
        steps.record("string_to_sign", |out| self.write_string_to_sign(out));
    }

    fn write_string_to_sign(&self, out: &mut impl Sink) {
        out.put(ALGORITHM.as_bytes());
        out.put(b"\n");
        out.put(&self.hash());
    }

    fn hash(&self) -> [u8; 64] {
        hex(&Hashing::<Sha256>::digest(|out| self.write_request(out)))
    }

    fn write_request(&self, out: &mut impl Sink) {
        out.put(self.method.as_str().as_bytes());
        out.put(b"\n");
        write_encoded_path(out, self.path);
        out.put(b"\n");
        self.query.write_encoded(out);
        out.put(b"\n");
        self.headers.write_lines(out);
        out.put(b"\n");
        self.headers.write_names(out);
        out.put(b"\n");
        out.put(&self.body_hash);
    }
}
