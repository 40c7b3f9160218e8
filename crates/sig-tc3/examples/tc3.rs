//! Signs a request with a sample key, prints each step, and verifies the result. It sends nothing.

use std::time::SystemTime;

use sig_tc3::http::Request;
use sig_tc3::{Body, Credentials, Options, Sign, Signer, Verifier, Verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let credentials = Credentials::new("testid", "testsecret")?;
    let mut request = Request::post("https://cvm.tencentcloudapi.com/")
        .header("x-tc-action", "DescribeRegions")
        .header("x-tc-version", "2017-03-12")
        .body("{}")?;

    let steps = Signer::new(credentials.clone()).sign_with_steps(&mut request, &Options::new())?;
    steps.iter().for_each(|(name, text)| println!("{name}: {text:?}"));

    let (parts, body) = request.into_parts();
    let claim = Verifier::new().read(&parts, Body::Bytes(body.as_bytes()))?;
    println!("{:?}", claim.verify(&credentials, SystemTime::now())?);
    Ok(())
}
