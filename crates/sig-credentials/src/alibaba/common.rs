//! What several of Alibaba's sources read and obey.

use crate::error::{Result, fault};
use crate::fields::{Fields, KeyNames};
use crate::{Environment, Key};

/// In profiles, and in a command's output.
pub const PROFILE_KEY: KeyNames = ["access_key_id", "access_key_secret", "sts_token"];

/// In the replies of STS, of metadata and of a credentials URI.
pub fn reply_key(fields: &Fields) -> Result<Key> {
    fields.expiring(["AccessKeyId", "AccessKeySecret", "SecurityToken"], "Expiration")
}

/// The vendor's one switch forbids both commands and credentials URIs.
pub fn check_external_allowed(environment: &Environment) -> Result<()> {
    const SWITCH: &str = "ALIBABA_CLOUD_DISABLE_EXTERNAL_PROCESS";
    if environment.forbids(SWITCH) { Err(fault(format!("{SWITCH} forbids it"))) } else { Ok(()) }
}
