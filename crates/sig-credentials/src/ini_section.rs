//! One section of an INI file. What is wrong with the others does not matter.

use ini::{Ini, ParseOption};

use crate::error::{Result, fault};
use crate::fields::{Fields, only};
use crate::text::trimmed;

/// The section `name`, with its fields' names in lower case.
pub fn read(text: &str, name: &str) -> Result<Option<Fields>> {
    let lines: Vec<_> = text.lines().flat_map(split_at_lone_returns).map(uncommented).collect();
    let heads = (0..lines.len()).filter(|&index| title(lines[index]) == Some(name));
    let Some(head) = only(heads, name)? else { return Ok(None) };
    let length = lines[head + 1..].iter().take_while(|line| !line.starts_with('[')).count();
    let broken = |index: usize| format!("it is not an INI file (line {})", head + index + 1);

    // The parser would join a line that has no `=` to the next name.
    let mut kept = vec![lines[head]];
    for (before, &line) in lines[head..].iter().zip(&lines[head + 1..=head + length]) {
        let is_note = !is_field(line) && !before.ends_with('\\');
        if is_note && is_field(before) && is_word(line) {
            let place = broken(kept.len());
            return Err(fault(format!("{place}: a value seems to run on to that line")));
        }
        kept.push(if is_note { "" } else { line });
    }
    let options = ParseOption { enabled_escape: false, ..ParseOption::default() };
    let file = Ini::load_from_str_opt(&kept.join("\n"), options)
        .map_err(|error| fault(broken(error.line.saturating_sub(1))))?;
    let fields = file.section(Some(name)).into_iter().flatten();
    Ok(Some(Fields::from_pairs(fields.map(|(name, value)| (name.to_ascii_lowercase(), value)))))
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
