//! Browser uploads: a signed policy that an HTML form posts along with its file.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha1::Sha1;
use sig_core::scheme::{Hashing, hex};
use sig_core::{Error, Malformed, Options, Part};
use sig_encode::{Sink, collect};

use crate::fields::TOKEN;
use crate::{KeyTime, Signer};

/// The conditions that a browser upload must meet. Those that the signature needs are added when it
/// is signed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PostPolicy {
    /// Each as JSON.
    conditions: Vec<String>,
}

impl PostPolicy {
    /// A policy that allows any upload.
    pub fn new() -> Self {
        Self::default()
    }

    /// The form's `field`, such as `bucket` or `key`, must be `value`.
    pub fn equals(mut self, field: &str, value: &str) -> Self {
        self.conditions.push(format!("{{{}:{}}}", JsonString(field), JsonString(value)));
        self
    }

    /// The form's `field` must start with `prefix`.
    pub fn starts_with(mut self, field: &str, prefix: &str) -> Self {
        let field = format!("${field}");
        self.conditions.push(format!(
            r#"["starts-with",{},{}]"#,
            JsonString(&field),
            JsonString(prefix)
        ));
        self
    }

    /// The file's size in bytes must lie in `range`.
    pub fn content_length(mut self, range: RangeInclusive<u64>) -> Self {
        self.conditions.push(format!(
            r#"["content-length-range",{},{}]"#,
            range.start(),
            range.end()
        ));
        self
    }
}

/// The hidden fields of a browser upload's form. `Debug` shows only their names, since one may be a
/// token.
#[derive(Clone)]
pub struct PostForm(Vec<(&'static str, String)>);

impl PostForm {
    /// `policy`, `q-sign-algorithm`, `q-ak`, `q-key-time`, `q-signature`, and for a temporary key
    /// `x-cos-security-token`. Escape the values when you write them into HTML.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The field called `name`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields().find(|(field, _)| *field == name).map(|(_, value)| value)
    }
}

impl Signer {
    /// Signs a browser upload that is valid for `lifetime`.
    pub fn sign_policy(&self, policy: &PostPolicy, lifetime: Duration) -> Result<PostForm, Error> {
        self.sign_policy_with(policy, lifetime, &Options::new())
    }

    /// [`sign_policy`](Self::sign_policy) at a given time.
    pub fn sign_policy_with(
        &self,
        policy: &PostPolicy,
        lifetime: Duration,
        options: &Options<'_>,
    ) -> Result<PostForm, Error> {
        let (key_time, sign_time) = self.times(Some(lifetime), options)?;
        let required = self.required_conditions(key_time);
        let policy = required
            .iter()
            .fold(policy.clone(), |policy, (field, value)| policy.equals(field, value));
        let expiration = sign_time.end.to_string().replace('Z', ".000Z");
        let json = format!(
            r#"{{"expiration":"{expiration}","conditions":[{}]}}"#,
            policy.conditions.join(",")
        );
        self.sign_policy_json(&json, key_time)
    }

    /// Signs a policy of your own, byte for byte. Its conditions must hold `q-sign-algorithm`,
    /// `q-ak` and `q-sign-time`. The JSON is not parsed, only searched for those names and their
    /// values.
    pub fn sign_policy_json(&self, json: &str, key_time: KeyTime) -> Result<PostForm, Error> {
        for (field, value) in self.required_conditions(key_time) {
            if !json.contains(field) || !json.contains(&JsonString(&value).to_string()) {
                let rule = "a condition of the policy, with the value that is signed";
                return Err(Malformed::Invalid(Part::Field(field), rule).into());
            }
        }
        let hash: [u8; 40] = hex(&Hashing::<Sha1>::digest(|out| out.put(json.as_bytes())));
        let signature = self.sign_key(key_time)?.mac(&hash);
        let mut fields = vec![
            ("policy", STANDARD.encode(json)),
            ("q-sign-algorithm", "sha1".to_owned()),
            ("q-ak", self.credentials.key_id().to_owned()),
            ("q-key-time", key_time.to_string()),
            ("q-signature", collect(|out| out.put(&signature))),
        ];
        fields.extend(self.credentials.expose_token().map(|token| (TOKEN, token.to_owned())));
        Ok(PostForm(fields))
    }

    fn required_conditions(&self, key_time: KeyTime) -> [(&'static str, String); 3] {
        [
            ("q-sign-algorithm", "sha1".to_owned()),
            ("q-ak", self.credentials.key_id().to_owned()),
            ("q-sign-time", key_time.to_string()),
        ]
    }
}

/// Written here because the dependency budget has no room for serde.
struct JsonString<'a>(&'a str);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '\0'..='\x1F' => write!(f, "\\u{:04x}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

impl fmt::Debug for PostForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.fields().map(|(name, _)| name)).finish()
    }
}
