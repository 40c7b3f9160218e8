use sig_vectors::{Action, Stages, Vector};

use super::primitives::{base64, content_md5, format_time, hmac_sha1};
use super::{Message, OTHER_SIGNATURE, Reference, stages};

/// The naive ACS signer.
#[derive(Debug)]
pub struct Acs;

fn resource(message: &Message, after_empty: &str) -> String {
    let mut params = message.params.clone();
    params.sort();
    let pair = |(name, value): &(String, String)| match value.as_str() {
        "" => format!("{name}{after_empty}"),
        _ => format!("{name}={value}"),
    };
    match params.len() {
        0 => message.path.clone(),
        _ => format!("{}?{}", message.path, params.iter().map(pair).collect::<Vec<_>>().join("&")),
    }
}

impl Reference for Acs {
    fn fill(&self, message: &mut Message, vector: &Vector) {
        message
            .fill_header("date", &format_time(vector.time.unwrap(), "%a, %d %b %Y %H:%M:%S GMT"));
        message.fill_header("accept", "application/json");
        message.fill_header("x-acs-signature-method", "HMAC-SHA1");
        message.fill_header("x-acs-signature-version", "1.0");
        message.fill_header("x-acs-signature-nonce", vector.nonce.as_ref().unwrap());
        if !message.body.is_empty() {
            message.fill_header("content-md5", &content_md5(&message.body));
            message.fill_header("content-type", "application/octet-stream");
        }
        if let Some(token) = &vector.key.token {
            message.fill_header("x-acs-security-token", token);
            message.fill_header("x-acs-accesskey-id", &vector.key.id);
        }
    }

    fn sign(&self, message: &Message, vector: &Vector) -> Stages {
        let names = message.signed_names(vector, |name| name.starts_with("x-acs-"));
        let line = |name: &String| format!("{name}:{}\n", message.header(name).replace('\t', " "));
        let headers: String = names.iter().map(line).collect();
        let standard =
            ["accept", "content-md5", "content-type", "date"].map(|name| message.header(name));
        let start = format!("{}\n{}\n{headers}", message.method, standard.join("\n"));
        let sign =
            |resource: &str| base64(&hmac_sha1(&vector.key.secret, &format!("{start}{resource}")));
        let canonical_resource = resource(message, "");
        let signature = sign(&canonical_resource);
        let mut stages = stages([
            ("canonical_headers", headers),
            ("canonical_resource", canonical_resource.clone()),
            ("string_to_sign", format!("{start}{canonical_resource}")),
            ("signature", signature.clone()),
            ("authorization", format!("acs {}:{signature}", vector.key.id)),
        ]);
        if vector.action == Action::Verify {
            // With empty values written as `name=`.
            stages.insert(OTHER_SIGNATURE.to_owned(), sign(&resource(message, "=")));
        }
        stages
    }

    fn unsign(&self, message: &mut Message, _: &mut Vector) -> String {
        message.take_header("authorization").rsplit(':').next().unwrap().to_owned()
    }
}
