//! The keys that `sig serve` accepts.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sig_core::Credentials;

use super::text::secret_json;

const SHAPE: &str = r#"{"format": 1, "keys": [{"id": "…", "secret": "…"}]}"#;

#[derive(Deserialize)]
struct Version {
    format: u32,
}

#[derive(Deserialize)]
struct KeysFile {
    keys: Vec<Key>,
}

/// A misspelled `token` must not quietly make a key that needs none.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Key {
    id: String,
    secret: String,
    token: Option<String>,
}

pub fn parse(bytes: &[u8]) -> Result<HashMap<String, Credentials>> {
    let Version { format } = secret_json(bytes, SHAPE)?;
    ensure!(format == 1, "it has format {format}, and this version of sig reads format 1");
    let mut keys = HashMap::new();
    for (number, key) in (1..).zip(secret_json::<KeysFile>(bytes, SHAPE)?.keys) {
        let credentials = Credentials::new(&key.id, &key.secret)
            .and_then(|credentials| key.token.iter().try_fold(credentials, Credentials::with_token))
            .with_context(|| format!("key {number}"))?;
        let earlier = keys.insert(credentials.key_id().to_owned(), credentials);
        ensure!(earlier.is_none(), "key {number} has the id of an earlier one");
    }
    ensure!(!keys.is_empty(), "it holds no keys");
    Ok(keys)
}
