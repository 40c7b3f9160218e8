//! The mistakes that public bug reports show.

use std::mem::discriminant;

use super::order::Order;
use super::wire::Slip;
use crate::Cause;
use crate::request::{ACS_STANDARD, Scheme, SignedRequest, decoded};
use crate::show::Screen;

/// Mistakes that concern one named field are tried for this many fields.
const FIELDS_TRIED: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mistake {
    /// No mistake: the older way for ACS to sign an empty value.
    EmptyWithEquals,
    Marks {
        marks: String,
        both_passes: bool,
    },
    Tilde(Pass),
    SpaceAsPlus,
    LowerHex(Pass),
    NotEncoded(Place),
    /// Values are taken from the URL, escapes and all, or else encoded afresh.
    QueryEncoded {
        place: Place,
        from_url: bool,
    },
    PathEncoded {
        from_url: bool,
    },
    /// TC3's query was signed in the usual spelling, and sent in another.
    Respelled,
    LowerCased {
        place: Place,
        after_encoding: bool,
    },
    NotLowerCased,
    Sorted(Order, Place),
    Method(String),
    /// The key lacks RPC's `&` or TC3's prefix.
    AffixMissing,
    /// The key has the `&` that only RPC wants.
    Ampersand,
    SecretPadded(&'static str, &'static str),
    WrongKeyForm,
    /// The header had this value when it was signed; an empty one means none.
    HeaderWas(String, String),
    ParamAdded(String),
    /// `/` is left as it is, as Python's `quote` does.
    SlashKept(Pass),
    /// RPC's string to sign has this left unescaped: its `/`, its `&`s, or if empty its whole
    /// query.
    SecondPassKeeps(&'static str),
    AllLowerCased,
    Sent(Slip),
}

/// Which of RPC's two encodings is at fault. The other schemes have only the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    First,
    Second,
    Both,
    /// Both, and that of the `/` before them.
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Everywhere,
    Params,
    /// The caller's own parameters, where a library adds the timestamp rightly.
    ParamsButTime,
    Param(String),
    Headers,
    Path,
}

impl Mistake {
    /// The mistakes that could apply, the commonest first: where two give one signature, the first
    /// is named.
    pub fn candidates(request: &SignedRequest) -> Vec<Self> {
        let both = [true, false];
        let usual_places = [Place::Params, Place::Headers, Place::Everywhere];
        let mut all = vec![
            Self::AffixMissing,
            Self::Ampersand,
            Self::WrongKeyForm,
            Self::SecretPadded("", "\n"),
            Self::Respelled,
            Self::SpaceAsPlus,
        ];
        let slips = Slip::candidates(request, FIELDS_TRIED).into_iter().map(Self::Sent);
        let (common_slips, rare_slips): (Vec<_>, Vec<_>) = slips.partition(Self::is_common);
        all.extend(common_slips);
        all.extend(other_methods(request).map(Self::Method));
        all.extend([Pass::First, Pass::Second].map(Self::Tilde));
        all.extend([Pass::Both, Pass::All, Pass::First, Pass::Second].map(Self::LowerHex));
        all.extend(mark_sets(request).flat_map(|marks| {
            both.map(|both_passes| Self::Marks { marks: marks.clone(), both_passes })
        }));
        all.extend(
            usual_places
                .iter()
                .flat_map(|place| Order::ALL.map(|order| Self::Sorted(order, place.clone()))),
        );
        for place in [Place::Params, Place::ParamsButTime] {
            all.extend(both.map(|from_url| Self::QueryEncoded { place: place.clone(), from_url }));
        }
        all.extend(both.map(|from_url| Self::PathEncoded { from_url }));
        all.extend(
            usual_places
                .iter()
                .chain(&[Place::ParamsButTime, Place::Path])
                .cloned()
                .map(Self::NotEncoded),
        );
        all.extend(usual_places.iter().flat_map(|place| {
            both.map(|after_encoding| Self::LowerCased { place: place.clone(), after_encoding })
        }));
        all.extend([Self::NotLowerCased, Self::AllLowerCased]);
        all.extend([Pass::First, Pass::Both].map(Self::SlashKept));
        all.extend(["/", "&", ""].map(Self::SecondPassKeeps));
        all.extend(earlier_headers(request));
        for param in request.params.iter().take(FIELDS_TRIED) {
            all.extend([
                Self::NotEncoded(Place::Param(param.name.clone())),
                Self::ParamAdded(param.name.clone()),
            ]);
        }
        let padding = [
            "", "\n", "\r\n", " ", "\r", "\t", "  ", "\n\n", " \n", "\n ", "\u{A0}", "\u{3000}",
            "\u{FEFF}",
        ];
        let paddings = padding
            .iter()
            .flat_map(|before| padding.map(|after| Self::SecretPadded(before, after)));
        all.extend(paddings.skip(2).chain(rare_slips));
        all
    }

