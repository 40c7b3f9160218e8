//! What a mistake does to a client.

use std::collections::HashSet;

use super::{Charset, Order};
use crate::message::{Field, decoded};
use crate::mistakes::Quirk;
use crate::request::SignedRequest;

#[derive(Clone, PartialEq)]
pub enum Effect {
    /// It signed another request than it sent.
    Signed(Edit),
    Escapes(Escape, &'static [Pass], Place),
    Values(Treatment, Place),
    Sorted(Order, Place),
    AllLowerCased,
    EscapedIn(Charset),
    HashedIn(Charset),
    LineBreaks(&'static str, Stage),
    /// A last line break is dropped, or one is added.
    OtherEnd(Stage),
    SecretReplaced(String),
    /// The key is derived over this.
    KeyScope(String),
    /// The secret stands between these.
    SecretWithin(&'static str, &'static str),
    /// The scheme's own code asks for it.
    Quirk(Quirk),
}

/// From the request that was sent to the one that was signed.
#[derive(Clone, PartialEq)]
pub enum Edit {
    Method(String),
    Path(String),
    /// With `None`, it was not there.
    Header(String, Option<String>),
    Param(String, String),
    WithoutParams(HashSet<String>),
    BodyHash(String),
    Scope(String),
    /// A bare `+` in a value was meant as a plus.
    BarePluses,
    ValuesDecoded,
    /// The value of the parameter at `index` held `count` bare ampersands.
    BareAmpersands {
        index: usize,
        count: usize,
    },
}

/// Which of a scheme's texts. Where it has only one, that is the first.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Text,
    StringToSign,
    Both,
}

/// A fault of the function that escapes.
#[derive(Clone, PartialEq)]
pub enum Escape {
    /// These are left as they are.
    Keeps(String),
    Tilde,
    SpaceAsPlus,
    LowerHex,
}

/// Which escaping is at fault. Most schemes have only the first.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    First,
    /// Of the whole query.
    Second,
    /// Of the path that stands before that.
    Root,
}

/// What is done to a value, instead of what the scheme says.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    NotEncoded,
    AsSent,
    /// It gets the replacements that mend a form encoder's output, without having been encoded.
    Touched,
    /// It is escaped afresh, where it should stand as it was sent.
    Encoded,
    /// It is taken from the URL, escapes and all, or else escaped afresh. Then the scheme has its turn.
    EncodedAgain {
        from_url: bool,
    },
    LowerCased {
        escapes_too: bool,
    },
}

#[derive(Clone, PartialEq)]
pub enum Place {
    Everywhere,
    /// Parameters and headers.
    Fields,
    Params,
    /// Not those that a signer adds, which a library may spell rightly.
    CallersParams,
    Param(String),
    Headers,
    Path,
}

impl Effect {
    pub fn touches_params(&self) -> bool {
        match self {
            Self::Escapes(_, _, place) | Self::Values(_, place) | Self::Sorted(_, place) => {
                !matches!(place, Place::Headers | Place::Path)
            }
            Self::EscapedIn(_) => true,
            Self::Signed(edit) => matches!(
                edit,
                Edit::Param(..)
                    | Edit::WithoutParams(_)
                    | Edit::BarePluses
                    | Edit::ValuesDecoded
                    | Edit::BareAmpersands { .. }
            ),
            _ => false,
        }
    }
}

impl Edit {
    pub fn apply(&self, request: &mut SignedRequest) {
        let reread = |param: &mut Field, value: String| {
            (param.raw, param.value) = (sig_encode::encode(&value), value);
        };
        let params = &mut request.params;
        match self {
            Self::Method(method) => request.method.clone_from(method),
            Self::Path(path) => request.path.clone_from(path),
            Self::Header(name, value) => {
                set(
                    &mut request.headers,
                    name,
                    value.as_ref().map(|value| Field::plain(name, value)),
                );
            }
            Self::Param(name, value) => {
                let field = Field { raw: sig_encode::encode(value), ..Field::plain(name, value) };
                set(params, name, Some(field));
            }
            Self::WithoutParams(names) => params.retain(|param| !names.contains(&param.name)),
            Self::BodyHash(hash) => request.body_hash = Some(hash.clone()),
            Self::Scope(scope) => request.scope.clone_from(scope),
            Self::BarePluses => {
                params.iter_mut().for_each(|param| reread(param, decoded(&param.raw)))
            }
            Self::ValuesDecoded => {
                params.iter_mut().for_each(|param| reread(param, decoded(&param.value)));
            }
            &Self::BareAmpersands { index, count } if index + count < params.len() => {
                let mut value = params[index].value.clone();
                for piece in params.drain(index + 1..=index + count) {
                    let equals = if piece.value.is_empty() { "" } else { "=" };
                    value.extend(["&", &piece.name, equals, &piece.value]);
                }
                reread(&mut params[index], value);
            }
            Self::BareAmpersands { .. } => {}
        }
    }
}

fn set(fields: &mut Vec<Field>, name: &str, field: Option<Field>) {
    match (fields.iter().position(|other| other.name == name), field) {
        (Some(index), Some(field)) => fields[index] = field,
        (Some(index), None) => drop(fields.remove(index)),
        (None, field) => fields.extend(field),
    }
}

impl Escape {
    /// What the faulty function gives, from what the right one does.
    pub fn spoil(&self, escaped: &str) -> String {
        match self {
            Self::Keeps(kept) => kept.chars().fold(escaped.to_owned(), |text, kept| {
                let escape = format!("%{:02X}", u32::from(kept));
                let bare = kept.to_string();
                text.replace(&escape, &bare).replace(&escape.to_ascii_lowercase(), &bare)
            }),
            Self::Tilde => escaped.replace('~', "%7E"),
            Self::SpaceAsPlus => escaped.replace("%20", "+"),
            Self::LowerHex => {
                let mut pieces = escaped.split('%');
                let start = pieces.next().unwrap_or_default().to_owned();
                pieces.fold(start, |text, piece| {
                    let (digits, rest) = piece.split_at_checked(2).unwrap_or((piece, ""));
                    text + "%" + &digits.to_ascii_lowercase() + rest
                })
            }
        }
    }
}
