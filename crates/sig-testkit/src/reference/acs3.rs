use sig_vectors::{Stages, Vector};

use super::primitives::{between, decode, encode, hex, hmac_sha256, iso_time, sha256_hex};
use super::{Message, Reference, stages};

/// The naive ACS3 signer.
#[derive(Debug)]
pub struct Acs3;

impl Reference for Acs3 {
    fn fill(&self, message: &mut Message, vector: &Vector) {
        message.fill_header("x-acs-date", &iso_time(vector));
        message.fill_header("x-acs-signature-nonce", vector.nonce.as_ref().unwrap());
        message.fill_header("x-acs-content-sha256", &sha256_hex(&message.body));
        if let Some(token) = &vector.key.token {
            message.fill_header("x-acs-security-token", token);
        }
    }

    fn sign(&self, message: &Message, vector: &Vector) -> Stages {
        let path: Vec<_> =
            message.path.split('/').map(|segment| encode(&decode(segment))).collect();
        let mut params = message.params.clone();
        params.sort();
        let query: Vec<_> = params
            .iter()
            .map(|(name, value)| format!("{}={}", encode(name), encode(value)))
            .collect();
        let names = message.signed_names(vector, |name| {
            name == "host" || name == "content-type" || name.starts_with("x-acs-")
        });
        let mut lines = String::new();
        for name in &names {
            let mut values = message.values(name);
            values.sort();
            lines += &format!("{name}:{}\n", values.join(","));
        }
        let names = names.join(";");
        let declared = message.values("x-acs-content-sha256").pop();
        let payload = declared.unwrap_or(sha256_hex(&message.body));
        let request =
            [&message.method, &path.join("/"), &query.join("&"), &lines, &names, &payload];
        let request = request.map(String::as_str).join("\n");
        let string_to_sign = format!("ACS3-HMAC-SHA256\n{}", sha256_hex(&request));
        let signature = hex(&hmac_sha256(&vector.key.secret, &string_to_sign));
        let key_id = &vector.key.id;
        stages([
            ("payload_sha256", payload),
            ("signed_headers", names.clone()),
            ("canonical_request", request.clone()),
            ("canonical_sha256", sha256_hex(&request)),
            ("string_to_sign", string_to_sign),
            ("signature", signature.clone()),
            (
                "authorization",
                format!(
                    "ACS3-HMAC-SHA256 Credential={key_id},SignedHeaders={names},Signature={signature}"
                ),
            ),
        ])
    }

    fn unsign(&self, message: &mut Message, vector: &mut Vector) -> String {
        let header = message.take_header("authorization");
        vector.settings.insert(
            "signed_headers".to_owned(),
            between(&header, "SignedHeaders=", ',').to_owned(),
        );
        between(&header, "Signature=", ',').to_owned()
    }
}
