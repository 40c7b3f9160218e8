//! The text that the client signed or hashed, as its user has printed it.

mod finding;
mod guesses;

use std::collections::HashSet;

pub use finding::find;
pub use guesses::Guesses;

use crate::mask::{is_masked, names_key_id};
use crate::message::decoded;

pub struct OwnText {
    /// Without line breaks at its end, of which a file tells nothing.
    pub text: String,
    /// Whether it is the string that holds the canonical text's hash.
    pub holds_hash: bool,
}

/// Compares the client's text with the right one, and with mistaken ones.
pub struct Comparer<'a> {
    own: &'a str,
    /// The pieces of the right text that a mask may stand for. A mistake in one cannot be seen.
    right: HashSet<&'a str>,
    /// Whether the right text is known to have no mask.
    is_exact: bool,
}

impl<'a> Comparer<'a> {
    pub fn new(own: &'a OwnText, right: &'a str, is_exact: bool) -> Self {
        Self { own: &own.text, right: pieces(right).map(bare).collect(), is_exact }
    }

    /// The first piece, a line or a parameter, in which the client's text differs from `other`,
    /// and that of `other`.
    pub fn difference<'o>(&self, other: &'o str) -> Option<[&'o str; 2]>
    where
        'a: 'o,
    {
        let (mut ours, mut theirs) = (pieces(self.own), pieces(other.trim_end_matches('\n')));
        loop {
            match (ours.next(), theirs.next()) {
                (None, None) => return None,
                (Some(our), Some(their)) if our == their || self.is_mask(our, their) => {}
                (our, their) => return Some([our, their].map(Option::unwrap_or_default)),
            }
        }
    }

    fn is_mask(&self, our: &str, their: &str) -> bool {
        let is_hidden = |piece: &str| is_masked(piece) || names_key_id(name_of(piece));
        self.right.contains(bare(their))
            && (is_hidden(our) || is_hidden(their))
            && !have_other_names(our, their)
            && !(self.is_exact && skeleton(our) == skeleton(their))
    }
}

/// Without the separator after it.
pub fn bare(piece: &str) -> &str {
    ["%26", "&", "\n"].iter().find_map(|it| piece.strip_suffix(it)).unwrap_or(piece)
}

fn have_other_names(one: &str, other: &str) -> bool {
    let is_whole = |name: &&str| !name.is_empty() && !is_masked(name) && !name.starts_with('/');
    let [one, other] = [one, other].map(|piece| Some(name_of(piece)).filter(is_whole));
    one.zip(other).is_some_and(|(one, other)| !one.eq_ignore_ascii_case(other))
}

/// The name that a piece starts with.
pub fn name_of(piece: &str) -> &str {
    let name = piece.split([':', '=']).next().unwrap_or_default();
    name.split("%3").next().filter(|name| name.len() < piece.len()).unwrap_or_default()
}

/// Each with the separator after it.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(['\n', '&']).flat_map(|piece| piece.split_inclusive("%26"))
}

/// What is left of a value whatever is done wrong in escaping it, or with its case or charset.
fn skeleton(value: &str) -> String {
    let plain = (0..3).fold(value.to_owned(), |value, _| decoded(&value));
    let kept = plain.chars().filter(|c| c.is_ascii() && *c != '?');
    kept.map(|c| if c == '+' { ' ' } else { c.to_ascii_lowercase() }).collect()
}
