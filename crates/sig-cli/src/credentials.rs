//! Finds the key: `--profile`, or else the environment, or else the default profile.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};
use sig_core::{Credentials, CredentialsError, Vendor};

use crate::input::{parse_file, profiles};

pub fn require(vendor: Vendor, profile: Option<&str>) -> Result<Credentials> {
    let in_environment = Credentials::from_env(vendor);
    let is_unset = matches!(in_environment, Err(CredentialsError::NotFound { .. }));
    if profile.is_none() && !(is_unset && file(vendor).is_some_and(|path| path.exists())) {
        return Ok(in_environment?);
    }
    let path = file(vendor).context("there is no home folder to find a profile in")?;
    if vendor == Vendor::Tencent {
        return parse_file(&path, |bytes| profiles::tencent(bytes, profile));
    }
    let chosen = env::var("ALIBABA_CLOUD_PROFILE").ok().filter(|name| !name.is_empty());
    parse_file(&path, |bytes| profiles::alibaba(bytes, profile.or(chosen.as_deref())))
}

/// `None` if the user has set up no key for `vendor`. A key that is there but broken is still an
/// error.
pub fn find(vendor: Vendor, profile: Option<&str>) -> Result<Option<Credentials>> {
    match require(vendor, profile) {
        Err(error) if matches!(error.downcast_ref(), Some(CredentialsError::NotFound { .. })) => {
            Ok(None)
        }
        found => found.map(Some),
    }
}

fn file(vendor: Vendor) -> Option<PathBuf> {
    let path =
        if vendor == Vendor::Tencent { ".tencentcloud/credentials" } else { ".aliyun/config.json" };
    Some(env::home_dir()?.join(path))
}
