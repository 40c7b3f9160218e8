//! The request as the server saw it, from its echo.

use super::Echo;
use crate::budget::Budget;
use crate::client::Client;
use crate::difference::{Label, labelled};
use crate::mask::is_masked;
use crate::request::SignedRequest;
use crate::scheme::{Scheme, Spelling};
use crate::screen::Screen;

const MOST_LINES: usize = 200;

pub struct Seen {
    pub request: SignedRequest,
    pub text: String,
    /// Whether the text is just as a server would write it.
    pub is_exact: bool,
    /// Whether it is known to end where it does.
    pub is_closed: bool,
    /// Whether it has at least the look of being whole.
    pub looks_whole: bool,
}

impl Seen {
    /// The most credible of `echoes`.
    pub fn best(scheme: &'static Scheme, echoes: &[Echo], budget: &Budget) -> Option<Self> {
        let paid = echoes.iter().take_while(|echo| budget.spend(echo.cost()));
        let all = paid.filter_map(|echo| Some((Self::new(scheme, echo, budget)?, echo)));
        // Of equals the first counts: one unquoting too many ends a text at a quotation mark in it.
        let rank = |(seen, echo): &(Self, &Echo)| {
            let is_proven = seen.is_exact && scheme.hashing.is_some();
            let is_followed = !echo.trailer.trim().is_empty();
            (!seen.looks_whole, !is_proven, !seen.is_closed, is_followed)
        };
        all.min_by_key(rank).map(|(seen, _)| seen)
    }

    /// Whether the request can be taken for the one that arrived, but for any masks.
    pub fn is_faithful(&self) -> bool {
        self.looks_whole && (self.is_exact || is_masked(&self.text))
    }

    /// The request, decoded: a line for the method and path, and one for each field.
    pub fn describe(&self, screen: &Screen) -> String {
        let all = labelled(&self.request);
        let mut lines = Vec::new();
        for (label, value) in all.iter().take(MOST_LINES) {
            let (name, value) = (screen.plain("", label.name()), screen.plain(label.name(), value));
            lines.push(match label {
                Label::Method => continue,
                Label::Path => format!("{} {value}", screen.plain("", &self.request.method)),
                Label::Param(_) => format!("{name}={value}"),
                Label::Header(_) => format!("{name}: {value}"),
                Label::BodyHash => format!("(body: {value})"),
            });
        }
        if all.len() > MOST_LINES || !self.looks_whole {
            lines.push("…".to_owned());
        }
        lines.join("\n")
    }

    fn new(scheme: &'static Scheme, echo: &Echo, budget: &Budget) -> Option<Self> {
        let hashing = scheme.hashing.as_ref();
        let proven = hashing.and_then(|hashing| echo.text_with_its_hash(hashing.hash, budget));
        let is_proven = proven.is_some();
        let text = proven.unwrap_or_else(|| echo.text.clone());
        let mut request = (scheme.parse)(&text)?;
        echo.add_to(&mut request);
        request.path_is_echoed = true;

        let is_closed = is_proven || (echo.is_closed && !echo.has_cut_mark());
        Some(Self {
            is_exact: is_proven || (hashing.is_none() && is_sound(&request, &text)),
            is_closed,
            looks_whole: is_closed || (echo.looks_whole && !echo.has_cut_mark()),
            request,
            text,
        })
    }
}

/// Whether `text`, which `request` was read from, is just what a server would write. One that has
/// lost or gained a line break still parses, with its fields out of place.
pub fn is_sound(request: &SignedRequest, text: &str) -> bool {
    let has_break =
        request.params.iter().any(|it| it.name.contains('\n') || it.value.contains('\n'));
    let is_shifted = request.has_unreadable_time() && !is_masked(&request.timestamp);
    let is_out_of_place = request.scheme.params == Spelling::Plain && (has_break || is_shifted);
    !is_out_of_place && Client::new(request, &[]).text() == text
}

/// Whether `echo` may be `text` after a console has shown it in the wrong charset.
pub fn is_recoded(scheme: &Scheme, text: &str, echo: &str) -> bool {
    let ascii = |text: &str| text.replace(|c: char| !c.is_ascii() || c == '?', "");
    let is_plain = scheme.hashing.is_none() && scheme.params == Spelling::Plain;
    is_plain && text != echo && !text.is_ascii() && ascii(text) == ascii(echo)
}
