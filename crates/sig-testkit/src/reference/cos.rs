use sig_vectors::{Stages, Vector};

use super::primitives::{between, decode, encode, hex, hmac_sha1, sha1_hex};
use super::{Message, Reference, stages};

/// The naive COS signer.
#[derive(Debug)]
pub struct Cos;

/// Only those that the fixtures and properties use.
const UNSIGNED: [&str; 6] = [
    "authorization",
    "user-agent",
    "accept-encoding",
    "connection",
    "x-forwarded-for",
    "traceparent",
];
const TOKEN: &str = "x-cos-security-token";

/// The `;` list of names, and the `&` list of pairs.
fn lists(pairs: Vec<(String, String)>) -> (String, String) {
    let mut pairs: Vec<_> =
        pairs.iter().map(|(name, value)| (encode(name).to_lowercase(), value)).collect();
    pairs.sort();
    let names: Vec<_> = pairs.iter().map(|pair| pair.0.clone()).collect();
    let pairs: Vec<_> =
        pairs.iter().map(|(name, value)| format!("{name}={}", encode(value))).collect();
    (names.join(";"), pairs.join("&"))
}

fn key_time(vector: &Vector) -> String {
    let usual = || vector.time.map(|now| format!("{};{}", now - 60, now + 900));
    vector.settings.get("key_time").cloned().or_else(usual).unwrap()
}

fn sign_key(vector: &Vector) -> String {
    hex(&hmac_sha1(&vector.key.secret, &key_time(vector)))
}

impl Reference for Cos {
    fn fill(&self, message: &mut Message, vector: &Vector) {
        match &vector.key.token {
            Some(token) if vector.settings.contains_key("presign") => {
                message.params.push((TOKEN.to_owned(), token.clone()));
            }
            Some(token) => message.fill_header(TOKEN, token),
            None => {}
        }
    }

    fn sign(&self, message: &Message, vector: &Vector) -> Stages {
        let names = message.signed_names(vector, |name| !UNSIGNED.contains(&name));
        let listed = vector.settings.get("signed_headers").cloned().unwrap_or_default();
        let mut pairs = Vec::new();
        for name in names {
            match listed.split(';').filter(|listed| *listed == name).count() {
                0 | 1 => pairs.push((name.clone(), message.header(&name))),
                _ => pairs
                    .extend(message.values(&name).into_iter().map(|value| (name.clone(), value))),
            }
        }
        let (header_list, headers) = lists(pairs);
        let (param_list, params) = lists(message.params.clone());
        let http_string = format!(
            "{}\n{}\n{params}\n{headers}\n",
            message.method.to_lowercase(),
            decode(&message.path)
        );
        let key_time = key_time(vector);
        let sign_time = vector.settings.get("sign_time").unwrap_or(&key_time);
        let string_to_sign = format!("sha1\n{sign_time}\n{}\n", sha1_hex(&http_string));
        let signature = hex(&hmac_sha1(sign_key(vector), &string_to_sign));
        let authorization = format!(
            "q-sign-algorithm=sha1&q-ak={}&q-sign-time={sign_time}&q-key-time={key_time}\
             &q-header-list={header_list}&q-url-param-list={param_list}&q-signature={signature}",
            vector.key.id
        );
        let mut stages = stages([
            ("key_time", key_time),
            ("sign_key", sign_key(vector)),
            ("url_param_list", param_list),
            ("http_parameters", params),
            ("header_list", header_list),
            ("http_headers", headers),
            ("http_string", http_string.clone()),
            ("http_string_sha1", sha1_hex(&http_string)),
            ("string_to_sign", string_to_sign),
            ("signature", signature),
        ]);
        if vector.settings.contains_key("presign") {
            let fields = authorization.split('&').map(|field| field.split_once('=').unwrap());
            let fields: Vec<_> =
                fields.map(|(name, value)| format!("{name}={}", encode(value))).collect();
            stages.insert("signature_in_url".to_owned(), fields.join("&"));
        } else {
            stages.insert("authorization".to_owned(), authorization);
        }
        stages
    }

    fn unsign(&self, message: &mut Message, vector: &mut Vector) -> String {
        let mut whole = message.take_header("authorization");
        if whole.is_empty() {
            let fields = message.params.iter().filter(|param| param.0.starts_with("q-"));
            let fields: Vec<_> = fields.map(|(name, value)| format!("{name}={value}")).collect();
            whole = message.take_param("sign").unwrap_or(fields.join("&"));
        }
        for (setting, field) in [
            ("key_time", "q-key-time="),
            ("sign_time", "q-sign-time="),
            ("signed_headers", "q-header-list="),
        ] {
            vector.settings.insert(setting.to_owned(), between(&whole, field, '&').to_owned());
        }
        let listed: Vec<_> = between(&whole, "q-url-param-list=", '&').split(';').collect();
        message.params.retain(|param| listed.contains(&encode(&param.0).to_lowercase().as_str()));
        between(&whole, "q-signature=", '&').to_owned()
    }

    fn step(&self, vector: &Vector) -> Stages {
        match (vector.settings.get("text"), vector.settings.get("policy_sha1")) {
            (Some(text), _) => stages([("encoded", encode(text))]),
            (_, Some(hash)) => stages([
                ("sign_key", sign_key(vector)),
                ("signature", hex(&hmac_sha1(sign_key(vector), hash))),
            ]),
            _ => stages([("sign_key", sign_key(vector))]),
        }
    }
}
