//! Browser uploads: a signed policy that an HTML form posts along with its file.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use sha1::Sha1;
use sig_core::scheme::{Hashing, hex, storage};
use sig_core::{Error, Options};
use sig_encode::{Sink, collect};

use crate::fields::TOKEN;
use crate::{KeyTime, Signer};

/// The conditions that a browser upload must meet. Those that the signature needs are added when it
/// is signed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PostPolicy(storage::PostPolicy);

impl PostPolicy {
    /// A policy that allows any upload.
    pub fn new() -> Self {
        Self::default()
    }

    /// The form's `field`, such as `bucket` or `key`, must be `value`.
    pub fn equals(self, field: &str, value: &str) -> Self {
        Self(self.0.equals(field, value))
    }

    /// The form's `field` must start with `prefix`.
    pub fn starts_with(self, field: &str, prefix: &str) -> Self {
        Self(self.0.starts_with(field, prefix))
    }

    /// The file's size in bytes must lie in `range`.
    pub fn content_length(self, range: RangeInclusive<u64>) -> Self {
        Self(self.0.content_length(range))
    }
}

/// The hidden fields of a browser upload's form. `Debug` shows only their names, since one may be a
/// token.
#[derive(Clone)]
pub struct PostForm(storage::PostForm);

impl PostForm {
    /// `policy`, `q-sign-algorithm`, `q-ak`, `q-key-time`, `q-signature`, and for a temporary key
    /// `x-cos-security-token`. Escape the values when you write them into HTML.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.fields()
    }

    /// The field called `name`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name)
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
        let json = storage::to_json(&policy.0, sign_time.end, &self.required_conditions(key_time));
        self.sign_policy_json(&json, key_time)
    }

    /// Signs a policy of your own, byte for byte. Its conditions must hold `q-sign-algorithm`,
    /// `q-ak` and `q-sign-time`. The JSON is not parsed, only searched for those names and their
    /// values.
    pub fn sign_policy_json(&self, json: &str, key_time: KeyTime) -> Result<PostForm, Error> {
        storage::check_json(json, &self.required_conditions(key_time))?;
        let hash: [u8; 40] = hex(&Hashing::<Sha1>::digest(|out| out.put(json.as_bytes())));
        let signature = self.sign_key(key_time)?.mac(&hash);
        let mut fields = vec![
            ("policy", storage::encoded(json)),
            ("q-sign-algorithm", "sha1".to_owned()),
            ("q-ak", self.credentials.key_id().to_owned()),
            ("q-key-time", key_time.to_string()),
            ("q-signature", collect(|out| out.put(&signature))),
        ];
        fields.extend(self.credentials.expose_token().map(|token| (TOKEN, token.to_owned())));
        Ok(PostForm(storage::form(fields)))
    }

    fn required_conditions(&self, key_time: KeyTime) -> [(&'static str, String); 3] {
        [
            ("q-sign-algorithm", "sha1".to_owned()),
            ("q-ak", self.credentials.key_id().to_owned()),
            ("q-sign-time", key_time.to_string()),
        ]
    }
}

impl fmt::Debug for PostForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
