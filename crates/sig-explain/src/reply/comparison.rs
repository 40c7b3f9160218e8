//! Compares the server's text with the one that a request gives.

use super::seen::{is_recoded, is_sound};
use super::{Echo, Seen};
use crate::budget::Budget;

use crate::difference::{Difference, Label, differences, labelled};
use crate::mask::is_masked;
use crate::request::SignedRequest;
use crate::scheme::Scheme;

const EQUAL: Comparison = Comparison::Same("The server's string equals ours");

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
    Masked,
    Cut,
    Garbled,
    HashFails,
    AnotherAttempt,
    Recoded,
}

impl Flaw {
    pub fn describe(self) -> &'static str {
        match self {
            Self::NoEcho => "The reply does not echo the server's string",
            Self::Cut => "The reply is cut short",
            Self::Masked => "Part of the reply is masked",
            Self::AnotherAttempt => {
                "The reply has another nonce, time or signature, and answers another attempt"
            }
            Self::Recoded => {
                "The reply is in another charset than the request, perhaps only as pasted"
            }
            Self::Garbled => "The reply is garbled",
            Self::HashFails => {
                "The reply is garbled, masked or cut short: its text does not fit its hash"
            }
        }
    }
}

/// Where a hash has shown that the text came through whole.
pub fn with_exact(ours: &str, seen: &Seen) -> Option<Comparison> {
    if seen.text == ours {
        return Some(EQUAL);
    }
    let differences = differences(&(seen.request.scheme.parse)(ours)?, &seen.request);
    let is_any = !differences.is_empty();
    let real = differences.into_iter().find(|difference| !difference.is_mask());
    is_any.then(|| real.map_or(Comparison::Unusable(Flaw::Masked), Comparison::Differs))
}

/// Where only the text is echoed, the most credible reading of the reply counts.
pub fn by_text(
    scheme: &Scheme,
    ours: &str,
    echoes: &[Echo],
    budget: &Budget,
) -> Option<Comparison> {
    if echoes.iter().any(|echo| echo.is(ours)) {
        return Some(EQUAL);
    }
    if echoes.iter().any(|echo| is_recoded(scheme, ours, &echo.text)) {
        return Some(Comparison::Unusable(Flaw::Recoded));
    }
    let our_request = (scheme.parse)(ours);
    let cost = our_request.as_ref().map_or(ours.len(), SignedRequest::cost);
    let judged = echoes.iter().take_while(|echo| budget.spend(cost + echo.cost())).map(|echo| {
        let their_request = (scheme.parse)(&echo.text);
        let comparison = match our_request.as_ref().zip(their_request.as_ref()) {
            _ if is_cut(ours, echo) => Comparison::Unusable(Flaw::Cut),
            Some((our_request, their_request)) => by_fields(our_request, their_request, echo),
            None => run_together(scheme, ours, &echo.text),
        };
        let flaw = if let Comparison::Unusable(flaw) = comparison { flaw as u8 } else { 0 };
        let is_same = matches!(comparison, Comparison::Same(_));
        ((!is_same, their_request.is_none(), !echo.is_closed, flaw), comparison)
    });
    judged.min_by_key(|(rank, _)| *rank).map(|(_, comparison)| comparison)
}

fn is_cut(ours: &str, echo: &Echo) -> bool {
    // A closed string may lack whole parameters; any other was cut within one.
    let is_cut_before = |rest: &str| {
        !echo.is_closed || !["%26", "&", "?"].iter().any(|separator| rest.starts_with(separator))
    };
    echo.is_cut_unlike(ours) || ours.strip_prefix(&echo.text).is_some_and(is_cut_before)
}

fn by_fields(ours: &SignedRequest, theirs: &SignedRequest, echo: &Echo) -> Comparison {
    let is_sound = is_sound(theirs, &echo.text);
    let last = ours.params.last().map(|param| Label::Param(param.name.clone()));
    let has_our_end =
        last.is_none_or(|last| labelled(theirs).iter().any(|(label, _)| *label == last));
    let mut differences = differences(ours, theirs);
    let real = differences.iter().position(|difference| !difference.is_mask());
    Comparison::Unusable(match real {
        _ if !echo.is_closed && !has_our_end => Flaw::Cut,
        Some(index) if is_sound => return Comparison::Differs(differences.swap_remove(index)),
        None if !differences.is_empty() => Flaw::Masked,
        _ if is_masked(&echo.text) => Flaw::Masked,
        _ => Flaw::Garbled,
    })
}

/// Compares a text whose line breaks were dropped or became spaces. One changed line can still be
/// found.
fn run_together(scheme: &Scheme, ours: &str, theirs: &str) -> Comparison {
    let lines: Vec<_> = ours.split('\n').collect();
    if lines.concat() == theirs || ours.split_whitespace().eq(theirs.split_whitespace()) {
        return Comparison::Same("But for its lost line breaks, the server's string equals ours");
    }
    if lines.concat().starts_with(theirs) {
        return Comparison::Unusable(Flaw::Cut);
    }
    let changed = (1..).zip(scheme.line_headers).find_map(|(index, name)| {
        let value = theirs.strip_prefix(&lines.get(..index)?.concat())?;
        let value = value.strip_suffix(&lines.get(index + 1..)?.concat())?;
        // It is not one value if it holds another header.
        let is_one = !value.contains(['\\', '\n'])
            && value.split_once("x-").is_none_or(|(_, rest)| !rest.contains(':'));
        is_one.then(|| Difference::new(Label::Header((*name).to_owned()), lines[index], value))
    });
    match changed {
        Some(difference) if !difference.is_mask() => Comparison::Differs(difference),
        Some(_) => Comparison::Unusable(Flaw::Masked),
        None => Comparison::Unusable(if is_masked(theirs) { Flaw::Masked } else { Flaw::Garbled }),
    }
}
