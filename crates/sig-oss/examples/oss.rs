//! Signs a request with a sample key, prints each step, and verifies the result. It sends nothing.

use std::time::SystemTime;

use sig_oss::http::Request;
use sig_oss::{Body, Credentials, Options, Sign, Signer, Verifier, Verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let credentials = Credentials::new("testid", "testsecret")?;
    let mut request = Request::put(format!(
        "https://demo.oss-cn-hangzhou.aliyuncs.com{}",
        sig_oss::object_path("月报 1.txt")
    ))
    .body("hello")?;

    let steps = Signer::new(credentials.clone()).sign_with_steps(&mut request, &Options::new())?;
    steps.iter().for_each(|(name, text)| println!("{name}: {text:?}"));

    let (parts, body) = request.into_parts();
    let claim = Verifier::new().read(&parts, Body::Bytes(body.as_bytes()))?;
    println!("{:?}", claim.verify(&credentials, SystemTime::now())?);
    Ok(())
}
