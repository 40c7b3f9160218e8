//! Browser uploads: a signed policy that an HTML form posts along with its file.

use std::time::Duration;

use sig_core::scheme::{base64, signing_time, storage};
use sig_core::{Error, Options};
use sig_encode::{Sink, collect};

use super::Signer;
use crate::fields::TOKEN;
use crate::marks::V1;
use crate::time::expiry;
use crate::{PostForm, PostPolicy};

impl Signer {
    /// Signs a browser upload that is valid for `lifetime`. The fields are `policy`,
    /// `OSSAccessKeyId`, `Signature`, and for a temporary key `x-oss-security-token`.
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
        let end = expiry(signing_time(options)?, lifetime)?;
        Ok(self.sign_policy_json(&storage::to_json(policy, end, &[])))
    }

    /// Signs a policy of your own, byte for byte.
    pub fn sign_policy_json(&self, json: &str) -> PostForm {
        let policy = storage::encoded(json);
        let signature: [u8; 28] = base64(&self.key.mac(|out| out.put(policy.as_bytes())));
        let mut fields = vec![
            ("policy", policy),
            (V1.key_param, self.credentials.key_id().to_owned()),
            (V1.signature_param, collect(|out| out.put(&signature))),
        ];
        fields.extend(self.credentials.expose_token().map(|token| (TOKEN, token.to_owned())));
        storage::form(fields)
    }
}
