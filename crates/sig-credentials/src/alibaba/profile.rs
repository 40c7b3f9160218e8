use super::{config_json, ini};
use crate::error::{Error, Result};
use crate::profiles::{File, Search};
use crate::source::named;
use crate::{Environment, Key, Source};

/// In the order of the vendor's CLI.
const NAME: [&str; 3] = ["ALIBABACLOUD_PROFILE", "ALIBABA_CLOUD_PROFILE", "ALICLOUD_PROFILE"];

/// A profile in the CLI's `~/.aliyun/config.json`, or else in the SDKs'
/// `~/.alibabacloud/credentials` or `credentials.ini`.
///
/// `ALIBABA_CLOUD_CONFIG_FILE` and `ALIBABA_CLOUD_CREDENTIALS_FILE` give other paths. The file is
/// read anew for each fetch, but the choice of file and profile is made once.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    name: Option<String>,
    search: Search,
}

impl Profile {
    /// The profile that `ALIBABA_CLOUD_PROFILE` names, or else the current or default one.
    pub fn new() -> Self {
        Self::default()
    }

    /// The profile of this name.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), search: Search::default() }
    }
}

impl Source for Profile {
    fn key(&self, environment: &Environment) -> Result<Key> {
        let skipped_by = switch_that_skips_json(environment);
        let mut files = match skipped_by {
            Some(_) => Vec::new(),
            None => File::named_or_usual(
                environment,
                "ALIBABA_CLOUD_CONFIG_FILE",
                &[".aliyun/config.json"],
                config_json::read,
            ),
        };
        files.extend(File::named_or_usual(
            environment,
            "ALIBABA_CLOUD_CREDENTIALS_FILE",
            &[".alibabacloud/credentials", ".alibabacloud/credentials.ini"],
            ini::read,
        ));
        let by_name = |name| {
            self.search.key(&files, Some(name), environment).map_err(|error| {
                let notes = skipped_by.map(|switch| format!("{switch} skips config.json"));
                notes.into_iter().fold(error, Error::within)
            })
        };
        match (&self.name, environment.first_of(&NAME)) {
            (Some(name), _) => by_name(name),
            (None, chosen) => match chosen? {
                Some((variable, name)) => named(variable, environment, || by_name(name)),
                None => self.search.key(&files, None, environment),
            },
        }
    }
}

/// Each is read exactly as by the tools that know it, or we would sign with another key than they do.
fn switch_that_skips_json(environment: &Environment) -> Option<&'static str> {
    const OF_SDKS: &str = "ALIBABA_CLOUD_CLI_PROFILE_DISABLED";
    const OF_CLI: &str = "ALIBABA_CLOUD_IGNORE_PROFILE";
    let is_ignored = matches!(environment.variable(OF_CLI), Ok(Some("TRUE")));
    environment.is_on(OF_SDKS).then_some(OF_SDKS).or(is_ignored.then_some(OF_CLI))
}
