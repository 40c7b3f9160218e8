//! Where Alibaba Cloud keeps keys.

mod common;
mod config_json;
mod ecs;
mod external;
mod ini;
mod oidc;
mod profile;
mod sts;
mod uri;

pub use ecs::EcsRole;
pub use external::External;
pub use oidc::{Oidc, Rrsa};
pub use profile::Profile;
pub use sts::AssumeRole;
pub use uri::CredentialsUri;

use crate::{Chain, Variables};

/// The usual chain: [`variables`], [`Rrsa`], [`Profile`], the [`EcsRole`] that
/// `ALIBABA_CLOUD_ECS_METADATA` names, and the [`CredentialsUri`] in `ALIBABA_CLOUD_CREDENTIALS_URI`.
pub fn chain() -> Chain {
    Chain::new()
        .then(variables())
        .then(Rrsa)
        .then(Profile::new())
        .then(ecs::from_variable)
        .then(uri::from_variable)
}

/// The chain for OSS: [`oss_variables`], and then the usual [`chain`].
pub fn oss_chain() -> Chain {
    Chain::new().then(oss_variables()).then(chain())
}

/// The key in `OSS_ACCESS_KEY_ID`, `OSS_ACCESS_KEY_SECRET` and `OSS_SESSION_TOKEN`.
pub fn oss_variables() -> Variables {
    Variables::new("OSS_ACCESS_KEY_ID", "OSS_ACCESS_KEY_SECRET", "OSS_SESSION_TOKEN")
}

/// The key in `ALIBABA_CLOUD_ACCESS_KEY_ID`, `ALIBABA_CLOUD_ACCESS_KEY_SECRET` and
/// `ALIBABA_CLOUD_SECURITY_TOKEN`, or else under the prefix `ALIBABACLOUD_`, `ALICLOUD_` or none.
pub fn variables() -> Variables {
    Variables::new(
        "ALIBABA_CLOUD_ACCESS_KEY_ID",
        "ALIBABA_CLOUD_ACCESS_KEY_SECRET",
        "ALIBABA_CLOUD_SECURITY_TOKEN",
    )
    .or(
        "ALIBABACLOUD_ACCESS_KEY_ID",
        "ALIBABACLOUD_ACCESS_KEY_SECRET",
        "ALIBABACLOUD_SECURITY_TOKEN",
    )
    .or("ALICLOUD_ACCESS_KEY_ID", "ALICLOUD_ACCESS_KEY_SECRET", "ALICLOUD_SECURITY_TOKEN")
    .or_shared(["ACCESS_KEY_ID", "ACCESS_KEY_SECRET", "SECURITY_TOKEN"])
}
