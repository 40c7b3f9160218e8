//! A server's reply, in whatever form it was pasted.

mod complaint;
mod echo;
mod fields;
mod readings;

pub use complaint::Complaint;
use echo::Echo;
pub use fields::Difference;

use crate::request::{Scheme, SignedRequest};
use crate::signing::{canonical_text, text_hash};

/// No refusal is longer, and every reading of a reply is a copy of it.
const LONGEST: usize = 4 << 20;

const HASH_EQUALS: &str =
    "The reply is garbled, masked or cut short, but the hash in it equals ours";

pub struct Reply<'a>(&'a str);

pub enum Comparison {
    /// The server's string is ours; the text says how we know.
    Same(&'static str),
    Differs(Difference),
    Unusable(Flaw),
}

/// Why a reply proves nothing.
#[derive(Clone, Copy)]
pub enum Flaw {
    NoEcho,
    Cut,
    Masked,
    Garbled,
    HashFails,
}

impl Flaw {
    pub fn describe(self) -> &'static str {
        match self {
            Self::NoEcho => "The reply does not echo the server's string",
            Self::Cut => "The reply is cut short",
            Self::Masked => "Part of the reply is masked",
            Self::Garbled => "The reply is garbled",
            Self::HashFails => {
                "The reply is garbled, masked or cut short: its text does not fit its hash"
            }
        }
    }
}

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
    pub fn compare(&self, request: &SignedRequest) -> Comparison {
        let ours = canonical_text(request, &[]);
        let echoes: Vec<_> = readings::all(self.0)
            .filter_map(|reading| Echo::find(request.scheme, &reading))
            .collect();
        let has_our_hash = || {
            self.0
                .split_whitespace()
                .collect::<String>()
                .contains(&text_hash(request.scheme, &ours))
        };
        let damaged = |flaw| match request.scheme {
            Scheme::Cos | Scheme::Acs3 if has_our_hash() => Comparison::Same(HASH_EQUALS),
            _ => Comparison::Unusable(flaw),
        };
        if echoes.is_empty() {
            return damaged(if self.is_cut() && request.scheme != Scheme::Tc3 {
                Flaw::Cut
            } else {
                Flaw::NoEcho
            });
        }
        match request.scheme {
            Scheme::Cos | Scheme::Acs3 => {
                compare_hashed(request, &ours, &echoes).unwrap_or_else(|| damaged(Flaw::HashFails))
            }
            _ => compare_plain(request.scheme, &ours, &echoes),
        }
    }
}

/// COS and ACS3 echo a hash of their text too, which shows whether the text came through whole.
fn compare_hashed(request: &SignedRequest, ours: &str, echoes: &[Echo]) -> Option<Comparison> {
    let scheme = request.scheme;
    if let Some(time) = echoes
        .iter()
        .find_map(|echo| echo.sign_time.as_ref())
        .filter(|time| **time != request.timestamp)
    {
        return Some(Comparison::Differs(Difference::of(
            "the sign time",
            &request.timestamp,
            time,
        )));
    }
    let whole = echoes.iter().find_map(|echo| echo.text_with_its_hash(scheme))?;
    Some(fields::compare(scheme, ours, &whole, fields::Trust::Hashed))
}

/// RPC and ACS echo only the text, so the most credible reading of the reply counts.
fn compare_plain(scheme: Scheme, ours: &str, echoes: &[Echo]) -> Comparison {
    let judged = echoes.iter().map(|echo| (echo, echo.judge(scheme, ours)));
    let best = judged.min_by_key(|(echo, comparison)| {
        let is_same = matches!(comparison, Comparison::Same(_));
        let has_its_lines = scheme != Scheme::Acs || echo.has_acs_lines();
        (
            !is_same,
            !has_its_lines,
            !echo.is_closed,
            match comparison {
                Comparison::Unusable(Flaw::Garbled) => 3,
                Comparison::Unusable(Flaw::Cut) => 2,
                Comparison::Unusable(_) => 1,
                _ => 0,
            },
        )
    });
    best.map_or(Comparison::Unusable(Flaw::NoEcho), |(_, comparison)| comparison)
}
