//! A client with given faults. A scheme lays out its text, and asks the client for each piece.

mod effect;
mod order;

use std::borrow::Cow;

pub use effect::{Edit, Effect, Escape, Pass, Place, Treatment};
pub use order::Order;
use sig_encode::encode;

use crate::message::{Field, decoded};
use crate::mistakes::Quirk;
use crate::request::SignedRequest;
use crate::scheme::Spelling;

pub struct Client<'a> {
    /// The request that it signs, which may not be the one that it sent.
    pub request: Cow<'a, SignedRequest>,
    effects: &'a [Effect],
}

/// Where a name or value stands: among the parameters, among the headers, or in the path.
type Spot<'a> = (&'a Place, &'a str);

impl<'a> Client<'a> {
    pub fn new(request: &'a SignedRequest, effects: &'a [Effect]) -> Self {
        let mut request = Cow::Borrowed(request);
        for effect in effects {
            if let Effect::Signed(edit) = effect {
                edit.apply(request.to_mut());
            }
        }
        Self { request, effects }
    }

    pub fn text(&self) -> String {
        let text = (self.request.scheme.text)(self);
        if self.effects.contains(&Effect::AllLowerCased) { text.to_lowercase() } else { text }
    }

    pub fn signature(&self, secret: &str) -> String {
        let secret = self.effects.iter().fold(secret.to_owned(), |secret, effect| match effect {
            Effect::SecretWithin(before, after) => [before, &*secret, after].concat(),
            _ => secret,
        });
        (self.request.scheme.sign)(self, &secret, self.text().as_bytes())
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.effects.contains(&Effect::Quirk(quirk))
    }

    pub fn path(&self) -> String {
        let segment = |raw: &str| {
            self.spell(&decoded(raw), raw, self.request.scheme.path, (&Place::Path, ""))
        };
        self.request.path.split('/').map(segment).collect::<Vec<_>>().join("/")
    }

    /// The parameters' names and values, spelled. `right` is the order that the scheme wants.
    pub fn params(&self, right: Order) -> Vec<(String, String)> {
        self.pairs(&self.request.params, &Place::Params, self.request.scheme.params, right)
    }

    pub fn headers(&self, right: Order) -> Vec<(String, String)> {
        self.pairs(&self.request.headers, &Place::Headers, self.request.scheme.headers, right)
    }

    /// Escapes a whole text once more.
    pub fn escape(&self, text: &str, pass: Pass) -> String {
        self.escaped(text, pass, (&Place::Params, ""))
    }

    /// Whether it writes a query of its own to sign, where it should sign the one that it sends.
    pub fn rebuilds_query(&self) -> bool {
        self.effects.iter().any(Effect::touches_params)
    }

    fn pairs(
        &self,
        fields: &[Field],
        place: &Place,
        spelling: Spelling,
        right: Order,
    ) -> Vec<(String, String)> {
        let mut fields: Vec<_> = fields.iter().collect();
        let mistaken = self.effects.iter().find_map(|effect| match effect {
            Effect::Sorted(order, sorted) if self.is_in(sorted, (place, "")) => Some(*order),
            _ => None,
        });
        mistaken.unwrap_or(right).sort(&mut fields);
        let pair = |field: &&Field| {
            let spot = (place, field.name.as_str());
            let is_plain = spelling == Spelling::Plain
                && !matches!(self.treatment(spot), Some(Treatment::EncodedAgain { .. }));
            let name = match is_plain {
                true => field.name.clone(),
                false => self.escaped(&field.name, Pass::First, spot),
            };
            (name, self.spell(&field.value, &field.raw, spelling, spot))
        };
        fields.iter().map(pair).collect()
    }

    fn spell(&self, value: &str, raw: &str, spelling: Spelling, spot: Spot<'_>) -> String {
        let escaped = |text: &str| self.escaped(text, Pass::First, spot);
        let finished = |text: &str| match spelling {
            Spelling::Plain => text.to_owned(),
            Spelling::Escaped | Spelling::AsSent => escaped(text),
        };
        let mut escapes = self.escapes(Pass::First, spot).peekable();
        match (self.treatment(spot), spelling) {
            (Some(Treatment::NotEncoded), _) => value.to_owned(),
            (Some(Treatment::Encoded), _) => escaped(value),
            (Some(Treatment::EncodedAgain { from_url: true }), _) => finished(raw),
            (Some(Treatment::EncodedAgain { from_url: false }), _) => finished(&escaped(value)),
            (Some(Treatment::LowerCased { escapes_too: true }), _) => {
                finished(value).to_lowercase()
            }
            (Some(Treatment::LowerCased { .. }), _) => finished(&value.to_lowercase()),
            // Nothing is escaped here, but the client may have decoded its own URL badly.
            (None, Spelling::Plain)
                if *spot.0 != Place::Headers
                    && escapes.any(|escape| *escape == Escape::SpaceAsPlus) =>
            {
                value.replace(' ', "+")
            }
            (None, Spelling::AsSent) if escapes.peek().is_none() => raw.to_owned(),
            (None, _) => finished(value),
        }
    }

    fn escaped(&self, text: &str, pass: Pass, spot: Spot<'_>) -> String {
        self.escapes(pass, spot).fold(encode(text), |escaped, escape| escape.spoil(&escaped))
    }

    fn escapes(&self, pass: Pass, spot: Spot<'_>) -> impl Iterator<Item = &Escape> {
        self.effects.iter().filter_map(move |effect| match effect {
            Effect::Escapes(escape, passes, place) if passes.contains(&pass) => {
                self.is_in(place, spot).then_some(escape)
            }
            _ => None,
        })
    }

    fn treatment(&self, spot: Spot<'_>) -> Option<Treatment> {
        self.effects.iter().find_map(|effect| match effect {
            Effect::Values(treatment, place) if self.is_in(place, spot) => Some(*treatment),
            _ => None,
        })
    }

    fn is_in(&self, place: &Place, (part, name): Spot<'_>) -> bool {
        match place {
            Place::Everywhere => true,
            Place::Fields => *part != Place::Path,
            Place::CallersParams => *part == Place::Params && !self.request.scheme.fills(name),
            Place::Param(wanted) => *part == Place::Params && name == wanted,
            Place::Params | Place::Headers | Place::Path => part == place,
        }
    }
}

/// `a=1&b=2`
pub fn joined(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("&")
}

/// A plain path, as in a URL.
pub fn escaped_path(path: &str) -> String {
    path.split('/').map(encode).collect::<Vec<_>>().join("/")
}
