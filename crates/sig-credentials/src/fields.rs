//! The named values of a profile or a reply. Errors name a field, and never quote it.

use std::time::{Duration, SystemTime};

use serde_json::Value;
use sig_core::Credentials;
use sig_core::scheme::UnixTime;

use crate::Key;
use crate::error::{Result, fault};
use crate::text::{intact, trimmed};

/// Older versions of Alibaba's CLI write `""` or `0` for what is not set, so those count as absent.
#[derive(Clone, Default)]
pub struct Fields(Value);

/// What a format calls the key id, the secret and the token.
pub type KeyNames = [&'static str; 3];

impl Fields {
    pub fn from_json(text: &str) -> Result<Self> {
        let value: Value = serde_json::from_str(text).map_err(|error| {
            fault(format!("it is not JSON (line {}, column {})", error.line(), error.column()))
        })?;
        value.is_object().then_some(Self(value)).ok_or_else(|| fault("it is not a JSON object"))
    }

    /// Of two values with one name, the first counts.
    pub fn from_pairs(pairs: Vec<(String, String)>) -> Self {
        let mut fields = serde_json::Map::new();
        for (name, value) in pairs {
            fields.entry(name).or_insert(value.into());
        }
        Self(fields.into())
    }

    pub fn object(&self, name: &str) -> Option<Self> {
        self.0.get(name).filter(|value| value.is_object()).cloned().map(Self)
    }

    pub fn list(&self, name: &str) -> Option<Vec<Self>> {
        Some(self.0[name].as_array()?.iter().cloned().map(Self).collect())
    }

    pub fn text(&self, name: &str) -> Result<Option<&str>> {
        match &self.0[name] {
            Value::Null => Ok(None),
            Value::String(text) => intact(text, name).map(trimmed),
            _ => Err(fault(format!("{name} is not text"))),
        }
    }

    /// A mode or a type. Errors show it, so it must not be several lines run together.
    pub fn word(&self, name: &str) -> Result<Option<&str>> {
        match self.text(name)? {
            Some(text) if text.contains(char::is_whitespace) => {
                Err(fault(format!("{name} is not one word")))
            }
            word => Ok(word),
        }
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.text(name)?.ok_or_else(|| fault(format!("it has no {name}")))
    }

    pub fn switch(&self, name: &str) -> Option<bool> {
        let value = &self.0[name];
        value.as_bool().or_else(|| value.as_str()?.to_ascii_lowercase().parse().ok())
    }

    pub fn seconds(&self, name: &str) -> Result<Option<Duration>> {
        let number = match &self.0[name] {
            Value::Number(number) => number.as_f64(),
            _ => self.text(name).ok().and_then(|text| text.unwrap_or("0").parse().ok()),
        };
        let seconds = number.and_then(|number| Duration::try_from_secs_f64(number).ok());
        let seconds = seconds.ok_or_else(|| fault(format!("{name} is not a number of seconds")))?;
        Ok(Some(seconds).filter(|seconds| !seconds.is_zero()))
    }

    /// Unix seconds or RFC 3339.
    pub fn time(&self, name: &str) -> Result<Option<SystemTime>> {
        let seconds = match self.seconds(name) {
            Ok(None) => return Ok(None),
            Ok(Some(since_epoch)) => Some(since_epoch.as_secs()),
            Err(_) => self.0[name].as_str().and_then(rfc_3339),
        };
        let time = seconds.and_then(UnixTime::from_seconds).map(SystemTime::from);
        time.map(Some).ok_or_else(|| fault(format!("{name} is not a time")))
    }

    /// A key without a token, whatever else is there.
    pub fn long_term(&self, [id, secret, _]: KeyNames) -> Result<Credentials> {
        Credentials::new(self.required(id)?, self.required(secret)?).map_err(fault)
    }

    pub fn temporary(&self, names @ [.., token]: KeyNames) -> Result<Credentials> {
        self.long_term(names)?.with_token(self.required(token)?).map_err(fault)
    }

    /// A key with a token if there is one.
    pub fn credentials(&self, names @ [.., token]: KeyNames) -> Result<Credentials> {
        if self.text(token)?.is_some() { self.temporary(names) } else { self.long_term(names) }
    }

    /// A temporary key that must say when it ends, or it would be used for ever.
    pub fn expiring(&self, names: KeyNames, expiry: &str) -> Result<Key> {
        let key = Key::new(self.temporary(names)?);
        Ok(key.with_expiry(self.time(expiry)?.ok_or_else(|| fault(format!("it has no {expiry}")))?))
    }
}

/// The profile called `name`, of those that are.
pub fn only<T>(mut profiles: impl Iterator<Item = T>, name: &str) -> Result<Option<T>> {
    match (profiles.next(), profiles.next()) {
        (profile, None) => Ok(profile),
        _ => Err(fault(format!("it has two profiles called {name:?}"))),
    }
}

fn rfc_3339(text: &str) -> Option<u64> {
    text.trim().parse::<jiff::Timestamp>().ok()?.as_second().try_into().ok()
}
