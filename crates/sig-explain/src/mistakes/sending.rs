//! Mistakes in sending: the client signed what it meant, and then spelled it wrongly in the URL.

use super::{FIELDS_TRIED, Mistake};
use crate::Cause;
use crate::client::{Edit, Effect};
use crate::message::{Field, decoded};
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

/// Those of which the request shows a sign.
pub fn slips(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let (path, mut params) = (&request.path, request.params.iter());
    // Where nothing is escaped, a space that was signed as + comes to the same. But no space starts
    // a number, and no token has one.
    let is_plus = |param: &Field| match request.scheme.params {
        Spelling::Plain if !request.scheme.fills(&param.name) => param.raw.starts_with('+'),
        _ => param.raw.contains('+'),
    };
    let slips = [
        (
            params.clone().any(is_plus),
            Cause::ValueNotEncoded,
            "a bare + that was sent is a plus; the server reads a space",
            Edit::BarePluses,
        ),
        (
            params.any(|param| decoded(&param.value) != param.value),
            Cause::QueryEncoded,
            "the values that were sent are decoded twice",
            Edit::ValuesDecoded,
        ),
        (
            path.contains("%25"),
            Cause::PathEncoded,
            "the path that was sent is decoded twice",
            Edit::Path(decoded(path)),
        ),
        (
            path.contains('+'),
            Cause::SpaceAsPlus,
            "a + in the path that was sent is a space",
            Edit::Path(path.replace('+', "%20")),
        ),
        (
            path.contains('+'),
            Cause::ValueNotEncoded,
            "a bare + in the path that was sent is a plus; the server reads a space",
            Edit::Path(path.replace('+', "%2B")),
        ),
        (
            request.path_is_echoed && request.scheme.path_is_form && path.contains("%20"),
            Cause::ValueNotEncoded,
            "a space in the path that the server saw was sent as a bare +",
            Edit::Path(path.replace("%20", "%2B")),
        ),
    ];
    let shown = slips.into_iter().filter(|(shows, ..)| *shows);
    let slips = shown.map(|(_, cause, condition, edit)| Mistake::signed(cause, condition, edit));
    // A name without a value looks like the rest of the value before it.
    let is_stray =
        |index: usize| request.params.get(index + 1).is_some_and(|next| next.value.is_empty());
    let strays = (0..request.params.len().min(FIELDS_TRIED)).filter(|index| is_stray(*index));
    slips.chain(strays.flat_map(|index| ampersands_after(request, screen, index))).collect()
}

pub fn bare_ampersands(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let indices = 0..request.params.len().min(FIELDS_TRIED);
    indices.flat_map(|index| ampersands_after(request, screen, index)).collect()
}

fn ampersands_after(request: &SignedRequest, screen: &Screen, index: usize) -> Vec<Mistake> {
    let name = screen.quote(&request.params[index].name);
    let condition = format!("the & that was sent after {name} is part of its value");
    let mut all = Vec::new();
    for count in (1..=3).filter(|count| index + count < request.params.len()) {
        let edit = Edit::BareAmpersands { index, count };
        let mistake = Mistake::signed(Cause::ValueNotEncoded, &condition, edit).rare();
        // Whoever does not escape an ampersand does not escape a plus either.
        if request.params[index..=index + count].iter().any(|param| param.raw.contains('+')) {
            let effects = [&[Effect::Signed(Edit::BarePluses)], &mistake.effects[..]].concat();
            all.push(Mistake { effects, ..mistake.clone() });
        }
        all.push(mistake);
    }
    all
}