    /// Whether it is worth trying in pairs.
    pub fn is_common(&self) -> bool {
        match self {
            Self::SecretPadded(before, after) => matches!(
                (*before, *after),
                ("", "\n" | "\r\n" | "\r" | " " | "\t") | (" " | "\u{FEFF}", "")
            ),
            Self::Sent(slip) => !matches!(slip, Slip::BareAmpersand { .. }),
            _ => true,
        }
    }

    /// Whether one client could make both.
    pub fn goes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::HeaderWas(one, _), Self::HeaderWas(another, _)) => one != another,
            (Self::ParamAdded(_), Self::ParamAdded(_))
            | (Self::NotEncoded(_), Self::NotEncoded(_)) => true,
            _ => discriminant(self) != discriminant(other),
        }
    }

    /// The cause, and what completes "The signature is reproduced if".
    pub fn describe(&self, request: &SignedRequest, screen: &Screen) -> (Cause, String) {
        let is = |scheme| request.scheme == scheme;
        let values = |place: &Place| match place {
            Place::Everywhere => "the values are".to_owned(),
            Place::Params | Place::ParamsButTime => "the parameters' values are".to_owned(),
            Place::Param(name) => format!("the value of {} is", screen.quote(name)),
            Place::Headers => "the headers' values are".to_owned(),
            Place::Path => "the path is".to_owned(),
        };
        let (cause, text) = match self {
            Self::Sent(slip) => return slip.describe(request, screen),
            Self::SlashKept(_) => (Cause::ValueNotEncoded, "/ is left unescaped"),
            Self::SecondPassKeeps("") => {
                (Cause::ValueNotEncoded, "the canonical query is not encoded a second time")
            }
            Self::SecondPassKeeps(mark) => {
                return (
                    Cause::ValueNotEncoded,
                    format!("{mark} is left unescaped in the string to sign"),
                );
            }
            Self::AllLowerCased => {
                (Cause::ValueLowerCased, "the whole canonical string is lower-cased")
            }
            Self::EmptyWithEquals => (Cause::Valid, "an empty value is written with ="),
            Self::Marks { marks, .. } => {
                return (Cause::MarksUnescaped, format!("escaping leaves out {marks}"));
            }
            Self::Tilde(_) => (Cause::TildeEscaped, "~ is written as %7E"),
            Self::SpaceAsPlus => (Cause::SpaceAsPlus, "a space is written as +"),
            Self::LowerHex(_) => (Cause::LowerCaseHex, "escapes are written in lower case"),
            Self::NotEncoded(place) => {
                return (Cause::ValueNotEncoded, format!("{} not encoded", values(place)));
            }
            Self::QueryEncoded { .. } if is(Scheme::Acs) => {
                (Cause::QueryEncoded, "the query is signed encoded")
            }
            Self::QueryEncoded { .. } => {
                (Cause::QueryEncoded, "the parameters' values are encoded once too often")
            }
            Self::PathEncoded { .. } if is(Scheme::Cos) => {
                (Cause::PathEncoded, "the path is signed encoded")
            }
            Self::PathEncoded { .. } => (Cause::PathEncoded, "the path is encoded once too often"),
            Self::Respelled => (
                Cause::ChangedInTransit,
                "the query is escaped in the usual way, not as it was sent",
            ),
            Self::LowerCased { place, .. } => {
                return (Cause::ValueLowerCased, format!("{} lower-cased", values(place)));
            }
            Self::NotLowerCased => {
                (Cause::ValueNotLowerCased, "the headers' values keep their case")
            }
            Self::Sorted(order, Place::Headers) => {
                return (Cause::SortOrder, format!("the headers are {}", order.describe()));
            }
            Self::Sorted(order, _) => {
                return (Cause::SortOrder, format!("the parameters are {}", order.describe()));
            }
            Self::Method(method) => {
                return (
                    Cause::WrongMethod,
                    format!("the method is signed as {method}; {} was sent", request.method),
                );
            }
            Self::AffixMissing if is(Scheme::Rpc) => {
                (Cause::KeySuffix, "the key is the secret without the & after it")
            }
            Self::AffixMissing => (Cause::KeySuffix, "the key is the secret without TC3 before it"),
            Self::Ampersand => (Cause::KeySuffix, "the key is the secret with & after it"),
            Self::SecretPadded("", after) => {
                return (Cause::SecretWhitespace, format!("the secret ends with {after:?}"));
            }
            Self::SecretPadded(before, after) if !after.is_empty() => {
                return (
                    Cause::SecretWhitespace,
                    format!("the secret starts with {before:?} and ends with {after:?}"),
                );
            }
            Self::SecretPadded(before, _) => {
                return (Cause::SecretWhitespace, format!("the secret starts with {before:?}"));
            }
            Self::WrongKeyForm if is(Scheme::Cos) => {
                (Cause::RawSignKey, "the SignKey is used as 20 raw bytes")
            }
            Self::WrongKeyForm => (Cause::RawSignKey, "the derived keys are used as hex text"),
            Self::HeaderWas(name, was) => {
                let was =
                    if was.is_empty() { "left out".to_owned() } else { screen.value(name, was) };
                let sent = screen.value(
                    name,
                    &crate::request::value(&request.headers, name).unwrap_or_default(),
                );
                return (
                    Cause::HeaderAdded,
                    format!("header {} is {was}; {sent} was sent", screen.quote(name)),
                );
            }
            Self::ParamAdded(name) => {
                return (
                    Cause::ChangedInTransit,
                    format!("parameter {} is left out", screen.quote(name)),
                );
            }
        };
        (cause, text.to_owned())
    }
}

