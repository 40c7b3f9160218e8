//! One section of an INI file. What is wrong with the others does not matter.
//!
//! It is read by lines: `rust-ini` lets a stray word or an open quote take in the lines that follow.

use std::mem;

use crate::error::{Result, fault};
use crate::fields::{Fields, only};
use crate::text::trimmed;

/// The section `name`, with its fields' names in lower case.
pub fn read(text: &str, name: &str) -> Result<Option<Fields>> {
    let lines: Vec<_> = text.lines().flat_map(split_at_lone_returns).map(uncommented).collect();
    let heads = (0..lines.len()).filter(|&index| title(lines[index]) == Some(name));
    let Some(head) = only(heads, name)? else { return Ok(None) };

    let (mut fields, mut pending) = (Vec::new(), String::new());
    let section = lines.iter().enumerate().skip(head + 1);
    for (index, &line) in section.take_while(|(_, line)| !line.starts_with('[')) {
        let broken = |why| fault(format!("it is not an INI file (line {}): {why}", index + 1));
        pending.push_str(line.strip_suffix('\\').unwrap_or(line));
        if line.ends_with('\\') && lines.get(index + 1).is_some_and(|next| !next.starts_with('[')) {
            continue;
        }
        let whole = mem::take(&mut pending);
        if is_field(&whole) {
            fields.push(field(&whole).ok_or_else(|| broken("a quote is not closed"))?);
        } else if is_word(&whole) && is_field(lines[index - 1]) {
            return Err(broken("a value seems to run on to that line"));
        }
    }
    Ok(Some(Fields::from_pairs(fields)))
}

/// `None` if a quote is left open. A backslash escapes nothing, as in a Windows path.
fn field(line: &str) -> Option<(String, String)> {
    let (name, rest) = line.split_once(['=', ':'])?;
    let (mut value, mut rest) = (String::new(), rest.trim());
    while let Some(quote) = rest.chars().next().filter(|first| ['"', '\''].contains(first)) {
        let (quoted, after) = rest[1..].split_once(quote)?;
        value.push_str(quoted);
        rest = after;
    }
    Some((name.trim().to_ascii_lowercase(), value + rest))
}

/// A tool that turns LF into CRLF doubles the CR of a line that had one.
fn split_at_lone_returns(line: &str) -> impl Iterator<Item = &str> {
    line.trim_end_matches('\r').split('\r')
}

/// A comment may follow a value, after white space. No key holds white space.
fn uncommented(line: &str) -> &str {
    let starts = [" ;", " #", "\t;", "\t#"].iter().filter_map(|mark| line.find(mark));
    let line = trimmed(&line[..starts.min().unwrap_or(line.len())]);
    line.filter(|line| !line.starts_with([';', '#'])).unwrap_or_default()
}

fn title(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.split_once(']')?.0.trim())
}

fn is_field(line: &str) -> bool {
    line.contains(['=', ':'])
}

fn is_word(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_graphic())
        && line.bytes().any(|byte| byte.is_ascii_alphanumeric())
}
