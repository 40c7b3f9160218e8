//! Mistakes in sending: the client signed what it meant, and then spelled it wrongly in the URL.

use super::{FIELDS_TRIED, Mistake};
use crate::Cause;
use crate::client::Edit;
use crate::message::decoded;
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

/// Those of which the request shows a sign.
pub fn slips(request: &SignedRequest) -> Vec<Mistake> {
    let (path, mut params) = (&request.path, request.params.iter());
    let slips = [
        (
            // Where nothing is escaped, signing the query as it was sent comes to the same.
            request.scheme.params != Spelling::Plain
                && params.clone().any(|param| param.raw.contains('+')),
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
    ];
    let shown = slips.into_iter().filter(|(shows, ..)| *shows);
    shown.map(|(_, cause, condition, edit)| Mistake::signed(cause, condition, edit)).collect()
}

pub fn bare_ampersands(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let mut all = Vec::new();
    for (index, param) in request.params.iter().enumerate().take(FIELDS_TRIED) {
        let name = screen.quote(&param.name);
        let condition = format!("the & that was sent after {name} is part of its value");
        for count in (1..=3).filter(|count| index + count < request.params.len()) {
            let edit = Edit::BareAmpersands { index, count };
            all.push(Mistake::signed(Cause::ValueNotEncoded, &condition, edit).rare());
        }
    }
    all
}
