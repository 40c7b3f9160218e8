use sig_core::http::HeaderMap;

use super::sts::reply_key;
use crate::error::Result;
use crate::metadata::role_key;
use crate::service::Service;
use crate::source::named;
use crate::{Environment, Key, Source};

const ADDRESS: &str = "metadata.tencentyun.com";
const ROLES: &str = "/latest/meta-data/cam/security-credentials/";

/// The CAM role of this CVM instance, from its metadata.
#[derive(Clone, Debug, Default)]
pub struct CvmRole {
    name: Option<String>,
}

impl CvmRole {
    /// Whichever role the instance has.
    pub fn new() -> Self {
        Self::default()
    }

    /// The role of this name, which saves a request.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: Some(name.into()) }
    }
}

impl Source for CvmRole {
    fn key(&self, environment: &Environment) -> Result<Key> {
        named("the CVM role", environment, || {
            let service = Service::metadata(environment, ADDRESS)?;
            role_key(&service, ROLES, self.name.as_deref(), &HeaderMap::new(), reply_key)
        })
    }
}
