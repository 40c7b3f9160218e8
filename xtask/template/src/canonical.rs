//! Step 1: the string to sign and the signature. The signer and the verifier both come here.

use sha2::Sha256;
use sig_canon::{Headers, Join, Query};
use sig_core::http::Method;
use sig_core::scheme::{Key, hex};
use sig_core::{Malformed, Steps};
use sig_encode::Sink;

pub const PREFIX: &str = "TEMPLATE ";
pub const DATE: &str = "x-template-date";
pub const NONCE: &str = "x-template-nonce";
pub const TOKEN: &str = "x-template-token";

pub fn is_signed(name: &str) -> bool {
    name == "host" || name.starts_with("x-template-")
}

pub struct Canonical<'a> {
    method: &'a Method,
    path: &'a str,
    body_hash: [u8; 64],
    pub query: Query<'a>,
    pub headers: Headers<'a>,
}

impl<'a> Canonical<'a> {
    pub fn new(method: &'a Method, path: &'a str, body_hash: [u8; 64]) -> Self {
        Self { method, path, body_hash, query: Query::new(), headers: Headers::new() }
    }

    /// Takes the signed ones of `headers`, and sorts them and the query.
    pub fn complete(
        &mut self,
        headers: impl Iterator<Item = (&'a str, &'a [u8])>,
    ) -> Result<(), Malformed> {
        self.headers.extend(headers.filter(|(name, _)| is_signed(name)));
        self.headers.sort_and_join(Join::InOrder);
        Ok(self.query.sort_unique()?)
    }

    pub fn signature(&self, key: &Key<Sha256>) -> [u8; 64] {
        hex(&key.mac(|out| self.write_string_to_sign(out)))
    }

    /// Record each string that the vendor's document shows, so that a fixture can pin it.
    pub fn record(&self, steps: &mut Steps) {
        steps.record("string_to_sign", |out| self.write_string_to_sign(out));
    }

    fn write_string_to_sign(&self, out: &mut impl Sink) {
        for line in [self.method.as_str().as_bytes(), self.path.as_bytes(), &self.body_hash] {
            out.put(line);
            out.put(b"\n");
        }
        self.headers.write_lines(out);
        self.query.write_encoded(out);
    }
}
