//! `sig explain`

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, ensure};
use serde_json::json;
use sig_core::Payload;
use sig_explain::Inquiry;

use crate::input::{parse_file, text};
use crate::outcome::Outcome;
use crate::request::{self, Description};
use crate::{credentials, report, schemes, terminal};

pub struct Job {
    pub request: Description,
    pub profile: Option<String>,
    pub time: Option<SystemTime>,
    pub json: bool,
    pub reply: Option<PathBuf>,
}

pub fn run(job: &Job) -> Result<Outcome> {
    let reply = job.reply.as_deref();
    ensure!(
        reply != Some(Path::new("-")) || job.request.uses_of_stdin() == 0,
        "standard input can be read only once"
    );
    let (parts, mut body) = request::build(&job.request)?.into_parts();
    let read_reply = |path| {
        parse_file(path, |bytes| {
            Ok(String::from_utf8_lossy(&text::without_encoding(bytes)?).into_owned())
        })
    };
    let reply = reply.map(read_reply).transpose()?.unwrap_or_default();
    let scheme = schemes::recognize(&parts, &mut body)?;
    let credentials = match scheme
        .map(|scheme| credentials::find(scheme.vendor, job.profile.as_deref()))
        .transpose()
    {
        Ok(found) => found.flatten(),
        // The secret is optional here, so only a profile that was asked for must be usable.
        Err(error) if job.profile.is_none() => {
            terminal::log(&format!("sig: going on without a secret: {error:#}"));
            None
        }
        Err(error) => return Err(error),
    };

    let mut inquiry = Inquiry::new(&parts, body.as_body()).reply(&reply);
    inquiry = credentials.iter().fold(inquiry, Inquiry::credentials);
    let diagnosis = job.time.into_iter().fold(inquiry, Inquiry::sent_at).explain();
    if job.json {
        terminal::print_json(&json!({
            "cause": diagnosis.cause().as_str(),
            "causes": diagnosis.causes().iter().map(|cause| cause.as_str()).collect::<Vec<_>>(),
            "scheme": scheme.map(|scheme| scheme.name),
            "evidence": diagnosis.evidence().collect::<Vec<_>>().join("\n"),
            "fix": diagnosis.fixes().collect::<Vec<_>>().join("\n"),
        }))?;
    } else {
        report::print(&mut anstream::stdout(), &diagnosis)?;
    }
    Ok(Outcome::Done)
}
