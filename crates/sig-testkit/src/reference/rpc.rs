use sig_vectors::{Stages, Vector};

use super::primitives::{base64, encode, hmac_sha1, iso_time};
use super::{Message, Reference, stages};

/// The naive RPC signer.
#[derive(Debug)]
pub struct Rpc;

fn all_params(message: &Message) -> Vec<(String, String)> {
    let mut params = message.params.clone();
    if message
        .header("content-type")
        .to_lowercase()
        .starts_with("application/x-www-form-urlencoded")
    {
        let form = Message::read_params(&message.body).into_iter();
        params.extend(form.filter(|param| !message.params.contains(param)));
    }
    params
}

impl Reference for Rpc {
    fn fill(&self, message: &mut Message, vector: &Vector) {
        let own = all_params(message);
        let defaults = [
            ("AccessKeyId", Some(vector.key.id.clone())),
            ("SignatureMethod", Some("HMAC-SHA1".to_owned())),
            ("SignatureVersion", Some("1.0".to_owned())),
            ("SignatureNonce", vector.nonce.clone()),
            ("Timestamp", Some(iso_time(vector))),
            ("SecurityToken", vector.key.token.clone()),
        ];
        for (name, value) in defaults {
            if !own.iter().any(|param| param.0.replace("TimeStamp", "Timestamp") == name) {
                message.params.extend(value.map(|value| (name.to_owned(), value)));
            }
        }
    }

    fn sign(&self, message: &Message, vector: &Vector) -> Stages {
        let mut params = all_params(message);
        params.retain(|param| param.0 != "Signature");
        params.sort();
        let pairs: Vec<_> = params
            .iter()
            .map(|(name, value)| format!("{}={}", encode(name), encode(value)))
            .collect();
        let query = pairs.join("&");
        let string_to_sign = format!("{}&%2F&{}", message.method, encode(&query));
        let signature = base64(&hmac_sha1(format!("{}&", vector.key.secret), &string_to_sign));
        stages([
            ("canonical_query", query),
            ("string_to_sign", string_to_sign),
            ("signature", signature.clone()),
            ("signature_in_url", encode(&signature)),
        ])
    }

    fn unsign(&self, message: &mut Message, _: &mut Vector) -> String {
        all_params(message).into_iter().find(|param| param.0 == "Signature").unwrap().1
    }
}
