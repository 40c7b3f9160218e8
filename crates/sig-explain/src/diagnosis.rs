use std::fmt;

use crate::{Cause, Suspect};

const OUTCOMES: [&str; 3] = [
    "This repeats the call for real, signed by sig with your key.",
    "If it passes, or fails in another way, the key is good and your client is at fault.",
    "If it is refused in the same way, the secret is wrong.",
];

/// A cause, its evidence and its fix. No line holds a secret, a token or a control character.
///
/// `{}` prints those and the suspects. `{:#}` adds what the server saw and the command to retry
/// with, where nothing is proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    causes: Vec<Cause>,
    evidence: Vec<String>,
    suspects: Vec<Suspect>,
    pub(crate) scheme: Option<&'static str>,
    pub(crate) saw: Option<String>,
    pub(crate) retry: Option<String>,
}

impl Diagnosis {
    /// The cause, or the first of several.
    pub fn cause(&self) -> Cause {
        self.causes.first().copied().unwrap_or(Cause::Unknown)
    }

    /// Every cause that was proven, or [`Cause::Unknown`] alone.
    pub fn causes(&self) -> &[Cause] {
        if self.causes.is_empty() { &[Cause::Unknown] } else { &self.causes }
    }

    /// What shows it, or what was ruled out, a sentence a line.
    pub fn evidence(&self) -> impl Iterator<Item = &str> {
        self.evidence.iter().map(String::as_str)
    }

    /// What to do, a line for each cause.
    pub fn fixes(&self) -> impl Iterator<Item = &str> {
        self.causes().iter().map(|cause| cause.fix())
    }

    /// Where nothing is proven, what fits the evidence: the likeliest first, and five at most.
    pub fn suspects(&self) -> &[Suspect] {
        &self.suspects
    }

    /// The name of the scheme, such as `rpc`, if the request or the reply tells it.
    pub fn scheme(&self) -> Option<&'static str> {
        self.scheme
    }

    /// What the server says that it received, decoded, a line for each field.
    pub fn saw(&self) -> Option<&str> {
        self.saw.as_deref()
    }

    /// A `sig send` command for a POSIX shell that repeats the call, rightly signed. A host or body
    /// that is not known, and a secret value, are variables such as `SIG_HOST`.
    pub fn retry(&self) -> Option<&str> {
        self.retry.as_deref()
    }

    pub(crate) fn new() -> Self {
        let (causes, evidence, suspects) = Default::default();
        Self { causes, evidence, suspects, scheme: None, saw: None, retry: None }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.causes.is_empty()
    }

    pub(crate) fn prove(&mut self, cause: Cause, evidence: impl Into<String>) {
        if !self.causes.contains(&cause) {
            self.causes.push(cause);
        }
        self.note(evidence);
    }

    pub(crate) fn note(&mut self, evidence: impl Into<String>) {
        self.evidence.push(evidence.into());
    }

    pub(crate) fn note_first(&mut self, evidence: &str) {
        self.evidence.insert(0, evidence.to_owned());
    }

    pub(crate) fn suspect(&mut self, suspects: Vec<Suspect>) {
        self.suspects = suspects;
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let causes: Vec<_> = self.causes().iter().map(|cause| cause.as_str()).collect();
        write!(f, "cause:    {}", causes.join(" and "))?;
        let is_in_full = f.alternate() && self.is_open();
        let mut section = |label: &str, lines: Vec<&str>| match lines.is_empty() {
            true => Ok(()),
            false => write!(f, "\n{label:<10}{}", lines.join("\n          ")),
        };
        section("evidence:", self.evidence().collect())?;
        if let Some(saw) = self.saw().filter(|_| is_in_full) {
            section("saw:", saw.lines().collect())?;
        }
        let describe = |(rank, suspect): (usize, &Suspect)| {
            let first = format!("{rank}. {}: {}", suspect.cause(), suspect.reason());
            [first, format!("   {}", suspect.check())]
        };
        let suspects: Vec<_> = (1..).zip(&self.suspects).flat_map(describe).collect();
        section("suspects:", suspects.iter().map(String::as_str).collect())?;
        if let Some(retry) = self.retry().filter(|_| is_in_full) {
            let unset = retry.contains("${SIG_").then_some("Set its SIG_ variables first.");
            section("retry:", [retry].into_iter().chain(unset).chain(OUTCOMES).collect())?;
        }
        section("fix:", self.fixes().collect())
    }
}
