use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::common::{PROFILE_KEY, check_external_allowed};
use crate::error::{Result, fault};
use crate::fields::Fields;
use crate::source::named;
use crate::{Environment, Key, Source, text};

const TIMEOUT: Duration = Duration::from_secs(60);
const LARGEST_OUTPUT: u64 = 64 << 10;

/// A command that prints a key as JSON: `mode` (`AK` or `StsToken`), `access_key_id`,
/// `access_key_secret`, `sts_token`, and perhaps `expiration`.
///
/// It gets the environment's variables and no input. Its standard error is dropped, since it may
/// hold a secret.
#[derive(Clone)]
pub struct External(String);

impl External {
    /// `command` is split into words as a shell would, and run with none.
    pub fn new(command: impl Into<String>) -> Self {
        Self(command.into())
    }

    fn words(&self) -> Vec<String> {
        // On Windows a backslash is part of a path.
        let command = if cfg!(windows) { self.0.replace('\\', r"\\") } else { self.0.clone() };
        shlex::split(&command).unwrap_or_default()
    }
}

impl Source for External {
    fn key(&self, environment: &Environment) -> Result<Key> {
        let words = self.words();
        let [program, arguments @ ..] = &words[..] else {
            return Err(fault("the external command is empty, or has a quote that is not closed"));
        };
        // Arguments may be secrets, and so may a `NAME=value` that was meant for a shell.
        let name = program.split_inclusive('=').next().unwrap_or_default();
        named(format!("the command {name}"), environment, || {
            check_external_allowed(environment)?;
            environment.may_fetch()?;
            let output = run(program, arguments, environment)?;
            read(&output).map_err(|error| error.within("its output"))
        })
    }
}

fn run(program: &str, arguments: &[String], environment: &Environment) -> Result<Vec<u8>> {
    let mut child = Command::new(program)
        .args(arguments)
        .env_clear()
        .envs(&environment.variables)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(|error| fault(format!("it cannot be run: {error}")))?;
    output(&mut child, environment.timeout.unwrap_or(TIMEOUT)).inspect_err(|_| {
        // It may have ended already.
        let _ = child.kill().and_then(|()| child.wait());
    })
}

/// The standard library has no wait with a time-out, for a pipe or for a process.
fn output(child: &mut Child, timeout: Duration) -> Result<Vec<u8>> {
    let started = Instant::now();
    let wait = || match started.elapsed() < timeout {
        true => {
            thread::sleep(Duration::from_millis(5));
            Ok(())
        }
        false => Err(fault(format!("it timed out after {timeout:?}"))),
    };
    let pipe = child.stdout.take().ok_or_else(|| fault("it has no output"))?;
    let read = move || {
        let mut bytes = Vec::new();
        pipe.take(LARGEST_OUTPUT + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let reader = thread::Builder::new().spawn(read).map_err(fault)?;
    while !reader.is_finished() {
        wait()?;
    }
    let bytes = reader.join().map_err(|_| fault("its output was lost"))?.map_err(fault)?;
    if bytes.len() as u64 > LARGEST_OUTPUT {
        return Err(fault(format!("its output is over {} KiB", LARGEST_OUTPUT >> 10)));
    }
    loop {
        match child.try_wait().map_err(fault)? {
            Some(status) if status.success() => return Ok(bytes),
            Some(status) => return Err(fault(format!("it ended with {status}"))),
            None => wait()?,
        }
    }
}

fn read(output: &[u8]) -> Result<Key> {
    let fields = Fields::from_json(&text::decode(output)?)?;
    let credentials = match fields.text("mode")? {
        Some("AK") => fields.long_term(PROFILE_KEY)?,
        Some("StsToken") => fields.temporary(PROFILE_KEY)?,
        None => fields.credentials(PROFILE_KEY)?,
        Some(_) => return Err(fault("its mode is neither AK nor StsToken")),
    };
    Ok(fields.time("expiration")?.into_iter().fold(Key::new(credentials), Key::with_expiry))
}

impl fmt::Debug for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("External").finish_non_exhaustive()
    }
}
