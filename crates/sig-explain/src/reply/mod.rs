//! A server's reply, in whatever form it was pasted.

mod comparison;
mod complaint;
mod echo;
pub mod readings;
mod seen;
mod signs;

pub use comparison::{Comparison, Flaw};
pub use complaint::{Codes, Complaint};
pub use echo::{Echo, after, leading_hash};
pub use seen::{Seen, is_recoded};
use sig_core::scheme::UnixTime;
pub use signs::Signs;

use crate::budget::Budget;
use crate::client::Client;
use crate::request::SignedRequest;
use crate::scheme::{self, Scheme};

/// No refusal is longer, and every reading of a reply is a copy of it.
pub const LONGEST: usize = 4 << 20;
/// Most refusals are shorter, so this much of a long log is read first.
const USUAL: usize = 16 << 10;

const HASH_EQUALS: &str =
    "The reply is garbled, masked or cut short, but the hash in it equals ours";

pub struct Reply<'a> {
    pub text: &'a str,
    pub complaint: Option<Complaint>,
    signs: Signs<'a>,
    /// Where each refusal that may have an echo starts.
    refusals: Vec<usize>,
}

/// What one refusal echoes.
#[derive(Default)]
pub struct Heard {
    pub seen: Option<Seen>,
    /// One for each reading.
    echoes: Vec<Echo>,
}

