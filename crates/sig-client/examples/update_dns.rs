//! Updates a DNS record at Alibaba Cloud, with reqwest-middleware. The vendor's endpoint is
//! alidns.aliyuncs.com.

use reqwest::redirect::Policy;
use reqwest::{Client, Url};
use reqwest_middleware::ClientBuilder;
use sig_client::{BoxError, ClientSigner, Credentials, Vendor};

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [endpoint, record_id, name, kind, value] = arguments.as_slice() else {
        return Err("usage: update_dns ENDPOINT RECORD_ID NAME TYPE VALUE".into());
    };
    let params = [
        ("Action", "UpdateDomainRecord"),
        ("Version", "2015-01-09"),
        ("Format", "JSON"),
        ("RecordId", record_id),
        ("RR", name),
        ("Type", kind),
        ("Value", value),
    ];

    let signer = ClientSigner::new(Credentials::from_env(Vendor::Alibaba)?, sig_rpc::Signer::new);
    let client = ClientBuilder::new(Client::builder().redirect(Policy::none()).build()?)
        .with(signer)
        .build();

    let sending = client.post(Url::parse_with_params(endpoint, params)?).send();
    let response = sending.await.map_err(reqwest_middleware::Error::without_url)?;
    let status = response.status();
    println!("{}", response.text().await?);
    if status.is_success() { Ok(()) } else { Err(status.to_string().into()) }
}
