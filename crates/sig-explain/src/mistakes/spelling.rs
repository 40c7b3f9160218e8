//! Mistakes in writing the text: escaping, case and order.

use super::{FIELDS_TRIED, Mistake};
use crate::Cause;
use crate::client::{Effect, Escape, Order, Pass, Place, Treatment};
use crate::message::decoded;
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

const MARKS: &str = "!*'()";
const FIRST: &[Pass] = &[Pass::First];

pub fn mistakes(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let mut all = Vec::new();
    if request.scheme.params == Spelling::AsSent {
        let condition = "the query is escaped in the usual way, not as it was sent";
        let effect = Effect::Values(Treatment::Encoded, Place::Params);
        all.push(Mistake::new(Cause::ChangedInTransit, condition, effect));
    }
    all.extend(escaping(request));
    all.extend(orders());
    all.extend(values(request, screen));
    all.extend(form_encoders(request));
    all
}

fn escaping(request: &SignedRequest) -> Vec<Mistake> {
    let twice: [&[Pass]; 3] =
        [&[Pass::First, Pass::Second], &[Pass::First, Pass::Second, Pass::Root], &[Pass::Second]];
    let passes =
        [FIRST].into_iter().chain(twice.into_iter().filter(|_| request.scheme.escapes_twice));
    let mut escapes = vec![Escape::SpaceAsPlus, Escape::Tilde, Escape::LowerHex];
    escapes.extend(mark_sets(request).map(Escape::Keeps));
    escapes.push(Escape::Keeps("/".to_owned()));

    let mut all = Vec::new();
    for escape in escapes {
        for passes in passes.clone() {
            let places = [Place::Fields, Place::Everywhere];
            all.extend(places.map(|place| escaping_with(escape.clone(), passes, place)));
        }
    }
    all
}

fn escaping_with(escape: Escape, passes: &'static [Pass], place: Place) -> Mistake {
    let (cause, condition) = match &escape {
        Escape::SpaceAsPlus => (Cause::SpaceAsPlus, "a space is written as +".to_owned()),
        Escape::Tilde => (Cause::TildeEscaped, "~ is written as %7E".to_owned()),
        Escape::LowerHex => (Cause::LowerCaseHex, "escapes are written in lower case".to_owned()),
        Escape::Keeps(kept) if kept.chars().all(|kept| MARKS.contains(kept)) => {
            (Cause::MarksUnescaped, format!("escaping leaves out {kept}"))
        }
        Escape::Keeps(kept) => (Cause::ValueNotEncoded, format!("{kept} is left unescaped")),
    };
    Mistake::new(cause, condition, Effect::Escapes(escape, passes, place))
}

/// Java's URLEncoder, like other form encoders, makes three mistakes at once.
fn form_encoders(request: &SignedRequest) -> Vec<Mistake> {
    let with = |escape| escaping_with(escape, FIRST, Place::Everywhere);
    let others = with(Escape::Tilde).and(&with(Escape::SpaceAsPlus));
    let sets = mark_sets(request).filter(|_| holds(request, '~') && holds(request, ' '));
    sets.map(|marks| with(Escape::Keeps(marks)).and(&others).rare()).collect()
}

/// Every set of the marks that the request holds.
fn mark_sets(request: &SignedRequest) -> impl Iterator<Item = String> {
    let marks: Vec<char> = MARKS.chars().filter(|mark| holds(request, *mark)).collect();
    let mut sets: Vec<u32> = (1..1 << marks.len()).collect();
    // The smallest first, so that no mark is named that made no difference.
    sets.sort_by_key(|set| set.count_ones());
    sets.into_iter().map(move |set| {
        let chosen = marks.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
        chosen.map(|(_, mark)| mark).collect()
    })
}

fn holds(request: &SignedRequest, wanted: char) -> bool {
    decoded(&request.path).contains(wanted)
        || request.fields().any(|field| field.name.contains(wanted) || field.value.contains(wanted))
}

fn orders() -> impl Iterator<Item = Mistake> {
    let places =
        [(Place::Params, "parameters"), (Place::Headers, "headers"), (Place::Fields, "names")];
    places.into_iter().flat_map(|(place, what)| {
        Order::MISTAKEN.map(|order| {
            let condition = format!("the {what} are {}", order.describe());
            Mistake::new(Cause::SortOrder, condition, Effect::Sorted(order, place.clone()))
        })
    })
}

fn values(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let mut all = Vec::new();
    let mut add = |cause, treatment, place: &Place, fault: &str| {
        let subject = match place {
            Place::Everywhere | Place::Fields => "the values are".to_owned(),
            Place::Params | Place::CallersParams => "the parameters' values are".to_owned(),
            Place::Param(name) => format!("the value of {} is", screen.quote(name)),
            Place::Headers => "the headers' values are".to_owned(),
            Place::Path => "the path is".to_owned(),
        };
        let effect = Effect::Values(treatment, place.clone());
        all.push(Mistake::new(cause, format!("{subject} {fault}"), effect));
    };
    let scheme = request.scheme;
    let again = |spelling| {
        if spelling == Spelling::Plain { "signed encoded" } else { "encoded once too often" }
    };
    for from_url in [true, false] {
        let treatment = Treatment::EncodedAgain { from_url };
        add(Cause::QueryEncoded, treatment, &Place::Params, again(scheme.params));
        add(Cause::QueryEncoded, treatment, &Place::CallersParams, again(scheme.params));
        add(Cause::PathEncoded, treatment, &Place::Path, again(scheme.path));
    }
    let named =
        request.params.iter().take(FIELDS_TRIED).map(|param| Place::Param(param.name.clone()));
    let wide = [Place::Params, Place::Headers, Place::Fields];
    for place in wide.iter().cloned().chain([Place::CallersParams, Place::Path]).chain(named) {
        add(Cause::ValueNotEncoded, Treatment::NotEncoded, &place, "not encoded");
    }
    for place in &wide {
        for escapes_too in [true, false] {
            add(
                Cause::ValueLowerCased,
                Treatment::LowerCased { escapes_too },
                place,
                "lower-cased",
            );
        }
    }
    let condition = "the whole canonical string is lower-cased";
    all.push(Mistake::new(Cause::ValueLowerCased, condition, Effect::AllLowerCased));
    all
}
