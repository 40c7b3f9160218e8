//! Signs a request with a sample key, prints each step, and verifies the result. It sends nothing.

use std::time::SystemTime;

use sig_acs3::http::Request;
use sig_acs3::{Body, Credentials, Options, Sign, Signer, Verifier, Verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let credentials = Credentials::new("testid", "testsecret")?;
    let mut request = Request::get("https://ecs.aliyuncs.com/")
        .header("x-acs-action", "DescribeRegions")
        .header("x-acs-version", "2014-05-26")
        .body("")?;

    let steps = Signer::new(credentials.clone()).sign_with_steps(&mut request, &Options::new())?;
    steps.iter().for_each(|(name, text)| println!("{name}: {text:?}"));

    let (parts, body) = request.into_parts();
    let claim = Verifier::new().read(&parts, Body::Bytes(body.as_bytes()))?;
    println!("{:?}", claim.verify(&credentials, SystemTime::now())?);
    Ok(())
}
