//! The text that the client signed or hashed, as its user has printed it.

mod finding;
mod guesses;

pub use finding::find;
pub use guesses::Guesses;

use crate::mask::is_masked;
use crate::message::decoded;

pub struct OwnText {
    /// Without line breaks at its end, of which a file tells nothing.
    pub text: String,
    /// Whether it is the string that holds the canonical text's hash.
    pub holds_hash: bool,
}

impl OwnText {
    /// The first piece, a line or a parameter, in which it differs from `other`, and that of
    /// `other`. Masks make no difference, unless `other` is known to have none.
    pub fn difference<'a>(&'a self, other: &'a str, is_exact: bool) -> Option<[&'a str; 2]> {
        let is_hidden = |piece: &str| {
            let start = piece.get(..24).unwrap_or(piece);
            is_masked(piece) || start.to_ascii_lowercase().replace('-', "").contains("accesskeyid")
        };
        let (mut ours, mut theirs) = (pieces(&self.text), pieces(other.trim_end_matches('\n')));
        loop {
            match (ours.next(), theirs.next()) {
                (None, None) => return None,
                (Some(our), Some(their)) if our == their => {}
                (Some(our), Some(their))
                    if (is_hidden(our) || is_hidden(their))
                        && !(is_exact && skeleton(our) == skeleton(their)) => {}
                (our, their) => return Some([our, their].map(Option::unwrap_or_default)),
            }
        }
    }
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
