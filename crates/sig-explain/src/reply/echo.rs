//! The server's text, as one reading of a reply gives it.

use super::readings::CLOSE;
use crate::scheme::SignatureForm;

/// What SDKs and logs put after a message.
const SUFFIXES: [&str; 7] =
    [", URL:", " request id:", " RequestID:", " RequestId", ", RequestId", ", Code", " ,status"];

#[derive(Clone, Default, PartialEq)]
pub struct Echo {
    pub text: String,
    /// What follows, up to a closing mark or the end of the reply.
    pub trailer: String,
    /// Whether the text is known to end where it does.
    pub is_closed: bool,
    /// The hash of the text, from the string to sign.
    pub hash: Option<String>,
    /// The time in the string to sign.
    pub timestamp: Option<String>,
}

impl Echo {
    /// `rest`, up to the mark that closes a quotation or an element, if there is one.
    pub fn up_to_close(rest: &str) -> Self {
        let (text, is_closed) =
            rest.split_once(CLOSE).map_or((rest, false), |(text, _)| (text, true));
        Self { text: text.to_owned(), is_closed, ..Self::default() }
    }

    pub fn ending_at(mut self, end: usize) -> Self {
        self.trailer.insert_str(0, &self.text.split_off(end));
        self.is_closed &= self.trailer.trim().is_empty();
        self
    }

    pub fn without_suffix(self) -> Self {
        let end = SUFFIXES.iter().filter_map(|suffix| self.text.find(suffix)).min();
        let end = end.unwrap_or(self.text.len());
        self.ending_at(end)
    }

    /// Whether it is `ours`, perhaps followed by more of the message.
    pub fn is(&self, ours: &str) -> bool {
        let starts_prose = |rest: &str| {
            rest.trim_start_matches(['.', ',', ';', '。'])
                .chars()
                .next()
                .is_none_or(char::is_whitespace)
        };
        let ends_it = |rest: &str| {
            starts_prose(rest) || (!self.is_closed && rest.starts_with(|c| "'\"),<\\".contains(c)))
        };
        self.text == ours
            || [&*self.text, &self.trailer].concat().strip_prefix(ours).is_some_and(ends_it)
    }

    /// The text, ended where it gives the echoed hash. Logs trim its last line breaks and run on
    /// after it.
    pub fn text_with_its_hash(&self, hash_of: fn(&[u8]) -> String) -> Option<String> {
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
        texts.find(|text| hash_of(text.as_bytes()) == *hash)
    }
}

/// What follows `marker`, in any case.
pub fn after<'a>(text: &'a str, marker: &str) -> Option<&'a str> {
    let start = text.to_ascii_lowercase().find(&marker.to_ascii_lowercase())?;
    text.get(start + marker.len()..)
}

pub fn leading_hash(text: &str, length: usize) -> Option<String> {
    text.get(..length).filter(|hash| SignatureForm::Hex(length).fits(hash)).map(str::to_owned)
}
