use std::ffi::OsStr;
use std::iter;

use sig_core::{Credentials, CredentialsError};

use crate::error::{Error, Result, fault};
use crate::{Environment, Key, Source};

/// A key in environment variables. Its parts always come from one set of names.
#[derive(Clone, Debug)]
pub struct Variables(Vec<Set>);

#[derive(Clone, Debug)]
struct Set {
    key_id: &'static str,
    secret: &'static str,
    tokens: Vec<&'static str>,
    /// Other tools use the names of its key id and token too, so only its secret asks for it.
    is_shared: bool,
}

impl Variables {
    /// The variables of these names. The token is optional.
    pub fn new(key_id: &'static str, secret: &'static str, token: &'static str) -> Self {
        Self(Vec::new()).or(key_id, secret, token)
    }

    /// Another set of names, for when neither the key id nor the secret of an earlier one is set.
    #[must_use]
    pub fn or(mut self, key_id: &'static str, secret: &'static str, token: &'static str) -> Self {
        match self.0.iter_mut().find(|set| (set.key_id, set.secret) == (key_id, secret)) {
            Some(set) => set.tokens.push(token),
            None => self.0.push(Set { key_id, secret, tokens: vec![token], is_shared: false }),
        }
        self
    }

    pub(crate) fn or_shared(mut self, [key_id, secret, token]: [&'static str; 3]) -> Self {
        self.0.push(Set { key_id, secret, tokens: vec![token], is_shared: true });
        self
    }
}

impl Source for Variables {
    fn key(&self, environment: &Environment) -> Result<Key> {
        if let Some(set) = self.0.iter().find(|set| set.is_asked_for(environment)) {
            return set.read(environment);
        }
        for set in self.0.iter().filter(|set| !set.is_shared) {
            if let Some((token, _)) = environment.first_of(&set.tokens)? {
                return Err(fault(format!("{token} is set, but {} is not set", set.key_id)));
            }
        }
        let usual = &self.0[0];
        Err(Error::not_configured(format!("{} and {}", usual.key_id, usual.secret)))
    }

    fn survey(&self, environment: &Environment) -> Vec<Result<Key>> {
        let later = self.0.iter().filter(|set| set.is_asked_for(environment)).skip(1);
        iter::once(self.key(environment)).chain(later.map(|set| set.read(environment))).collect()
    }
}

impl Set {
    fn is_asked_for(&self, environment: &Environment) -> bool {
        let is_set = |name| !matches!(environment.variable(name), Ok(None));
        is_set(self.secret) || (is_set(self.key_id) && !self.is_shared)
    }

    fn read(&self, environment: &Environment) -> Result<Key> {
        let part = |name| match environment.variable(name)? {
            Some(value) if !value.contains(char::is_control) => Ok(value),
            Some(_) => Err(fault(CredentialsError::ControlCharacter(name))),
            None if environment.variables.contains_key(OsStr::new(name)) => {
                Err(fault(CredentialsError::Empty(name)))
            }
            None => Err(fault(CredentialsError::NotSet(name))),
        };
        let Self { key_id, secret, .. } = *self;
        let credentials = Credentials::new(part(key_id)?, part(secret)?).map_err(fault)?;
        Ok(match environment.first_of(&self.tokens)? {
            None => Key::new(credentials).with_origin(format!("{key_id} and {secret}")),
            Some((token, _)) => Key::new(credentials.with_token(part(token)?).map_err(fault)?)
                .with_origin(format!("{key_id}, {secret} and {token}")),
        })
    }
}
