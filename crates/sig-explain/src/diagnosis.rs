use std::fmt;

use crate::Cause;

/// A cause, its evidence and its fix. No line holds a secret, a token or a control character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    causes: Vec<Cause>,
    evidence: Vec<String>,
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

    pub(crate) fn new() -> Self {
        Self { causes: Vec::new(), evidence: Vec::new() }
    }

    pub(crate) fn proven(cause: Cause, evidence: impl Into<String>) -> Self {
        Self { causes: vec![cause], evidence: vec![evidence.into()] }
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
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let causes: Vec<_> = self.causes().iter().map(|cause| cause.as_str()).collect();
        writeln!(f, "cause:    {}", causes.join(" and "))?;
        let lines = |lines: Vec<&str>| lines.join("\n          ");
        writeln!(f, "evidence: {}", lines(self.evidence().collect()))?;
        write!(f, "fix:      {}", lines(self.fixes().collect()))
    }
}
