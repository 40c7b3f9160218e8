//! A client with given faults. A scheme lays out its text, and asks the client for each piece.

mod charset;
mod effect;
mod order;

use std::borrow::Cow;

pub use charset::Charset;
pub use effect::{Edit, Effect, Escape, Pass, Place, Stage, Treatment};
pub use order::Order;
use percent_encoding::percent_encode_byte;
use sig_encode::encode;

use crate::message::Field;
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
        let text = self.laid_out((self.request.scheme.text)(self), Stage::Text);
        if self.effects.contains(&Effect::AllLowerCased) { text.to_lowercase() } else { text }
    }

    /// The text, as it is hashed.
    pub fn bytes(&self) -> Vec<u8> {
        let charset = self.effects.iter().find_map(|effect| match effect {
            Effect::HashedIn(charset) => Some(charset),
            _ => None,
        });
        charset.map_or_else(|| self.text().into_bytes(), |charset| charset.bytes(&self.text()))
    }

    pub fn string_to_sign(&self) -> Vec<u8> {
        let Some(hashing) = &self.request.scheme.hashing else { return self.bytes() };
        let string = (hashing.string_to_sign)(&self.request, &(hashing.hash)(&self.bytes()));
        self.laid_out(string, Stage::StringToSign).into_bytes()
    }

    pub fn signature(&self, secret: &str) -> String {
        let secret = self.effects.iter().fold(secret.to_owned(), |secret, effect| match effect {
            Effect::SecretWithin(before, after) => [before, &*secret, after].concat(),
            Effect::SecretReplaced(other) => other.clone(),
            _ => secret,
        });
        (self.request.scheme.sign)(self, &secret, &self.string_to_sign())
    }

    /// What it derives its key over.
    pub fn key_scope(&self) -> &str {
        let mistaken = self.effects.iter().find_map(|effect| match effect {
            Effect::KeyScope(scope) => Some(scope),
            _ => None,
        });
        mistaken.unwrap_or(&self.request.scope)
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.effects.contains(&Effect::Quirk(quirk))
    }

    pub fn path(&self) -> String {
        let scheme = self.request.scheme;
        let segment =
            |raw| self.spell(&scheme.read_path(raw), raw, scheme.path, (&Place::Path, ""));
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
            (Some(Treatment::AsSent), _) => raw.to_owned(),
            (Some(Treatment::Touched), _) => {
                value.replace('+', "%20").replace('*', "%2A").replace("%7E", "~")
            }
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
            (None, Spelling::AsSent)
                if escapes.peek().is_none() && self.charset_for(value).is_none() =>
            {
                raw.to_owned()
            }
            (None, _) => finished(value),
        }
    }

    fn escaped(&self, text: &str, pass: Pass, spot: Spot<'_>) -> String {
        let escape_byte = |byte: u8| match byte.is_ascii() {
            true => encode(&char::from(byte).to_string()),
            false => percent_encode_byte(byte).to_owned(),
        };
        let escaped = self.charset_for(text).map_or_else(
            || encode(text),
            |charset| charset.bytes(text).into_iter().map(escape_byte).collect(),
        );
        self.escapes(pass, spot).fold(escaped, |escaped, escape| escape.spoil(&escaped))
    }

    fn charset_for(&self, text: &str) -> Option<Charset> {
        self.effects.iter().find_map(|effect| match effect {
            Effect::EscapedIn(charset) if !text.is_ascii() => Some(*charset),
            _ => None,
        })
    }

    fn laid_out(&self, text: String, stage: Stage) -> String {
        let is_meant = |faulty: &Stage| [stage, Stage::Both].contains(faulty);
        self.effects.iter().fold(text, |text, effect| match effect {
            Effect::LineBreaks(other, faulty) if is_meant(faulty) => text.replace('\n', other),
            Effect::OtherEnd(faulty) if is_meant(faulty) => {
                text.strip_suffix('\n').map_or_else(|| format!("{text}\n"), str::to_owned)
            }
            _ => text,
        })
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
