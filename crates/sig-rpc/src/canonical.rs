//! The string to sign and the signature.

use sha1::Sha1;
use sig_canon::Query;
use sig_core::Steps;
use sig_core::http::Method;
use sig_core::scheme::{Key, base64};
use sig_encode::Sink;

pub fn key(secret: &str) -> Key<Sha1> {
    Key::new(&[secret.as_bytes(), b"&"])
}

/// `params` must be sorted, and without `Signature`.
pub fn signature(key: Key<Sha1>, method: &Method, params: &Query<'_>) -> [u8; 28] {
    base64(&key.into_mac(|out| write_string_to_sign(out, method, params)))
}

pub fn record(steps: &mut Steps, method: &Method, params: &Query<'_>) {
    steps.record("canonical_query", |out| params.write_encoded(out));
    steps.record("string_to_sign", |out| write_string_to_sign(out, method, params));
}

fn write_string_to_sign(out: &mut impl Sink, method: &Method, params: &Query<'_>) {
    out.put(method.as_str().as_bytes());
    out.put(b"&%2F&");
    params.write_encoded_twice(out);
}
