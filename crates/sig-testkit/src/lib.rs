#![doc = include_str!("../README.md")]
#![expect(clippy::unwrap_used, clippy::panic, reason = "a test helper fails by panicking")]

pub mod cloud;
pub mod conformance;
pub mod examples;
pub mod fixtures;
pub mod reference;
mod requests;
pub mod subjects;

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sig_core::http::Request;
use sig_core::{Body, Credentials, Options, Rejection, Sign, Verified, Verify};
pub use subjects::Subject;

/// Runs the example on the workspace's front page.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct FrontPage;

/// The time at which tests sign: 2031-03-04T05:06:07Z.
pub const NOW: u64 = 1_930_367_167;

/// `seconds` after the epoch.
pub fn at(seconds: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)
}

/// The vendor's sample key.
pub fn credentials() -> Credentials {
    Credentials::new("testid", "testsecret").unwrap()
}

/// The workspace's `testdata` folder.
pub fn testdata() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata")
}

/// A request, with headers as `Name: value`.
pub fn request(method: &str, url: &str, headers: &[&str], body: &str) -> Request<Vec<u8>> {
    fixtures::to_http(&sig_vectors::Request::new(method, url, headers, body)).unwrap()
}

/// Options that sign at [`NOW`] with the nonce `n-1`.
pub fn fixed() -> Options<'static> {
    Options::new().time(at(NOW)).nonce("n-1")
}

/// `request`, signed with [`fixed`] options.
pub fn signed(signer: &impl Sign, mut request: Request<Vec<u8>>) -> Request<Vec<u8>> {
    signer.sign_with(&mut request, &fixed()).unwrap();
    request
}

/// The message with which `signer` refuses `request`.
pub fn refusal(signer: &impl Sign, mut request: Request<Vec<u8>>) -> String {
    signer.sign_with(&mut request, &fixed()).unwrap_err().to_string()
}

/// Both steps of verification, at `time` in Unix seconds.
pub fn verify(
    verifier: &dyn Verify,
    request: &Request<Vec<u8>>,
    credentials: &Credentials,
    time: u64,
) -> Result<Verified, Rejection> {
    let (parts, body) = request.clone().into_parts();
    verifier.read(&parts, Body::Bytes(&body))?.verify(credentials, at(time))
}

/// `valid`, or the reason of the rejection, for the sample key at [`NOW`].
pub fn verdict(verifier: &dyn Verify, request: &Request<Vec<u8>>) -> &'static str {
    verify(verifier, request, &credentials(), NOW)
        .map_or_else(|rejection| rejection.reason(), |_| "valid")
}

/// `request` with `from` replaced by `to` in its URL, header values and body. `from` must be there.
pub fn replaced(request: &Request<Vec<u8>>, from: &str, to: &str) -> Request<Vec<u8>> {
    let before = fixtures::from_http(request);
    let mut after = before.clone();
    for text in after.headers.iter_mut().chain([&mut after.url, &mut after.body]) {
        *text = text.replace(from, to);
    }
    assert_ne!(before, after, "{from:?} is not in the request");
    fixtures::to_http(&after).unwrap()
}
