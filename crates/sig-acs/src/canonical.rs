//! The string to sign and the signature.

use sha1::Sha1;
use sig_canon::{EmptyValue, Headers, Join, Query, write_resource};
use sig_core::http::Method;
use sig_core::scheme::{Key, UnixTime, base64};
use sig_core::{Malformed, Part, Steps};
use sig_encode::Sink;

pub const PREFIX: &str = "acs ";
pub const NONCE: &str = "x-acs-signature-nonce";
pub const TOKEN: &str = "x-acs-security-token";
pub const KEY_ID: &str = "x-acs-accesskey-id";
pub const METHOD: (&str, &str) = ("x-acs-signature-method", "HMAC-SHA1");
pub const VERSION: (&str, &str) = ("x-acs-signature-version", "1.0");

/// These have a line each, present or not.
const STANDARD: [&str; 4] = ["accept", "content-md5", "content-type", "date"];

pub fn is_signed(name: &str) -> bool {
    is_acs(name) || is_standard(name)
}

#[inline]
fn is_standard(name: &str) -> bool {
    STANDARD.contains(&name)
}

fn is_acs(name: &str) -> bool {
    name.starts_with("x-acs-")
}

pub struct Canonical<'a> {
    method: &'a Method,
    path: &'a str,
    pub standard: Headers<'a>,
    /// The `x-acs-` headers.
    pub headers: Headers<'a>,
    pub query: Query<'a>,
}

impl<'a> Canonical<'a> {
    #[inline]
    pub fn new(method: &'a Method, path: &'a str) -> Self {
        Self {
            method,
            path,
            standard: Headers::new(),
            headers: Headers::new(),
            query: Query::new(),
        }
    }

    /// Takes the signed ones of `headers`, and puts them in canonical form.
    #[inline]
    pub fn add_headers(&mut self, headers: impl Iterator<Item = (&'a str, &'a [u8])>) {
        for (name, value) in headers {
            if is_acs(name) {
                self.headers.push(name, value);
            } else if is_standard(name) {
                self.standard.push(name, value);
            }
        }
        self.standard.join_neighbours(Join::InOrder);
        self.headers.sort_and_join(Join::InOrder);
        self.headers.blank_controls();
    }

    /// Checks the headers that can have only one value.
    pub fn check_constants(&self, key_id: &str) -> Result<(), Malformed> {
        let fixed =
            [(METHOD, METHOD.1), (VERSION, VERSION.1), ((KEY_ID, key_id), "the key id that signs")];
        for ((name, expected), rule) in fixed {
            if self.headers.get(name).is_some_and(|value| **value != *expected.as_bytes()) {
                return Err(Malformed::Invalid(Part::header(name), rule));
            }
        }
        Ok(())
    }

    pub fn time(&self) -> Result<UnixTime, Malformed> {
        let date =
            self.standard.get("date").ok_or_else(|| Malformed::Missing(Part::header("date")))?;
        let rule = "an HTTP date like Tue, 23 Feb 2016 12:46:24 GMT";
        UnixTime::parse_http(date).ok_or_else(|| Malformed::Invalid(Part::header("date"), rule))
    }

    pub fn signature(&self, key: &Key<Sha1>, empty: EmptyValue) -> [u8; 28] {
        base64(&key.mac(|out| self.write_string_to_sign(out, empty)))
    }

    pub fn record(&self, steps: &mut Steps) {
        let empty = EmptyValue::Bare;
        steps.record("canonical_headers", |out| self.headers.write_lines(out));
        steps
            .record("canonical_resource", |out| write_resource(out, self.path, &self.query, empty));
        steps.record("string_to_sign", |out| self.write_string_to_sign(out, empty));
    }

    fn write_string_to_sign(&self, out: &mut impl Sink, empty: EmptyValue) {
        out.put(self.method.as_str().as_bytes());
        out.put(b"\n");
        for name in STANDARD {
            if let Some(value) = self.standard.get(name) {
                out.put(value);
            }
            out.put(b"\n");
        }
        self.headers.write_lines(out);
        write_resource(out, self.path, &self.query, empty);
    }
}
