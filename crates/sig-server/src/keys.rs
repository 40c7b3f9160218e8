use std::collections::HashMap;
use std::sync::Arc;

use sig_core::Credentials;

use crate::BoxError;

/// Finds the credentials for a key id. One [`Credentials`], a map by key id, and an async closure
/// that takes the key id all do.
pub trait KeyLookup: Send + Sync + 'static {
    /// `None` if there is no such key for `scheme`. The key id comes from the request, and is not
    /// trusted yet: return the id as it is stored, so that no other spelling of it passes.
    fn find(
        &self,
        scheme: &'static str,
        key_id: &str,
    ) -> impl Future<Output = Result<Option<Credentials>, BoxError>> + Send;
}

impl KeyLookup for Credentials {
    async fn find(&self, _: &'static str, key_id: &str) -> Result<Option<Credentials>, BoxError> {
        Ok((self.key_id() == key_id).then(|| self.clone()))
    }
}

impl KeyLookup for HashMap<String, Credentials> {
    async fn find(&self, _: &'static str, key_id: &str) -> Result<Option<Credentials>, BoxError> {
        Ok(self.get(key_id).cloned())
    }
}

impl<K: KeyLookup> KeyLookup for Arc<K> {
    async fn find(
        &self,
        scheme: &'static str,
        key_id: &str,
    ) -> Result<Option<Credentials>, BoxError> {
        (**self).find(scheme, key_id).await
    }
}

impl<F, Finding, E> KeyLookup for F
where
    F: Fn(String) -> Finding + Send + Sync + 'static,
    Finding: Future<Output = Result<Option<Credentials>, E>> + Send,
    E: Into<BoxError>,
{
    async fn find(&self, _: &'static str, key_id: &str) -> Result<Option<Credentials>, BoxError> {
        self(key_id.to_owned()).await.map_err(Into::into)
    }
}
