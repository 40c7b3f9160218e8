//! Mistakes in sending: the client signed what it meant, and then spelled it wrongly in the URL.

use super::Mistake;
use crate::Cause;
use crate::request::{SignedRequest, decoded};
use crate::show::Screen;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slip {
    BarePlus,
    EncodedTwice,
    /// The value of the parameter at `index` held `count` bare ampersands.
    BareAmpersand {
        index: usize,
        count: usize,
    },
    PathEncodedTwice,
    PathPlus,
}

impl Slip {
    /// Those of which the request shows a sign.
    pub fn candidates(request: &SignedRequest, fields: usize) -> Vec<Self> {
        let signs = [
            (Self::BarePlus, request.params.iter().any(|param| param.raw.contains('+'))),
            (
                Self::EncodedTwice,
                request.params.iter().any(|param| decoded(&param.value) != param.value),
            ),
            (Self::PathEncodedTwice, request.path.contains("%25")),
            (Self::PathPlus, request.path.contains('+')),
        ];
        let mut slips: Vec<_> =
            signs.into_iter().filter_map(|(slip, shows)| shows.then_some(slip)).collect();
        for index in 0..request.params.len().min(fields) {
            let counts = (1..=3).filter(|count| index + count < request.params.len());
            slips.extend(counts.map(|count| Self::BareAmpersand { index, count }));
        }
        slips
    }

    pub fn describe(&self, request: &SignedRequest, screen: &Screen) -> (Cause, String) {
        let (cause, text) = match self {
            Self::BarePlus => (
                Cause::ValueNotEncoded,
                "a bare + that was sent is a plus; the server reads a space",
            ),
            Self::EncodedTwice => {
                (Cause::QueryEncoded, "the values that were sent are decoded twice")
            }
            Self::BareAmpersand { index, .. } => {
                let name = screen.quote(request.params.get(*index).map_or("", |param| &param.name));
                return (
                    Cause::ValueNotEncoded,
                    format!("the & that was sent after {name} is part of its value"),
                );
            }
            Self::PathEncodedTwice => {
                (Cause::PathEncoded, "the path that was sent is decoded twice")
            }
            Self::PathPlus => (Cause::SpaceAsPlus, "a + in the path that was sent is a space"),
        };
        (cause, text.to_owned())
    }

    fn undo(&self, request: &mut SignedRequest) {
        let params = &mut request.params;
        match *self {
            Self::BarePlus => params.iter_mut().for_each(|param| param.value = decoded(&param.raw)),
            Self::EncodedTwice => {
                params.iter_mut().for_each(|param| param.value = decoded(&param.value))
            }
            Self::BareAmpersand { index, count } if index + count < params.len() => {
                let pieces = params.drain(index + 1..=index + count).map(|piece| {
                    match piece.value.as_str() {
                        "" => format!("&{}", piece.name),
                        value => format!("&{}={value}", piece.name),
                    }
                });
                let rest: String = pieces.collect();
                params[index].value += &rest;
            }
            Self::BareAmpersand { .. } => {}
            Self::PathEncodedTwice => request.path = decoded(&request.path),
            Self::PathPlus => request.path = request.path.replace('+', "%20"),
        }
    }
}

/// The request that the client meant, if `mistakes` say that it sent another.
pub fn meant(request: &SignedRequest, mistakes: &[Mistake]) -> Option<SignedRequest> {
    let mut meant = None;
    for mistake in mistakes {
        if let Mistake::Sent(slip) = mistake {
            slip.undo(meant.get_or_insert_with(|| request.clone()));
        }
    }
    meant
}
