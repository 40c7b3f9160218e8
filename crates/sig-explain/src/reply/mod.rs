//! A server's reply, in whatever form it was pasted.

mod comparison;
mod complaint;
mod echo;
mod readings;

pub use comparison::{Comparison, Flaw};
pub use complaint::Complaint;
pub use echo::{Echo, after, leading_hash};

use crate::budget::Budget;
use crate::client::Client;
use crate::request::SignedRequest;

/// No refusal is longer, and every reading of a reply is a copy of it.
const LONGEST: usize = 4 << 20;

const HASH_EQUALS: &str =
    "The reply is garbled, masked or cut short, but the hash in it equals ours";

pub struct Reply<'a>(&'a str);

impl<'a> Reply<'a> {
    pub fn new(text: &'a str) -> Self {
        let end = (0..=text.len().min(LONGEST)).rfind(|&end| text.is_char_boundary(end));
        Self(&text[..end.unwrap_or_default()])
    }

    pub fn complaint(&self) -> Option<Complaint> {
        Complaint::find(self.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.trim().is_empty()
    }

    /// Whether the reply visibly breaks off.
    pub fn is_cut(&self) -> bool {
        let text = self.0.trim_end();
        let is_open = |open, close| text.matches(open).count() > text.matches(close).count();
        text.contains("truncated")
            || text.ends_with("...")
            || text.ends_with('…')
            || is_open("{\"", "}")
            || is_open("<Error>", "</Error>")
    }

    /// Compares the string that the server echoed with the one that `request` gives.
    pub fn compare(&self, request: &SignedRequest, budget: &Budget) -> Comparison {
        let (scheme, ours) = (request.scheme, Client::new(request, &[]).text());
        let readings = readings::all(self.0).take_while(|reading| budget.spend(reading.len()));
        let echoes: Vec<_> = readings.filter_map(|reading| (scheme.echo)(&reading)).collect();
        let damaged = |flaw| {
            let unwrapped: String = self.0.split_whitespace().collect();
            match scheme
                .hashing
                .iter()
                .any(|hashing| unwrapped.contains(&(hashing.hash)(ours.as_bytes())))
            {
                true => Comparison::Same(HASH_EQUALS),
                false => Comparison::Unusable(flaw),
            }
        };
        match (echoes.is_empty(), &scheme.hashing) {
            (true, _) => damaged(if self.is_cut() { Flaw::Cut } else { Flaw::NoEcho }),
            (false, None) => comparison::by_text(scheme, &ours, &echoes),
            (false, Some(_)) => comparison::by_hash(request, &ours, &echoes)
                .unwrap_or_else(|| damaged(Flaw::HashFails)),
        }
    }
}
