//! The encodings that editors and shells save text in.

use std::borrow::Cow;

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;

/// Drops a byte-order mark, and turns UTF-16 into UTF-8. Anything else comes back byte for byte.
pub fn without_encoding(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return Ok(rest.into()),
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => (bytes, u16::from_be_bytes),
        _ => return Ok(bytes.into()),
    };
    let (pairs, odd) = units.as_chunks();
    let text =
        char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>().ok();
    ensure!(odd.is_empty(), "it starts as UTF-16, but ends in half a character");
    Ok(text.context("it starts as UTF-16, but is not")?.into_bytes().into())
}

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

/// Takes one line off `rest`, without its LF or CRLF.
pub fn next_line<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let line = rest.split_inclusive(|&byte| byte == b'\n').next()?;
    *rest = &rest[line.len()..];
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    // A tool that turns LF into CRLF doubles the CR of a line that had one.
    Some(&line[..line.iter().rposition(|&byte| byte != b'\r').map_or(0, |last| last + 1)])
}

pub fn is_line_ends(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, b'\r' | b'\n'))
}
