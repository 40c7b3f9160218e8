//! tccli's `NAME.credential`, which holds one profile.

use super::{CvmRole, sts};
use crate::error::{Result, fault};
use crate::fields::{Fields, KeyNames};
use crate::profiles::{DEFAULT, Found, cached_login};
use crate::{Environment, Key, Role, Source};

const KEY: KeyNames = ["secretId", "secretKey", "token"];

pub fn read(text: &str, name: Option<&str>, environment: &Environment) -> Result<Option<Found>> {
    let name = name.unwrap_or(DEFAULT);
    let key = key(&Fields::from_json(text)?, name, environment)?;
    Ok(Some(Found { name: name.to_owned(), key }))
}

fn key(profile: &Fields, name: &str, environment: &Environment) -> Result<Key> {
    let login =
        |command| cached_login(profile.expiring(KEY, "expiresAt"), command, name, environment);
    let own = match profile.word("type")?.unwrap_or("default") {
        "default" => Key::new(profile.credentials(KEY)?),
        "oauth" => login("tccli auth login")?,
        "sso" => login("tccli sso login")?,
        // tccli looks no further either, even if there is a role to assume.
        "cvm-role" => return CvmRole::new().key(environment),
        other => {
            return Err(fault(format!("the type {other:?} gives no key that we can sign with")));
        }
    };
    let Some(arn) = profile.text("role-arn")? else { return Ok(own) };
    let session_name = profile.text("role-session-name")?.map(Into::into);
    sts::assume(&Role { session_name, ..Role::new(arn) }, environment, || Ok(own))
}