impl<'a> Reply<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = start_of(text, LONGEST);
        let signs = Signs::new(text);
        let refusals = signs.positions(Complaint::before_echoes());
        Self { text, complaint: Complaint::find(&signs), signs, refusals }
    }

    pub fn says_mismatch(&self) -> bool {
        self.complaint.is_some_and(Complaint::is_mismatch)
    }

    /// The schemes whose service may have written it. None, if nothing tells.
    pub fn schemes(&self) -> Vec<&'static Scheme> {
        let has_any = |signs: &[&str]| signs.iter().any(|sign| self.signs.has(sign));
        let marked: Vec<_> = scheme::ALL.into_iter().filter(|it| has_any(it.marks)).collect();
        let has_code = |scheme: &&Scheme| scheme.codes.iter().any(|(_, signs)| has_any(signs));
        if marked.is_empty() { scheme::ALL.into_iter().filter(has_code).collect() } else { marked }
    }

    /// Whether the reply visibly breaks off.
    pub fn is_cut(&self) -> bool {
        let text = self.text.trim_end();
        let is_open = |open, close| text.matches(open).count() > text.matches(close).count();
        text.contains("truncated")
            || text.ends_with("...")
            || text.ends_with('…')
            || is_open("{\"", "}")
            || is_open("<Error>", "</Error>")
    }

    /// The value of an element or member whose name ends in `name`, if it is one plain word.
    pub fn word(&self, name: &str) -> Option<&'a str> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.:".contains(c);
        let value = |(start, _): (usize, &str)| {
            let rest = start_of(&self.text[start + name.len()..], 300);
            let value = rest.trim_start_matches(|c| r#"\"': =>]"#.contains(c));
            let word = value.split(|c| !is_plain(c)).next()?;
            (value.len() < rest.len() && !word.is_empty()).then_some(word)
        };
        self.text.match_indices(name).take(16).find_map(value)
    }

    /// The server's time, if it says it, or if the head of its response was pasted too.
    pub fn date(&self) -> Option<UnixTime> {
        self.time("ServerTime").or_else(|| self.date_header())
    }

    pub fn time(&self, name: &str) -> Option<UnixTime> {
        UnixTime::parse_iso_with_fraction(self.word(name)?.as_bytes())
    }

    fn date_header(&self) -> Option<UnixTime> {
        let is_status = |(start, _): &(usize, &str)| {
            let status = start_of(&self.text[*start..], 16).split(' ').nth(1);
            status.is_some_and(|status| status.starts_with(['2', '4']))
        };
        let (start, _) = self.text.rmatch_indices("HTTP/").take(16).find(is_status)?;
        let date = after(start_of(&self.text[start..], 2000), "date: ")?;
        UnixTime::parse_http(date.get(..29)?.as_bytes())
    }

    /// Finds the echo of `request`, or with none the last one.
    pub fn hear(&self, request: Option<&SignedRequest>, budget: &Budget) -> Heard {
        let mut schemes = request.map_or_else(|| self.schemes(), |request| vec![request.scheme]);
        if schemes.is_empty() {
            schemes = scheme::ALL.into();
        }
        let merit = |heard: &Heard| {
            let is_ours =
                |seen: &Seen| request.is_none_or(|it| !it.is_another_attempt(&seen.request));
            let seen = heard.seen.as_ref();
            let marks = seen.map(|seen| (is_ours(seen), seen.looks_whole, seen.is_exact));
            (marks, !heard.echoes.is_empty())
        };
        let mut best = Heard::default();
        for piece in self.pieces(request.map(SignedRequest::attempt)) {
            for scheme in &schemes {
                let heard = Heard::new(scheme, piece, budget);
                if merit(&heard) > merit(&best) {
                    best = heard;
                }
                if merit(&best).0 == Some((true, true, true)) {
                    return best;
                }
            }
        }
        best
    }

    /// Compares the string that the server echoed with the one that `request` gives.
    pub fn compare(&self, request: &SignedRequest, heard: &Heard, budget: &Budget) -> Comparison {
        let (scheme, ours) = (request.scheme, Client::new(request, &[]).text());
        if heard.seen.as_ref().is_some_and(|seen| request.is_another_attempt(&seen.request)) {
            return Comparison::Unusable(Flaw::AnotherAttempt);
        }
        let no_echo = if self.is_cut() { Flaw::Cut } else { Flaw::NoEcho };
        let Some(hashing) = &scheme.hashing else {
            let by_text = comparison::by_text(scheme, &ours, &heard.echoes, budget);
            return by_text.unwrap_or(Comparison::Unusable(no_echo));
        };
        let exact = heard.seen.as_ref().filter(|seen| seen.is_exact);
        exact.and_then(|seen| comparison::with_exact(&ours, seen)).unwrap_or_else(|| {
            // What comes before the refusal is the client's own log, which has our hash anyway.
            let refusal = &self.text[self.refusals.first().copied().unwrap_or_default()..];
            let unwrapped: String = refusal.split_whitespace().collect();
            match unwrapped.contains(&(hashing.hash)(ours.as_bytes())) {
                true => Comparison::Same(HASH_EQUALS),
                false if heard.echoes.is_empty() => Comparison::Unusable(no_echo),
                false => Comparison::Unusable(Flaw::HashFails),
            }
        })
    }

    /// The likeliest stretches to hold the echo of the attempt that `mark` tells from others.
    fn pieces(&self, mark: Option<&str>) -> Vec<&'a str> {
        let ends = self.refusals.iter().skip(1).copied().chain([self.text.len()]);
        let all: Vec<_> =
            self.refusals.iter().zip(ends).map(|(start, end)| &self.text[*start..end]).collect();
        let mark = mark.map(|mark| start_of(mark, 64)).filter(|mark| !mark.is_empty());
        let is_marked = |piece: &&&str| mark.is_some_and(|mark| piece.contains(mark));
        let marked = all.iter().rev().filter(is_marked).take(2);
        let last = all.iter().rev().filter(|piece| !is_marked(piece)).take(3);
        let mut pieces: Vec<_> = marked.chain(last).copied().collect();

        // A dictionary may print the echo before the message.
        let refusal = self.refusals.last().copied().or_else(|| Complaint::position(&self.signs));
        let before = refusal.unwrap_or_default().saturating_sub(USUAL / 2);
        pieces.push(&self.text[start_of(self.text, before).len()..]);
        let long = pieces.iter().filter(|piece| piece.len() > USUAL);
        pieces.iter().map(|piece| start_of(piece, USUAL)).chain(long.copied()).collect()
    }
}

impl Heard {
    /// The signature, where the server sends it back.
    pub fn signature(&self) -> Option<&str> {
        self.echoes.iter().find_map(|echo| echo.signature.as_deref())
    }
    fn new(scheme: &'static Scheme, piece: &str, budget: &Budget) -> Self {
        let mut echoes = Vec::new();
        for echo in readings::all(piece, budget).filter_map(|reading| (scheme.echo)(&reading)) {
            if !echoes.contains(&echo) {
                echoes.push(echo);
            }
        }
        Self { seen: Seen::best(scheme, &echoes, budget), echoes }
    }
}

/// At most `length` bytes of `text`.
pub fn start_of(text: &str, length: usize) -> &str {
    let end = (0..=text.len().min(length)).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or_default()]
}
