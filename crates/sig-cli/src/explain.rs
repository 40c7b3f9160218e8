//! `sig explain`

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use clap::builder::styling::{AnsiColor, Style};
use serde_json::json;
use sig_core::Payload;
use sig_explain::{Cause, Diagnosis, Inquiry};

use crate::args::Check;
use crate::input::{parse_file, text};
use crate::{Outcome, credentials, request, terminal, verify};

pub fn run(args: &Check, reply: Option<&Path>) -> Result<Outcome> {
    ensure!(
        reply != Some(Path::new("-")) || args.request.uses_of_stdin() == 0,
        "standard input can be read only once"
    );
    let (parts, mut body) = request::build(&args.request)?.into_parts();
    let read_reply = |path| {
        parse_file(path, |bytes| {
            Ok(String::from_utf8_lossy(&text::without_encoding(bytes)?).into_owned())
        })
    };
    let reply = reply.map(read_reply).transpose()?.unwrap_or_default();
    let scheme = verify::recognize(&parts, &mut body)?;
    let credentials =
        match scheme.map(|scheme| credentials::find(scheme.vendor, &args.profile)).transpose() {
            Ok(found) => found.flatten(),
            // The secret is optional here, so only a profile that was asked for must be usable.
            Err(error) if args.profile.name.is_none() => {
                terminal::log(&format!("sig: going on without a secret: {error:#}"));
                None
            }
            Err(error) => return Err(error),
        };

    let mut inquiry = Inquiry::new(&parts, body.as_body()).reply(&reply);
    inquiry = credentials.iter().fold(inquiry, Inquiry::credentials);
    let diagnosis = args.time.into_iter().fold(inquiry, Inquiry::sent_at).explain();
    if args.json {
        terminal::print_json(&json!({
            "cause": diagnosis.cause().as_str(),
            "causes": diagnosis.causes().iter().map(|cause| cause.as_str()).collect::<Vec<_>>(),
            "scheme": scheme.map(|scheme| scheme.name),
            "evidence": diagnosis.evidence().collect::<Vec<_>>().join("\n"),
            "fix": diagnosis.fixes().collect::<Vec<_>>().join("\n"),
        }))?;
    } else {
        print(&mut anstream::stdout(), &diagnosis)?;
    }
    Ok(Outcome::Done)
}

/// `out` drops the colours unless it is a terminal.
pub fn print(out: &mut impl Write, diagnosis: &Diagnosis) -> io::Result<()> {
    let colour = match diagnosis.cause() {
        Cause::Valid => AnsiColor::Green,
        Cause::Unknown => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let (cause, label) = (colour.on_default().bold(), Style::new().bold());
    let mut text = String::new();
    for (index, line) in diagnosis.to_string().lines().enumerate() {
        let (start, rest) = line.split_at_checked("evidence: ".len()).unwrap_or((line, ""));
        let style = if index == 0 { cause } else { Style::new() };
        text += &format!("{label}{start}{label:#}{style}{}{style:#}\n", terminal::inert(rest, &[]));
    }
    out.write_all(text.as_bytes())
}