fn other_methods(request: &SignedRequest) -> impl Iterator<Item = String> {
    let is_cos = request.scheme == Scheme::Cos;
    let others = ["GET", "POST", "PUT", "DELETE", "HEAD", "PATCH", "OPTIONS"].into_iter();
    let others =
        others.map(move |method| if is_cos { method.to_lowercase() } else { method.to_owned() });
    others.chain([if is_cos { request.method.clone() } else { request.method.to_lowercase() }])
}

/// Every set of the marks that the request holds.
fn mark_sets(request: &SignedRequest) -> impl Iterator<Item = String> {
    let path = decoded(&request.path);
    let fields = request.params.iter().chain(&request.headers);
    let holds = |mark: &char| {
        path.contains(*mark)
            || fields.clone().any(|field| field.name.contains(*mark) || field.value.contains(*mark))
    };
    let marks: Vec<char> = "!*'()".chars().filter(holds).collect();
    let mut sets: Vec<u32> = (1..1 << marks.len()).collect();
    // The smallest first, so that no mark is named that made no difference.
    sets.sort_by_key(|set| set.count_ones());
    sets.into_iter().map(move |set| {
        marks
            .iter()
            .enumerate()
            .filter(|(bit, _)| set >> bit & 1 == 1)
            .map(|(_, mark)| mark)
            .collect()
    })
}

/// What headers may have been before an HTTP client added or replaced them.
fn earlier_headers(request: &SignedRequest) -> Vec<Mistake> {
    let mut earlier = Vec::new();
    let mut was = |name: &str, value: &str| {
        earlier.push(Mistake::HeaderWas(name.to_owned(), value.to_owned()))
    };
    for header in request.headers.iter().take(FIELDS_TRIED) {
        was(&header.name, "");
        if let ("content-type", Some((bare, _))) | ("host", Some((bare, _))) =
            (header.name.as_str(), header.value.split_once([';', ':']))
        {
            was(&header.name, bare);
        }
    }
    let is_signed = |name| {
        request.headers.iter().any(|header| header.name == name)
            || (request.scheme == Scheme::Acs && ACS_STANDARD.contains(&name))
    };
    for (name, value) in [
        ("accept", "application/json"),
        ("content-type", "application/json"),
        ("content-type", "application/json; charset=utf-8"),
        ("content-type", "application/octet-stream"),
    ] {
        if is_signed(name) {
            was(name, value);
        }
    }
    earlier
}
