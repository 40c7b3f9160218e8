//! The vendors' profile files.

use anyhow::{Context, Result, anyhow, bail, ensure};
use ini::{Ini, ParseOption};
use serde::Deserialize;
use sig_core::Credentials;

use super::text::{secret_json, without_encoding};

#[derive(Deserialize)]
struct AlibabaFile {
    current: Option<String>,
    profiles: Vec<AlibabaProfile>,
}

#[derive(Deserialize)]
struct AlibabaProfile {
    name: String,
    mode: Option<String>,
    access_key_id: Option<String>,
    access_key_secret: Option<String>,
    sts_token: Option<String>,
}

/// Reads `~/.aliyun/config.json`. Without a `name`, it takes the file's current profile.
pub fn alibaba(bytes: &[u8], name: Option<&str>) -> Result<Credentials> {
    let file: AlibabaFile = secret_json(bytes, r#"{"current": …, "profiles": [{"name": …}]}"#)?;
    let name =
        name.or(file.current.as_deref().filter(|name| !name.is_empty())).unwrap_or("default");
    let profile = only(file.profiles.iter().filter(|profile| profile.name == name), name)?;
    let key = || -> Result<Credentials> {
        let key_id = required(profile.access_key_id.as_deref(), name, "access_key_id")?;
        Ok(Credentials::new(
            key_id,
            required(profile.access_key_secret.as_deref(), name, "access_key_secret")?,
        )?)
    };
    match profile.mode.as_deref().unwrap_or("AK") {
        "AK" => key(),
        "StsToken" => {
            Ok(key()?.with_token(required(profile.sts_token.as_deref(), name, "sts_token")?)?)
        }
        mode => bail!(
            "profile {name:?} has the mode {mode:?}, and only AK and StsToken hold a key to sign with"
        ),
    }
}

/// Reads `~/.tencentcloud/credentials`. Without a `name`, it takes the section `default`.
pub fn tencent(bytes: &[u8], name: Option<&str>) -> Result<Credentials> {
    let name = name.unwrap_or("default");
    // A comment may be in a legacy code page, such as GBK.
    let text = String::from_utf8_lossy(&without_encoding(bytes)?)
        .lines()
        .map(uncommented)
        .collect::<Vec<_>>()
        .join("\n");
    let options = ParseOption { enabled_escape: false, ..ParseOption::default() };
    let file = Ini::load_from_str_opt(&text, options)
        .map_err(|error| anyhow!("it is not an INI file (line {})", error.line))?;
    let section = only(file.section_all(Some(name)), name)?;
    let is_readable = section.iter().all(|(_, value)| !value.contains(char::REPLACEMENT_CHARACTER));
    ensure!(is_readable, "profile {name:?} is neither UTF-8 nor UTF-16");
    let value = |field| {
        section.iter().find(|(key, _)| key.eq_ignore_ascii_case(field)).map(|(_, value)| value)
    };
    let key = Credentials::new(
        required(value("secret_id"), name, "secret_id")?,
        required(value("secret_key"), name, "secret_key")?,
    )?;
    Ok(value("token")
        .into_iter()
        .filter(|token| !token.is_empty())
        .try_fold(key, Credentials::with_token)?)
}

/// A comment may follow a value, after white space. No key holds white space.
fn uncommented(line: &str) -> &str {
    let starts = [" ;", " #", "\t;", "\t#"].iter().filter_map(|mark| line.find(mark));
    line[..starts.min().unwrap_or(line.len())].trim()
}

fn only<T>(mut profiles: impl Iterator<Item = T>, name: &str) -> Result<T> {
    match (profiles.next(), profiles.next()) {
        (Some(profile), None) => Ok(profile),
        (None, _) => bail!("it has no profile {name:?}"),
        _ => bail!("it has two profiles called {name:?}"),
    }
}

fn required<'a>(value: Option<&'a str>, profile: &str, field: &str) -> Result<&'a str> {
    value
        .filter(|value| !value.trim().is_empty())
        .with_context(|| format!("profile {profile:?} has no {field}"))
}
