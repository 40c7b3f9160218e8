//! The mistakes that public bug reports show. Each is defined where it is described.

mod another_request;
pub mod body;
mod escaping;
mod key;
mod sending;
mod spelling;

pub use another_request::Edits;
pub use escaping::{MARKS, is_unreserved};
pub use key::{UNSET, without_the_secret};

use crate::Cause;
use crate::client::{Edit, Effect};
use crate::scheme::Spelling;

/// Mistakes that concern one named field are tried for this many fields.
const FIELDS_TRIED: usize = 40;

#[derive(Clone, Default)]
pub struct Mistake {
    pub effects: Vec<Effect>,
    /// Each cause, with what completes "The signature comes out if".
    pub faults: Vec<(Cause, String)>,
    /// The same, where it lies in a part that is not shown, and so may be no fault.
    pub doubts: Vec<(Cause, String)>,
    /// Whether it is too unusual to try in pairs.
    pub is_rare: bool,
}

/// A mistake that a scheme's own code makes on request. With [`Cause::Valid`] it is none.
#[derive(Clone, Copy, PartialEq)]
pub struct Quirk(pub Cause, pub &'static str);

/// The mistakes that could apply, the commonest first: where two give one signature, the first is
/// named.
pub fn candidates(edits: &Edits<'_>) -> Vec<Mistake> {
    let &Edits { request, screen, .. } = edits;
    let mut all = (request.scheme.mistakes)(edits);
    all.extend(key::usual(request));
    all.extend(sending::slips(request, screen));
    all.extend(escaping::shown_by_the_url(request, Spelling::AsSent));
    all.extend(escaping::single(request));
    all.extend(spelling::orders());
    all.extend(spelling::values(request, screen));
    all.extend(edits.guesses());
    all.extend(edits.other_bodies());
    all.extend(spelling::charsets(request));
    all.extend(escaping::shown_by_the_url(request, Spelling::Escaped));
    all.extend(escaping::of_one_function(request));
    all.extend(spelling::layouts());
    all.extend(sending::bare_ampersands(request, screen));
    all.extend(key::unusual());
    all
}

impl Mistake {
    pub fn new(cause: Cause, condition: impl Into<String>, effect: Effect) -> Self {
        Self::of(vec![effect], vec![(cause, condition.into())])
    }

    pub fn of(effects: Vec<Effect>, faults: Vec<(Cause, String)>) -> Self {
        Self { effects, faults, ..Self::default() }
    }

    /// The client signed another request than it sent.
    pub fn signed(cause: Cause, condition: impl Into<String>, edit: Edit) -> Self {
        Self::new(cause, condition, Effect::Signed(edit))
    }

    pub fn rare(self) -> Self {
        Self { is_rare: true, ..self }
    }

    /// Both at once.
    pub fn and(mut self, other: &Self) -> Self {
        self.effects.extend_from_slice(&other.effects);
        self.faults.extend_from_slice(&other.faults);
        self.doubts.extend_from_slice(&other.doubts);
        self
    }

    pub fn cause(&self) -> Option<Cause> {
        self.faults.first().map(|(cause, _)| *cause)
    }
}

impl From<Quirk> for Mistake {
    fn from(quirk @ Quirk(cause, condition): Quirk) -> Self {
        let mut mistake = Self::new(cause, condition, Effect::Quirk(quirk));
        mistake.faults.retain(|_| cause != Cause::Valid);
        mistake
    }
}
