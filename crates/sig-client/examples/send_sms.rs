//! Sends an SMS through Alibaba Cloud, with blocking reqwest. The vendor's endpoint is
//! dysmsapi.aliyuncs.com.

use reqwest::Url;
use reqwest::blocking::Client;
use reqwest::redirect::Policy;
use sig_client::{BoxError, ClientSigner, Credentials, Vendor};

fn main() -> Result<(), BoxError> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [endpoint, phone, sign_name, template, values] = arguments.as_slice() else {
        return Err("usage: send_sms ENDPOINT PHONE SIGN_NAME TEMPLATE_CODE TEMPLATE_JSON".into());
    };
    let params = [
        ("Action", "SendSms"),
        ("Version", "2017-05-25"),
        ("Format", "JSON"),
        ("PhoneNumbers", phone),
        ("SignName", sign_name),
        ("TemplateCode", template),
        ("TemplateParam", values),
    ];

    let signer = ClientSigner::new(Credentials::from_env(Vendor::Alibaba)?, sig_rpc::Signer::new);
    let client = Client::builder().redirect(Policy::none()).build()?;
    let mut request = client.post(Url::parse_with_params(endpoint, params)?).build()?;
    signer.sign_blocking(&mut request)?;

    // A signed RPC URL may hold a token, so it stays out of errors.
    let response = client.execute(request).map_err(reqwest::Error::without_url)?;
    let status = response.status();
    println!("{}", response.text()?);
    if status.is_success() { Ok(()) } else { Err(status.to_string().into()) }
}
