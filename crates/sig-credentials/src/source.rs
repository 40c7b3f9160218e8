use std::fmt::Display;

use sig_core::Credentials;

use crate::error::{Error, Result};
use crate::{Environment, Key};

/// One place where a key may be. Fixed [`Credentials`] are a source, and so is a function.
pub trait Source: Send + Sync {
    /// Looks the key up, anew on each call. It may block: a [`Provider`](crate::Provider) keeps the
    /// key, and calls this on a thread of its own.
    ///
    /// Return [`Error::not_configured`] only if nothing at all asks for this source.
    fn key(&self, environment: &Environment) -> std::result::Result<Key, Error>;

    /// The answer of each place that this source would look in, in order, and not only of the
    /// first that is configured. It shows which keys are passed over.
    fn survey(&self, environment: &Environment) -> Vec<std::result::Result<Key, Error>> {
        vec![self.key(environment)]
    }
}

impl Source for Credentials {
    fn key(&self, _: &Environment) -> Result<Key> {
        Ok(Key::new(self.clone()))
    }
}

impl<F: Fn(&Environment) -> Result<Key> + Send + Sync> Source for F {
    fn key(&self, environment: &Environment) -> Result<Key> {
        self(environment)
    }
}

/// Does the work of a source that is configured, and puts its name on the key or the error.
pub(crate) fn named(
    name: impl Display,
    environment: &Environment,
    look_up: impl FnOnce() -> Result<Key>,
) -> Result<Key> {
    match look_up().and_then(|key| key.unexpired(environment.now())) {
        Ok(key) => Ok(key.with_origin(name)),
        Err(error) => Err(error.within(name)),
    }
}
