//! What the client signed in place of what was sent, read off its own text. The search could not
//! guess these, and still has to confirm them.

use super::skeleton;
use crate::Cause;
use crate::client::{Edit, Effect};
use crate::difference::{Difference, Label, differences};
use crate::mask::looks_masked;
use crate::message::{decoded, read_params};
use crate::mistakes::{Edits, Mistake};
use crate::request::SignedRequest;
use crate::scheme::Spelling;

const MOST: usize = 40;

#[derive(Default)]
pub struct Guesses {
    /// Slips in sending, which a mistake in signing could be taken for.
    pub before: Vec<Mistake>,
    /// These come after the known mistakes.
    pub after: Vec<Mistake>,
}

impl Guesses {
    /// `right` is what the text should have described.
    pub fn new(edits: &Edits<'_>, own: &SignedRequest, right: &SignedRequest) -> Self {
        let mut all = differences(own, right);
        all.retain(|difference| !difference.is_mask());
        all.truncate(MOST);
        let is_respelled = |one: &Difference| {
            let name = skeleton(one.label.name());
            let is_twin =
                |it: &Difference| it.label != one.label && skeleton(it.label.name()) == name;
            !name.is_empty() && all.iter().any(is_twin)
        };
        let mut guesses = Self::default();
        for difference in all.iter().filter(|difference| !is_respelled(difference)) {
            match slip(edits, own, difference) {
                Some(slip) => guesses.before.push(slip),
                None => guesses.after.extend(change(edits, own, difference)),
            }
        }
        let each = guesses.before.iter().chain(&guesses.after);
        let together = each.fold(Mistake::default(), Mistake::and);
        guesses.after.push(together);
        guesses
    }
}

/// The value was signed rightly, and sent without its escapes.
fn slip(edits: &Edits<'_>, own: &SignedRequest, difference: &Difference) -> Option<Mistake> {
    let (signed, seen) = difference.ours.as_ref().zip(difference.theirs.as_ref())?;
    let (label, scheme) = (&difference.label, own.scheme);
    let place = label.describe(edits.screen);
    let rest = signed.replace('+', " ").strip_prefix(seen.as_str())?.to_owned();
    // Where nothing is escaped, a space that was signed as + comes to the same.
    let is_plain = *label != Label::Path && scheme.params == Spelling::Plain;
    let (condition, strays) = match rest.chars().next() {
        None if is_plain && !signed.starts_with('+') && !scheme.fills(label.name()) => return None,
        None => (format!("the space that the server got in {place} was sent as a bare +"), None),
        Some(bare @ ('&' | '#' | '?')) => {
            (format!("{place} goes on after a bare {bare}"), read_params(&rest.as_bytes()[1..]))
        }
        Some(_) => return None,
    };
    let mut slip =
        Mistake::signed(Cause::ValueNotEncoded, condition, edit(edits, own, difference)?);
    let strays = strays.into_iter().flatten().map(|stray| stray.name);
    slip.effects.push(Effect::Signed(Edit::WithoutParams(strays.collect())));
    Some(slip)
}

fn change(edits: &Edits<'_>, own: &SignedRequest, difference: &Difference) -> Option<Mistake> {
    let (label, signed) = (&difference.label, difference.ours.as_deref());
    let name = &sent_name(edits, label);
    let with = |cause, fault: &str| {
        let condition = format!("{} {fault}", label.describe(edits.screen));
        Some(Mistake::signed(cause, condition, edit(edits, own, difference)?))
    };
    if let Some((signed, seen)) = signed.zip(difference.theirs.as_deref())
        && *label != Label::Method
        && skeleton(signed) == skeleton(seen)
    {
        let foreign = |text: &str| decoded(text).replace(|c: char| c.is_ascii(), "").to_lowercase();
        let is_recoded = foreign(signed) != foreign(seen);
        return with(Cause::WrongCharset, "is sent in another charset").filter(|_| is_recoded);
    }
    let is_digest = |name: &str| name.ends_with("-md5") || name.ends_with("-sha256");
    match (label, signed, &difference.theirs) {
        (Label::Method, ..) => Some(edits.method(&own.method)),
        (Label::Path, ..) => Some(edits.path(&own.path)),
        (Label::BodyHash, ..) if looks_masked(edits.body) => None,
        (Label::BodyHash, ..) => with(Cause::BodyMismatch, "is that of another body"),
        (Label::Header(_), Some(_), Some(_)) if is_digest(name) => {
            with(Cause::BodyMismatch, "is that of another body")
        }
        (Label::Header(_), ..) => Some(edits.header(name, signed)),
        (Label::Param(_), None, _) => Some(edits.without_param(name)),
        (Label::Param(_), Some(signed), None) => {
            Some(edits.param(Cause::ParamDropped, name, signed))
        }
        (Label::Param(_), ..) => with(Cause::ChangedInTransit, "has the value that you signed"),
    }
}

/// Puts the value that was signed in its place.
fn edit(edits: &Edits<'_>, own: &SignedRequest, difference: &Difference) -> Option<Edit> {
    let (name, signed) = (sent_name(edits, &difference.label), difference.ours.clone()?);
    Some(match difference.label {
        Label::Method => Edit::Method(signed),
        Label::Path => Edit::Path(own.path.clone()),
        Label::Param(_) => Edit::Param(name, signed),
        Label::Header(_) => Edit::Header(name, Some(signed)),
        Label::BodyHash => Edit::BodyHash(signed),
    })
}

/// A text may have the name in lower case.
fn sent_name(edits: &Edits<'_>, label: &Label) -> String {
    let names = || edits.request.fields().map(|field| field.name.as_str());
    let exact = names().find(|name| *name == label.name());
    let sent = exact.or_else(|| names().find(|name| name.eq_ignore_ascii_case(label.name())));
    sent.unwrap_or(label.name()).to_owned()
}
