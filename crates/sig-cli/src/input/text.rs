//! JSON, as editors and shells save them.

use anyhow::{Context, Result, anyhow};
use serde::de::DeserializeOwned;
use sig_core::saved_text::without_encoding;

fn decode(bytes: &[u8]) -> Result<String> {
    String::from_utf8(without_encoding(bytes)?.into_owned())
        .ok()
        .context("it is neither UTF-8 nor UTF-16")
}

/// Parses JSON that holds secrets: serde's own messages would quote them.
pub fn secret_json<T: DeserializeOwned>(bytes: &[u8], shape: &str) -> Result<T> {
    serde_json::from_str(&decode(bytes)?).map_err(|error| {
        let fault = if error.is_data() {
            format!("it should look like {shape}")
        } else {
            "it is not JSON".to_owned()
        };
        anyhow!("{fault} (line {}, column {})", error.line(), error.column())
    })
}
