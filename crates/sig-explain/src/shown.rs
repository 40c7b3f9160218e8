//! How much of a request is known. A fault in a part that is not shown may be only our own guess.

use sig_core::http::Method;
use sig_core::http::request::Parts;

use crate::client::{Edit, Effect};
use crate::mistakes::Mistake;

#[derive(Clone, Copy)]
pub struct Shown {
    pub method: bool,
    /// With the host.
    pub path: bool,
    pub headers: bool,
    /// Whether the body, if there is one, is known byte for byte.
    pub body: bool,
    /// It was found within other text, which may have cut it short.
    pub is_fragment: bool,
    /// It stood in JSON or HTML, whose escapes need not have been sent.
    pub is_quoted: bool,
}

impl Shown {
    pub const WHOLE: Self = Self {
        method: true,
        path: true,
        headers: true,
        body: true,
        is_fragment: false,
        is_quoted: false,
    };

    /// Whoever finds one says what more it shows.
    pub const FRAGMENT: Self = Self {
        method: false,
        path: false,
        headers: false,
        body: false,
        is_fragment: true,
        is_quoted: false,
    };

    /// Every request has a header, so one without is a URL alone.
    pub fn of(parts: &Parts) -> Self {
        let headers = !parts.headers.is_empty();
        Self { method: headers || parts.method != Method::GET, headers, ..Self::WHOLE }
    }

    /// Whether the method is our guess. Whoever hands in a URL alone means a GET.
    pub fn guesses_method(self) -> bool {
        self.is_fragment && !self.method
    }

    /// `mistake`, as a mere doubt if it lies in a part that is not shown.
    pub fn excuse(self, mut mistake: Mistake) -> Mistake {
        let is_unseen = |effect: &Effect| match effect {
            Effect::Signed(Edit::Method(_)) => self.guesses_method(),
            Effect::Signed(Edit::Path(_)) => !self.path,
            Effect::Signed(Edit::Header(name, _)) if name == "host" => !self.path,
            Effect::Signed(Edit::Header(..)) => !self.headers,
            Effect::Signed(Edit::Param(..)) => self.is_fragment && !self.body,
            Effect::Signed(Edit::BodyHash(_)) => !self.body,
            _ => false,
        };
        if mistake.effects.iter().any(is_unseen) {
            mistake.doubts = std::mem::take(&mut mistake.faults);
        }
        mistake
    }
}
