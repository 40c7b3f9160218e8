//! Text, however an editor saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sig_core::saved_text::without_encoding;

use crate::error::{Result, fault};

/// Alibaba's STS takes 20,000 characters, and UTF-16 doubles them.
const LARGEST_TOKEN_FILE: u64 = 64 << 10;

pub fn read(path: &Path, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| fault(format!("it cannot be read: {error}")))?;
    if bytes.len() as u64 > limit {
        return Err(fault(format!("it is larger than {} KiB", limit >> 10)));
    }
    decode(&bytes)
}

/// A pod's token. Its node replaces the file, so this is read for every fetch.
pub fn read_token(path: &Path) -> Result<String> {
    let token = || {
        let text = read(path, LARGEST_TOKEN_FILE)?;
        Ok(intact(trimmed(&text).ok_or_else(|| fault("it is empty"))?, "it")?.to_owned())
    };
    token().map_err(|error: crate::Error| error.within(shown(path)))
}

/// A variable that should name a file is often given the file's text instead, which is a secret.
pub fn shown(path: &Path) -> String {
    let text = path.display().to_string();
    // Every JSON Web Token starts with `eyJ`.
    let is_content = text.starts_with("eyJ") || text.starts_with(['{', '[']) || text.contains('\n');
    if is_content {
        "(hidden: it seems to be a file's text, not its path)".to_owned()
    } else {
        text
    }
}

/// A comment may be in a legacy code page, such as GBK, so only what is used must be [`intact`].
pub fn decode(bytes: &[u8]) -> Result<String> {
    Ok(String::from_utf8_lossy(&without_encoding(bytes).map_err(fault)?).into_owned())
}

pub fn intact<'a>(value: &'a str, name: &str) -> Result<&'a str> {
    match value.contains(char::REPLACEMENT_CHARACTER) {
        true => Err(fault(format!("{name} is neither UTF-8 nor UTF-16"))),
        false => Ok(value),
    }
}

/// `None` if nothing is left. A byte-order mark comes along with `$(cat FILE)`.
pub fn trimmed(text: &str) -> Option<&str> {
    Some(text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}'))
        .filter(|text| !text.is_empty())
}
