use std::env;
use std::process::Command;

use sig_oss::{Credentials, Vendor};

const NAMES: [&str; 6] = [
    "OSS_ACCESS_KEY_ID",
    "OSS_ACCESS_KEY_SECRET",
    "OSS_SESSION_TOKEN",
    "ALIBABA_CLOUD_ACCESS_KEY_ID",
    "ALIBABA_CLOUD_ACCESS_KEY_SECRET",
    "ALIBABA_CLOUD_SECURITY_TOKEN",
];

/// The environment cannot be changed safely, so this test runs itself again for each case. A
/// variable's value is its index in [`NAMES`].
#[test]
fn the_two_sets_of_variables_are_never_mixed() {
    if let Ok(expected) = env::var("EXPECTED") {
        let found = match Credentials::from_env(Vendor::AlibabaOss) {
            Ok(key) => {
                [key.key_id(), key.expose_secret(), key.expose_token().unwrap_or("")].concat()
            }
            Err(error) => error.to_string(),
        };
        return assert_eq!(found, expected);
    }
    for (set, expected) in [
        (&[0, 1, 2, 3, 4, 5][..], "012"),
        (&[0, 1, 3, 4, 5], "01"),
        (&[3, 4, 5], "345"),
        (&[2, 3, 4], "34"),
        (&[0, 3, 4], "OSS_ACCESS_KEY_SECRET is not set"),
        (&[1, 3, 4], "OSS_ACCESS_KEY_ID is not set"),
        (&[], "no credentials: set OSS_ACCESS_KEY_ID and OSS_ACCESS_KEY_SECRET"),
    ] {
        let mut again = Command::new(env::current_exe().unwrap());
        again.arg("the_two_sets_of_variables").env_clear().env("EXPECTED", expected);
        again.envs(set.iter().map(|&index: &usize| (NAMES[index], index.to_string())));
        let report = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(report.contains("ok. 1 passed"), "{set:?}: {report}");
    }
}
