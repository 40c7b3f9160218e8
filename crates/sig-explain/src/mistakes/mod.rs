//! The mistakes that public bug reports show. Each is defined where it is described.

mod another_request;
mod key;
mod sending;
mod spelling;

use crate::Cause;
use crate::client::{Edit, Effect};
use crate::request::SignedRequest;
use crate::screen::Screen;

/// Mistakes that concern one named field are tried for this many fields.
const FIELDS_TRIED: usize = 40;

#[derive(Clone, Default)]
pub struct Mistake {
    pub effects: Vec<Effect>,
    /// Each cause, with what completes "The signature comes out if".
    pub faults: Vec<(Cause, String)>,
    /// Whether it is too unusual to try in pairs.
    pub is_rare: bool,
}

/// A mistake that a scheme's own code makes on request. With [`Cause::Valid`] it is none.
#[derive(Clone, Copy, PartialEq)]
pub struct Quirk(pub Cause, pub &'static str);

/// The mistakes that could apply, the commonest first: where two give one signature, the first is
/// named.
pub fn candidates(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let mut all = (request.scheme.mistakes)(request);
    all.extend(key::usual());
    all.extend(sending::slips(request));
    all.extend(spelling::mistakes(request, screen));
    all.extend(another_request::mistakes(request, screen));
    all.extend(sending::bare_ampersands(request, screen));
    all.extend(key::unusual());
    all
}

impl Mistake {
    pub fn new(cause: Cause, condition: impl Into<String>, effect: Effect) -> Self {
        Self { effects: vec![effect], faults: vec![(cause, condition.into())], is_rare: false }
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
