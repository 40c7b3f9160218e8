//! Readers for the files that people give us. They use nothing else of this crate, so the fuzzers
//! can include them.

pub mod keys_file;
pub mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};

const LARGEST_FILE: u64 = 64 << 20;

/// Input that is past a limit. To `sig verify` that is a refusal, not an unreadable file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TooLarge(pub String);

/// Reads a file, or standard input for `-`, and stops at the limit.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || -> Result<Vec<u8>> {
        let too_large = || TooLarge("it is larger than 64 MiB".to_owned()).into();
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ if path.metadata()?.len() > LARGEST_FILE => return Err(too_large()),
            _ => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Reads a file and parses it, naming the file in any error.
pub fn parse_file<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    parse(&read(path)?).with_context(|| path.display().to_string())
}
