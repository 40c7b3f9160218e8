//! `sig verify`

use std::io::{self, Write};
use std::time::SystemTime;

use anyhow::{Context, Result, bail};
use serde_json::json;
use sig_core::http::request::Parts;
use sig_core::{Body, BodyCoverage, Malformed, Payload as _, Rejection, Verified, Verify};

use crate::input::TooLarge;
use crate::outcome::Outcome;
use crate::payload::{Payload, UNSEEN};
use crate::request::{self, Description};
use crate::{credentials, schemes, terminal};

pub struct Job {
    pub request: Description,
    pub profile: Option<String>,
    pub time: Option<SystemTime>,
    pub json: bool,
}

struct Verdict {
    scheme: Option<&'static str>,
    key_id: Option<String>,
    /// On the error side, the reason and the message.
    outcome: Result<Verified, (&'static str, String)>,
}

pub fn run(job: &Job) -> Result<Outcome> {
    let verdict = match request::build(&job.request) {
        Ok(request) => {
            let (parts, body) = request.into_parts();
            judge(&parts, body, job)?
        }
        Err(error) if error.is::<TooLarge>() => Verdict {
            scheme: None,
            key_id: None,
            outcome: Err(("too-large", format!("{error:#}"))),
        },
        Err(error) => return Err(error),
    };
    if job.json { print_json(&verdict) } else { print_line(&verdict) }?;
    Ok(if verdict.outcome.is_ok() { Outcome::Done } else { Outcome::Rejected })
}

fn judge(parts: &Parts, mut body: Payload, job: &Job) -> Result<Verdict> {
    let scheme = schemes::recognize(parts, &mut body)?;
    let is_in_doubt = job.request.data.is_none()
        && !parts.headers.contains_key("content-length")
        && matches!(body.as_body(), Body::Bytes([.., b'\n']));
    let refusal = |rejection: Rejection| match rejection {
        Rejection::SignatureMismatch | Rejection::BodyMismatch if is_in_doubt => (
            rejection.reason(),
            format!(
                "{rejection} (with no Content-Length, the file's last line end counts as body)"
            ),
        ),
        _ => (rejection.reason(), rejection.to_string()),
    };
    let claim = match (schemes::verifiers().read(parts, body.as_body()), &body) {
        (Ok(claim), _) => claim,
        (Err(Rejection::Malformed(Malformed::BodyNeeded(_))), Payload::Unseen) => bail!(UNSEEN),
        (Err(Rejection::Unsigned), Payload::Unseen)
            if schemes::verifiers().buffer_limit(parts).is_some() =>
        {
            bail!(UNSEEN)
        }
        (Err(rejection), _) => {
            return Ok(Verdict {
                scheme: scheme.map(|scheme| scheme.name),
                key_id: None,
                outcome: Err(refusal(rejection)),
            });
        }
    };
    let credentials = credentials::require(
        scheme.context("the scheme is not known")?.vendor,
        job.profile.as_deref(),
    )?;
    let outcome = claim.verify(&credentials, job.time.unwrap_or_else(SystemTime::now));
    if outcome.as_ref().is_ok_and(|verified| verified.body_check().is_some()) {
        bail!(UNSEEN);
    }
    // People do put the secret where the key id belongs.
    let key_id = if claim.key_id() == credentials.expose_secret() && outcome.is_err() {
        "(hidden)"
    } else {
        claim.key_id()
    };
    Ok(Verdict {
        scheme: Some(claim.scheme()),
        key_id: Some(key_id.to_owned()),
        outcome: outcome.map_err(refusal),
    })
}

fn print_json(verdict: &Verdict) -> io::Result<()> {
    let mut object = json!({
        "valid": verdict.outcome.is_ok(),
        "scheme": verdict.scheme,
        "key_id": verdict.key_id,
    });
    match &verdict.outcome {
        Ok(verified) => object["body_covered"] = (verified.body() == BodyCoverage::Covered).into(),
        Err((reason, message)) => {
            (object["reason"], object["message"]) = ((*reason).into(), message.as_str().into())
        }
    }
    terminal::print_json(&object)
}

fn print_line(verdict: &Verdict) -> io::Result<()> {
    let signer = verdict
        .scheme
        .zip(verdict.key_id.as_ref())
        .map(|(scheme, key_id)| format!(" ({scheme}, key {key_id:.100})"));
    let signer = signer.unwrap_or_default();
    let line = match &verdict.outcome {
        Ok(verified) if verified.body() == BodyCoverage::Uncovered => {
            format!("valid{signer}, but the body is not signed")
        }
        Ok(_) => format!("valid{signer}"),
        Err((reason @ "signature-mismatch", message)) => {
            format!("invalid{signer}: {reason}: {message}; sig explain may say why")
        }
        Err((reason, message)) => format!("invalid{signer}: {reason}: {message}"),
    };
    writeln!(io::stdout(), "{}", terminal::inert(&line, &[]))
}
