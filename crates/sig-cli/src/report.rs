//! Prints a diagnosis.

use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use sig_explain::{Cause, Diagnosis};

use crate::terminal;

/// `out` drops the colours unless it is a terminal.
pub fn print(out: &mut impl Write, diagnosis: &Diagnosis) -> io::Result<()> {
    in_colour(out, diagnosis.cause(), &diagnosis.to_string())
}

/// With what the server saw, and the command to retry with.
pub fn print_in_full(out: &mut impl Write, diagnosis: &Diagnosis) -> io::Result<()> {
    in_colour(out, diagnosis.cause(), &format!("{diagnosis:#}"))
}

fn in_colour(out: &mut impl Write, cause: Cause, report: &str) -> io::Result<()> {
    let colour = match cause {
        Cause::Valid => AnsiColor::Green,
        Cause::Unknown => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let (cause, label) = (colour.on_default().bold(), Style::new().bold());
    let mut text = String::new();
    for (index, line) in report.lines().enumerate() {
        let (start, rest) = line.split_at_checked("evidence: ".len()).unwrap_or((line, ""));
        let style = if index == 0 { cause } else { Style::new() };
        text += &format!("{label}{start}{label:#}{style}{}{style:#}\n", terminal::inert(rest, &[]));
    }
    out.write_all(text.as_bytes())
}
