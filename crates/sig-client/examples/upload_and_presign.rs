//! Streams a file to a COS bucket's endpoint, and prints a link to it that works for ten minutes.

use std::fs::File;
use std::time::Duration;

use reqwest::blocking::Client;
use reqwest::redirect::Policy;
use sig_client::http::Request;
use sig_client::{BoxError, ClientSigner, Credentials, Vendor};

fn main() -> Result<(), BoxError> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [endpoint, key, file] = arguments.as_slice() else {
        return Err("usage: upload_and_presign ENDPOINT KEY FILE".into());
    };
    let credentials = Credentials::from_env(Vendor::Tencent)?;
    let path = sig_cos::object_path(key);
    let url = format!("{}{path}", endpoint.trim_end_matches('/'));

    let client = Client::builder().redirect(Policy::none()).timeout(None).build()?;
    let mut upload = client.put(&url).body(File::open(file)?).build()?;
    if !upload.url().path().ends_with(&path) {
        return Err("reqwest would remove this key's dot segments".into());
    }
    ClientSigner::new(credentials.clone(), sig_cos::Signer::new).sign_blocking(&mut upload)?;
    let response = client.execute(upload)?;
    if !response.status().is_success() {
        return Err(response.text()?.into());
    }

    let download = Request::get(url).body(())?;
    println!("{}", sig_cos::Signer::new(credentials).presign(&download, Duration::from_secs(600))?);
    Ok(())
}
