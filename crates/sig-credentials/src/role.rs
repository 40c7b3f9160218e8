use std::time::Duration;

use sig_core::scheme::UnixTime;

use crate::Environment;

/// A role to assume, in either cloud, and the terms of its sessions.
#[derive(Clone, Debug)]
pub struct Role {
    pub(crate) arn: String,
    pub(crate) session_name: Option<String>,
    pub(crate) duration: Option<Duration>,
    pub(crate) policy: Option<String>,
    pub(crate) external_id: Option<String>,
    pub(crate) region: Option<String>,
    pub(crate) is_internal: bool,
    /// A profile's own STS host or URL.
    pub(crate) endpoint: Option<String>,
}

impl Role {
    /// Such as `acs:ram::1234567890123456:role/app` or `qcs::cam::uin/100000000001:roleName/app`.
    pub fn new(arn: impl Into<String>) -> Self {
        Self {
            arn: arn.into(),
            session_name: None,
            duration: None,
            policy: None,
            external_id: None,
            region: None,
            is_internal: false,
            endpoint: None,
        }
    }

    /// The name in the audit log. The default is `sig-` and the time.
    #[must_use]
    pub fn session_name(self, name: impl Into<String>) -> Self {
        Self { session_name: Some(name.into()), ..self }
    }

    /// How long each key lasts. The default is the vendor's: an hour for Alibaba, two for Tencent.
    #[must_use]
    pub fn duration(self, duration: Duration) -> Self {
        Self { duration: Some(duration), ..self }
    }

    /// A policy, as plain JSON, that narrows what the key may do. Tencent's web identity takes none.
    #[must_use]
    pub fn policy(self, policy: impl Into<String>) -> Self {
        Self { policy: Some(policy.into()), ..self }
    }

    /// The external id that the role asks of callers who sign.
    #[must_use]
    pub fn external_id(self, id: impl Into<String>) -> Self {
        Self { external_id: Some(id.into()), ..self }
    }

    /// The region of STS.
    #[must_use]
    pub fn region(self, region: impl Into<String>) -> Self {
        Self { region: Some(region.into()), ..self }
    }

    /// Asks STS at its address inside the cloud. For Alibaba that takes a region too.
    #[must_use]
    pub fn internal(self) -> Self {
        Self { is_internal: true, ..self }
    }

    pub(crate) fn session(&self, environment: &Environment) -> String {
        let default = || format!("sig-{}", UnixTime::nearest(environment.now()).seconds());
        self.session_name.clone().unwrap_or_else(default)
    }
}
