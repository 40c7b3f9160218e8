//! Mistakes in writing the text: what is encoded, its order, its case, its charset and its lines.

use super::escaping::{all_text, is_unreserved, with_any_function};
use super::{FIELDS_TRIED, Mistake};
use crate::Cause;
use crate::client::{Charset, Edit, Effect, Order, Place, Stage, Treatment};
use crate::message::decoded;
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

pub fn orders() -> impl Iterator<Item = Mistake> {
    let places =
        [(Place::Params, "parameters"), (Place::Headers, "headers"), (Place::Fields, "names")];
    places.into_iter().flat_map(|(place, what)| {
        Order::MISTAKEN.map(|order| {
            let condition = format!("the {what} are {}", order.describe());
            Mistake::new(Cause::SortOrder, condition, Effect::Sorted(order, place.clone()))
        })
    })
}

pub fn values(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let treated = |cause, treatment, place: &Place, fault: &str| {
        let subject = match place {
            Place::Everywhere | Place::Fields => "the values are".to_owned(),
            Place::Params | Place::CallersParams => "the parameters' values are".to_owned(),
            Place::Param(name) => format!("the value of {} is", screen.quote(name)),
            Place::Headers => "the headers' values are".to_owned(),
            Place::Path => "the path is".to_owned(),
        };
        Mistake::new(cause, format!("{subject} {fault}"), Effect::Values(treatment, place.clone()))
    };
    let hard =
        request.params.iter().filter(|param| !is_unreserved(&param.value)).take(FIELDS_TRIED);
    let named = hard.map(|param| Place::Param(param.name.clone()));
    let (scheme, mut all) = (request.scheme, Vec::new());

    let params = [Place::Params, Place::CallersParams].into_iter().chain(named.clone());
    let params = params.map(|place| (Cause::QueryEncoded, scheme.params, place));
    for (cause, spelling, place) in params.chain([(Cause::PathEncoded, scheme.path, Place::Path)]) {
        let is_plain = spelling == Spelling::Plain;
        let fault = if is_plain { "signed encoded" } else { "encoded once too often" };
        let again = |from_url| treated(cause, Treatment::EncodedAgain { from_url }, &place, fault);
        all.extend([again(true), again(false)]);
        if is_plain && matches!(place, Place::Params | Place::Path) {
            all.extend(with_any_function(&again(false), &place));
            all.push(treated(
                cause,
                Treatment::Touched,
                &place,
                "signed with + as %20 and * as %2A",
            ));
        }
    }
    all.extend(slashes_escaped(request));

    let wide = [Place::Params, Place::Headers, Place::Fields];
    let places = wide.iter().cloned().chain([Place::CallersParams, Place::Path]).chain(named);
    all.extend(places.map(|place| {
        treated(Cause::ValueNotEncoded, Treatment::NotEncoded, &place, "not encoded")
    }));
    for place in wide.iter().chain([&Place::Path]) {
        all.extend([true, false].map(|escapes_too| {
            treated(
                Cause::ValueLowerCased,
                Treatment::LowerCased { escapes_too },
                place,
                "lower-cased",
            )
        }));
    }
    let condition = "the whole canonical string is lower-cased";
    all.push(Mistake::new(Cause::ValueLowerCased, condition, Effect::AllLowerCased));
    all
}

/// The path went through the function for values, which escapes its slashes too.
fn slashes_escaped(request: &SignedRequest) -> Vec<Mistake> {
    let path = decoded(&request.path);
    let passes = if request.scheme.path == Spelling::Plain { 2 } else { 1 };
    let escaped =
        |text: &str| (0..passes).fold(text.to_owned(), |text, _| sig_encode::encode(&text));
    let start = request.bucket.as_ref().map_or("/".to_owned(), |bucket| format!("/{bucket}/"));
    let key = path.strip_prefix(&start).unwrap_or(&path);
    let paths = [format!("{start}{}", escaped(key)), escaped(&path)];
    let condition = "the path is signed with its slashes escaped";
    paths.map(|path| Mistake::signed(Cause::PathEncoded, condition, Edit::Path(path)).rare()).into()
}

pub fn charsets(request: &SignedRequest) -> Vec<Mistake> {
    if request.cost() > Charset::LONGEST || all_text(request).is_ascii() {
        return Vec::new();
    }
    let variants = |charset: Charset| {
        let with = |what, effect| {
            Mistake::new(Cause::WrongCharset, format!("{what} {}", charset.describe()), effect)
        };
        let hashed = with("the text that is hashed is", Effect::HashedIn(charset));
        let escaped = with("the text that is escaped is", Effect::EscapedIn(charset));
        [hashed.clone(), escaped.clone(), hashed.and(&escaped).rare()]
    };
    Charset::ALL.into_iter().flat_map(variants).collect()
}

pub fn layouts() -> Vec<Mistake> {
    let mut all = Vec::new();
    let stages = [
        (Stage::Text, "the canonical text"),
        (Stage::StringToSign, "the string to sign"),
        (Stage::Both, "each text"),
    ];
    for (stage, what) in stages {
        let faults = [
            (
                format!("{what} has a line break too many or too few at its end"),
                Effect::OtherEnd(stage),
            ),
            (format!("{what} has CRLF between its lines"), Effect::LineBreaks("\r\n", stage)),
            (
                format!(r"{what} has the two characters \n between its lines"),
                Effect::LineBreaks(r"\n", stage),
            ),
        ];
        all.extend(
            faults.map(|(condition, effect)| {
                Mistake::new(Cause::WrongLayout, condition, effect).rare()
            }),
        );
    }
    all
}
