use std::env::{self, VarError};
use std::fmt;
use std::sync::Arc;

use zeroize::Zeroizing;

/// A key id and its secret, with a token if the key is temporary.
///
/// Clones share one copy of the secret and token, which is zeroed when the last is dropped.
#[derive(Clone)]
pub struct Credentials {
    key_id: Arc<str>,
    secret: Arc<Zeroizing<String>>,
    token: Option<Arc<Zeroizing<String>>>,
}

/// Whose environment variables [`Credentials::from_env`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Vendor {
    /// `ALIBABA_CLOUD_ACCESS_KEY_ID`, `ALIBABA_CLOUD_ACCESS_KEY_SECRET` and
    /// `ALIBABA_CLOUD_SECURITY_TOKEN`.
    Alibaba,
    /// `TENCENTCLOUD_SECRET_ID`, `TENCENTCLOUD_SECRET_KEY`, and `TENCENTCLOUD_TOKEN` or
    /// `TENCENTCLOUD_SECURITY_TOKEN`.
    Tencent,
    /// `OSS_ACCESS_KEY_ID`, `OSS_ACCESS_KEY_SECRET` and `OSS_SESSION_TOKEN`. If neither of the first
    /// two is set, those of [`Alibaba`](Self::Alibaba) instead. The two sets are never mixed.
    AlibabaOss,
}

/// Why credentials are unusable. It names the field or variable, and never holds its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CredentialsError {
    /// Neither the key id's variable nor the secret's is set.
    #[error("no credentials: set {key_id} and {secret}")]
    #[non_exhaustive]
    NotFound {
        /// The variable for the key id.
        key_id: &'static str,
        /// The variable for the secret.
        secret: &'static str,
    },
    /// This variable is not set, though its partner is.
    #[error("{0} is not set")]
    NotSet(&'static str),
    /// This is empty or only white space.
    #[error("{0} is empty")]
    Empty(&'static str),
    /// This holds a control character.
    #[error("{0} holds a control character")]
    ControlCharacter(&'static str),
    /// This variable is not UTF-8.
    #[error("{0} is not UTF-8")]
    NotUtf8(&'static str),
}

impl Credentials {
    /// A long-term key. White space around either part is trimmed.
    pub fn new(key_id: impl AsRef<str>, secret: impl AsRef<str>) -> Result<Self, CredentialsError> {
        Ok(Self {
            key_id: checked("the key id", key_id.as_ref())?.into(),
            secret: guarded(checked("the secret", secret.as_ref())?),
            token: None,
        })
    }

    /// Adds the token of a temporary key.
    pub fn with_token(self, token: impl AsRef<str>) -> Result<Self, CredentialsError> {
        Ok(Self { token: Some(guarded(checked("the token", token.as_ref())?)), ..self })
    }

    /// Reads the vendor's usual variables. An empty token variable counts as unset.
    pub fn from_env(vendor: Vendor) -> Result<Self, CredentialsError> {
        let (id_name, secret_name, token_names) = vendor.variables();
        let credentials = match (variable(id_name)?, variable(secret_name)?) {
            (Some(key_id), Some(secret)) => {
                Self::new(checked(id_name, &key_id)?, checked(secret_name, &secret)?)?
            }
            (Some(_), None) => return Err(CredentialsError::NotSet(secret_name)),
            (None, Some(_)) => return Err(CredentialsError::NotSet(id_name)),
            (None, None) => {
                let not_found = CredentialsError::NotFound { key_id: id_name, secret: secret_name };
                let fallback =
                    (vendor == Vendor::AlibabaOss).then(|| Self::from_env(Vendor::Alibaba));
                return match fallback {
                    None | Some(Err(CredentialsError::NotFound { .. })) => Err(not_found),
                    Some(found) => found,
                };
            }
        };
        for name in token_names {
            if let Some(token) = variable(name)?.filter(|token| !token.trim().is_empty()) {
                return credentials.with_token(checked(name, &token)?);
            }
        }
        Ok(credentials)
    }

    /// The key id, which is public.
    #[inline]
    pub fn key_id(&self) -> &str {
        &self.key_id
    }

    /// The secret. Keep it out of logs.
    #[inline]
    pub fn expose_secret(&self) -> &str {
        &self.secret
    }

    /// The token of a temporary key. Keep it out of logs.
    #[inline]
    pub fn expose_token(&self) -> Option<&str> {
        self.token.as_deref().map(|token| token.as_str())
    }
}

impl Vendor {
    fn variables(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Alibaba => (
                "ALIBABA_CLOUD_ACCESS_KEY_ID",
                "ALIBABA_CLOUD_ACCESS_KEY_SECRET",
                &["ALIBABA_CLOUD_SECURITY_TOKEN"],
            ),
            Self::AlibabaOss => {
                ("OSS_ACCESS_KEY_ID", "OSS_ACCESS_KEY_SECRET", &["OSS_SESSION_TOKEN"])
            }
            Self::Tencent => (
                "TENCENTCLOUD_SECRET_ID",
                "TENCENTCLOUD_SECRET_KEY",
                &["TENCENTCLOUD_TOKEN", "TENCENTCLOUD_SECURITY_TOKEN"],
            ),
        }
    }
}

fn variable(name: &'static str) -> Result<Option<Zeroizing<String>>, CredentialsError> {
    match env::var(name) {
        Ok(value) => Ok(Some(Zeroizing::new(value))),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(CredentialsError::NotUtf8(name)),
    }
}

fn checked<'a>(name: &'static str, value: &'a str) -> Result<&'a str, CredentialsError> {
    // Editors on Windows start a file with a byte-order mark, which is as invisible as a newline.
    match value.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}') {
        "" => Err(CredentialsError::Empty(name)),
        value if value.contains(char::is_control) => Err(CredentialsError::ControlCharacter(name)),
        value => Ok(value),
    }
}

fn guarded(value: &str) -> Arc<Zeroizing<String>> {
    Arc::new(Zeroizing::new(value.to_owned()))
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials")
            .field("key_id", &self.key_id)
            .field("temporary", &self.token.is_some())
            .finish_non_exhaustive()
    }
}
