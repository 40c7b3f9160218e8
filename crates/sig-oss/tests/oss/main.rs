//! What only OSS has. The test kit turns the feature `v1` on.
#![cfg(test)]

mod addressing;
mod forms;
mod keys;
mod v1;
mod v4;

use std::time::Duration;

use sig_oss::http::Request;
use sig_oss::{Credentials, Verified, Verify};
use sig_testkit::{NOW, credentials, request, verify};

const HOST: &str = "demo.oss-cn-hangzhou.aliyuncs.com";
const URL: &str = "https://demo.oss-cn-hangzhou.aliyuncs.com/a";
const MINUTE: Duration = Duration::from_secs(60);
const DAY: Duration = Duration::from_secs(86_400);

fn temporary() -> Credentials {
    credentials().with_token("tok+/=").unwrap()
}

fn get(url: &str) -> Request<Vec<u8>> {
    request("GET", url, &[], "")
}

fn with_header(mut request: Request<Vec<u8>>, name: &'static str, value: &str) -> Request<Vec<u8>> {
    request.headers_mut().append(name, value.parse().unwrap());
    request
}

#[track_caller]
fn verified(verifier: &dyn Verify, request: &Request<Vec<u8>>) -> Verified {
    verify(verifier, request, &credentials(), NOW).unwrap()
}

/// Asserts that `request` is malformed, with `cause` in the message.
#[track_caller]
fn assert_malformed(verifier: &dyn Verify, request: &Request<Vec<u8>>, cause: &str) {
    let rejection = verify(verifier, request, &credentials(), NOW).unwrap_err();
    let message = rejection.to_string();
    assert!(rejection.reason() == "malformed" && message.contains(cause), "{cause}: {message}");
}
