//! Compares the server's text with the one that a request gives.

use super::Echo;
use crate::client::Client;
use crate::difference::{Difference, Label, differences, labelled};
use crate::mask::is_masked;
use crate::request::SignedRequest;
use crate::scheme::Scheme;

const CUT_MARKS: [&str; 3] = ["...", "…", "(truncated"];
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

/// Where a hash is echoed too, it shows whether the text came through whole.
pub fn by_hash(request: &SignedRequest, ours: &str, echoes: &[Echo]) -> Option<Comparison> {
    let times = echoes.iter().filter_map(|echo| echo.timestamp.as_ref());
    if let Some(time) = times.take(1).find(|time| **time != request.timestamp) {
        return Some(Comparison::Differs(Difference::new(
            Label::SignTime,
            &request.timestamp,
            time,
        )));
    }
    let (scheme, hash_of) = (request.scheme, request.scheme.hashing.as_ref()?.hash);
    let theirs = echoes.iter().find_map(|echo| echo.text_with_its_hash(hash_of))?;
    if theirs == ours {
        return Some(EQUAL);
    }
    differences(&(scheme.parse)(ours)?, &(scheme.parse)(&theirs)?)
        .into_iter()
        .next()
        .map(Comparison::Differs)
}

/// Where only the text is echoed, the most credible reading of the reply counts.
pub fn by_text(scheme: &Scheme, ours: &str, echoes: &[Echo]) -> Comparison {
    let judged = echoes.iter().map(|echo| (echo, judge(scheme, ours, echo)));
    let best = judged.min_by_key(|(echo, comparison)| {
        let flaw = match comparison {
            Comparison::Unusable(flaw) => *flaw as u8,
            _ => 0,
        };
        let is_same = matches!(comparison, Comparison::Same(_));
        (!is_same, (scheme.parse)(&echo.text).is_none(), !echo.is_closed, flaw)
    });
    best.map_or(Comparison::Unusable(Flaw::NoEcho), |(_, comparison)| comparison)
}

fn judge(scheme: &Scheme, ours: &str, echo: &Echo) -> Comparison {
    let theirs = echo.text.as_str();
    // A closed string may lack whole parameters; any other was cut within one.
    let is_cut_before = |rest: &str| {
        !echo.is_closed || !["%26", "&", "?"].iter().any(|separator| rest.starts_with(separator))
    };
    if echo.is(ours) {
        EQUAL
    } else if CUT_MARKS.iter().any(|mark| theirs.contains(mark) && !ours.contains(mark))
        || ours.strip_prefix(theirs).is_some_and(is_cut_before)
    {
        Comparison::Unusable(Flaw::Cut)
    } else if let Some((our_request, their_request)) =
        (scheme.parse)(ours).zip((scheme.parse)(theirs))
    {
        by_fields(&our_request, &their_request, echo)
    } else {
        run_together(scheme, ours, theirs)
    }
}

fn by_fields(ours: &SignedRequest, theirs: &SignedRequest, echo: &Echo) -> Comparison {
    let is_sound = Client::new(theirs, &[]).text() == echo.text;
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
