//! Finds the server's string in one reading of a reply.

use super::fields::Trust;
use super::readings::CLOSE;
use super::{Comparison, Flaw, fields};
use crate::request::Scheme;
use crate::signing::text_hash;

/// What SDKs and logs put after a message.
const SUFFIXES: [&str; 7] =
    [", URL:", " request id:", " RequestID:", " RequestId", ", RequestId", ", Code", " ,status"];
const CUT_MARKS: [&str; 3] = ["...", "…", "(truncated"];

#[derive(Default)]
pub struct Echo {
    /// From the start of the server's string to its end, or to the end of the reply if it is not
    /// closed.
    text: String,
    pub is_closed: bool,
    hash: Option<String>,
    pub sign_time: Option<String>,
}

impl Echo {
    pub fn find(scheme: Scheme, reading: &str) -> Option<Self> {
        let echo = match scheme {
            Scheme::Rpc | Scheme::Acs => {
                return Some(Self::up_to_close(after(reading, "string to sign is:")?.trim_start()));
            }
            Scheme::Cos => {
                let string_to_sign =
                    after(reading, "StringToSign").and_then(|rest| after(rest, "sha1"));
                let mut lines = string_to_sign.unwrap_or_default().split_whitespace();
                let text = after(reading, "FormatString").unwrap_or_default();
                Self {
                    sign_time: lines.next().filter(|time| is_span(time)).map(str::to_owned),
                    hash: lines.next().and_then(|line| leading_hash(line, 40)),
                    ..Self::up_to_close(text.trim_start_matches(|c: char| !c.is_ascii_alphabetic()))
                }
            }
            Scheme::Acs3 => Self {
                hash: after(reading, "[ACS3-HMAC-SHA256")
                    .and_then(|rest| leading_hash(rest.trim_start(), 64)),
                ..Self::up_to_close(after(reading, "CanonicalRequest is [").unwrap_or_default())
            },
            Scheme::Tc3 => return None,
        };
        (echo.hash.is_some() || !echo.text.is_empty()).then_some(echo)
    }

    /// The text, ended where it gives the echoed hash. Logs trim its last line breaks and run on
    /// after it.
    pub fn text_with_its_hash(&self, scheme: Scheme) -> Option<String> {
        let hash = self.hash.as_ref()?;
        let ends = self.text.match_indices([',', ']', '}', ';', '\n']).map(|(end, _)| end);
        let mut ends: Vec<_> = ends.collect();
        // The end is near that of the text, or else in the first lines of a long log.
        if ends.len() > 64 {
            ends.drain(32..ends.len() - 32);
        }
        let starts = [self.text.len()]
            .into_iter()
            .chain(ends)
            .map(|end| self.text[..end].trim_end_matches(['\n', '\t']));
        let mut texts = starts
            .flat_map(|start| (0..4).map(move |breaks| start.to_owned() + &"\n".repeat(breaks)));
        texts.find(|text| text_hash(scheme, text) == *hash)
    }

    /// Whether an ACS string still has its line breaks: five lines, then headers, then the path.
    pub fn has_acs_lines(&self) -> bool {
        let mut lines = self.text.split('\n');
        let has_method =
            lines.next().is_some_and(|method| method.bytes().all(|byte| byte.is_ascii_uppercase()));
        has_method
            && lines
                .skip(4)
                .find(|line| !line.starts_with("x-acs-"))
                .is_some_and(|line| line.starts_with('/'))
    }

    /// Compares an RPC or ACS string with `ours`.
    pub fn judge(&self, scheme: Scheme, ours: &str) -> Comparison {
        let theirs = self.without_trailer(ours);
        let is_closed = self.is_closed && theirs.len() >= self.text.trim_end().len();
        let cut_at = CUT_MARKS
            .iter()
            .filter(|mark| !ours.contains(*mark))
            .filter_map(|mark| theirs.find(mark))
            .min();
        if theirs == ours {
            Comparison::Same("The server's string equals ours")
        } else if cut_at.is_some()
            || ours.strip_prefix(theirs).is_some_and(|rest| !is_closed || !starts_a_field(rest))
        {
            Comparison::Unusable(Flaw::Cut)
        } else if scheme == Scheme::Acs && !self.has_acs_lines() {
            fields::compare_run_together(ours, theirs)
        } else {
            fields::compare(
                scheme,
                ours,
                theirs,
                if is_closed { Trust::Closed } else { Trust::Open },
            )
        }
    }

    fn up_to_close(text: &str) -> Self {
        let (text, is_closed) =
            text.split_once(CLOSE).map_or((text, false), |(text, _)| (text, true));
        Self { text: text.to_owned(), is_closed, ..Self::default() }
    }

    fn without_trailer(&self, ours: &str) -> &str {
        let mut text = self.text.as_str();
        if let Some(end) = SUFFIXES
            .iter()
            .filter(|suffix| !ours.contains(*suffix))
            .filter_map(|suffix| text.find(suffix))
            .min()
        {
            text = &text[..end];
        }
        // An RPC string has no character that could be taken for the text around it.
        let is_rpc = !ours.contains('\n');
        let last_line = if is_rpc { Some(0) } else { text.find("\n/").map(|start| start + 1) };
        let ends = |c: char| c == '\n' || (is_rpc && " \t,)]}'\"\\".contains(c));
        match (text.strip_prefix(ours), last_line) {
            (Some(rest), _)
                if starts_prose(rest)
                    || (!self.is_closed && rest.starts_with(|c| "\n'\"),<\\".contains(c))) =>
            {
                &text[..ours.len()]
            }
            (_, Some(start)) if is_rpc || !self.is_closed => {
                text[start..].find(ends).map_or(text, |end| &text[..start + end])
            }
            _ => text.trim_end(),
        }
    }
}

/// Whether a string that lacks `rest` may lack whole parameters, as opposed to being cut within
/// one.
fn starts_a_field(rest: &str) -> bool {
    ["%26", "&", "?"].iter().any(|separator| rest.starts_with(separator))
}

/// Whether `rest` is nothing, or reads like the message going on.
fn starts_prose(rest: &str) -> bool {
    rest.trim_start_matches(['.', ',', ';', '。']).chars().next().is_none_or(char::is_whitespace)
}

/// What follows `marker`, in any case.
fn after<'a>(text: &'a str, marker: &str) -> Option<&'a str> {
    let start = text.to_ascii_lowercase().find(&marker.to_ascii_lowercase())?;
    text.get(start + marker.len()..)
}

fn leading_hash(text: &str, length: usize) -> Option<String> {
    text.get(..length).filter(|hash| crate::shape::is_hex(hash, length)).map(str::to_owned)
}

fn is_span(text: &str) -> bool {
    let is_time = |time: &str| time.len() == 10 && time.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(';').is_some_and(|(start, end)| is_time(start) && is_time(end))
}
