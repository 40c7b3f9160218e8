//! `sig sign`

use anyhow::Result;

use crate::outcome::Outcome;
use crate::output::{self, Form};
use crate::signing::{Signing, sign};

pub struct Job {
    pub signing: Signing,
    pub form: Option<Form>,
}

pub fn run(job: &Job) -> Result<Outcome> {
    let signed = sign(&job.signing)?;
    output::print(&signed, job.form.unwrap_or_else(|| output::default_form(&signed)))?;
    Ok(Outcome::Done)
}
