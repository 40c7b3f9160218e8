//! Where nothing is proven: the causes that fit the evidence, likeliest first.

mod hints;
mod wording;

use crate::Cause;
use crate::weighing::Case;

const MOST: usize = 5;
/// What can still go wrong once the text is right.
const AFTER_THE_TEXT: [Cause; 3] = [Cause::KeySuffix, Cause::RawSignKey, Cause::SignatureUnescaped];
/// What was signed instead leaves no trace in the request, so the search can only guess at it.
const TRACELESS: [Cause; 5] = [
    Cause::BodyMismatch,
    Cause::HeaderAdded,
    Cause::WrongBucket,
    Cause::WrongHost,
    Cause::WrongPath,
];

/// A cause that fits the evidence, and is not proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    cause: Cause,
    reason: String,
}

/// What is known of the client's signing.
#[derive(Clone, Copy, PartialEq)]
pub enum Signing {
    Untested,
    /// The signature is right for the user's secret.
    Right,
    /// The text that the client signed is right.
    RightText,
    /// The signature is wrong, and no mistake that we know gives it.
    NoKnownMistake,
}

impl Suspect {
    /// The cause that is suspected.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// Why, in a sentence.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// A quick way to confirm it or to rule it out.
    pub fn check(&self) -> &str {
        wording::check(self.cause)
    }

    pub(crate) fn new(cause: Cause, reason: impl Into<String>) -> Self {
        Self { cause, reason: reason.into() }
    }
}

/// `doubts` come first, then what the values hint at, then the secret, then the usual faults.
pub fn rank(mut all: Vec<Suspect>, case: &Case<'_>, signing: Signing) -> Vec<Suspect> {
    let request = case.subject();
    if request.is_none() && !case.reply.says_mismatch() {
        return all;
    }
    let hints = request.filter(|_| signing == Signing::Untested);
    let (strong, weak) = hints.map(|request| hints::find(request, case.screen)).unwrap_or_default();
    let is_whole = case.request().is_some() || case.seen().is_some_and(|seen| seen.looks_whole);
    let of_secret = match signing {
        Signing::Right => "The signature is right for your secret, so the server may hold another.",
        Signing::RightText => "Your text is right, so the fault is in the key or the HMAC.",
        Signing::NoKnownMistake => "No known mistake gives the signature from your secret.",
        Signing::Untested if !is_whole && strong.is_empty() => {
            "With no whole echo to go by, the key comes first."
        }
        Signing::Untested if strong.is_empty() => "Nothing in the request is hard to encode.",
        Signing::Untested => "It gives the same refusal as any mistake in signing.",
    };
    let of_scheme = case.scheme.map_or(&[Cause::KeySuffix][..], |scheme| scheme.usual);
    let usual = match signing {
        Signing::Right => vec![Cause::ChangedInTransit],
        Signing::RightText => {
            let of_key = of_scheme.iter().copied().filter(|cause| AFTER_THE_TEXT.contains(cause));
            let of_any = [Cause::SecretWhitespace, Cause::SecretMangled];
            of_any.into_iter().chain(of_key).chain([Cause::KeySuffix]).collect()
        }
        Signing::NoKnownMistake => {
            let unguessed = of_scheme.iter().copied().filter(|cause| TRACELESS.contains(cause));
            unguessed.chain([Cause::ParamDropped, Cause::ChangedInTransit]).collect()
        }
        Signing::Untested => {
            [&[Cause::SecretWhitespace], of_scheme, &[Cause::SecretMangled]].concat()
        }
    };

    all.extend(strong);
    keep_first(&mut all, MOST - 1);
    if signing != Signing::Right || case.reply.says_mismatch() {
        all.push(Suspect::new(Cause::WrongSecret, of_secret));
        all.extend(weak);
        all.extend(
            usual.into_iter().map(|cause| Suspect::new(cause, wording::usual_reason(cause))),
        );
    }
    keep_first(&mut all, MOST);
    all
}

/// Keeps the first of each cause, and `most` in all.
fn keep_first(all: &mut Vec<Suspect>, most: usize) {
    let mut causes = std::collections::HashSet::new();
    all.retain(|suspect| causes.insert(suspect.cause));
    all.truncate(most);
}
