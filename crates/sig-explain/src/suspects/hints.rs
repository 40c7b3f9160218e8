//! What in a request is hard to sign rightly.

use super::Suspect;
use crate::Cause;
use crate::difference::Label;
use crate::mask::is_masked;
use crate::message::{FORM, decoded};
use crate::mistakes::MARKS;
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

/// What a value may hold, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hard {
    Mojibake,
    Escape,
    SpaceForPlus,
    Space,
    Mark,
    Tilde,
    NonAscii,
    Reserved,
}

/// The hints that weigh more than a wrong secret, and those that weigh less.
pub fn find(request: &SignedRequest, screen: &Screen) -> (Vec<Suspect>, Vec<Suspect>) {
    let (mut strong, mut weak) = (Vec::new(), Vec::new());
    let mut found = hard_parts(request);
    found.sort_by_key(|(hard, _)| *hard);
    // The first guess for each thing that is hard comes before the second guess for any.
    let mut guesses = Vec::new();
    for (hard, label) in &found {
        let reason = sentence(&label.describe(screen), hard.describe());
        let causes = hard.causes(request, label).into_iter().enumerate();
        if *hard == Hard::Reserved && spelling(request, label) != Spelling::Plain {
            weak.push(Suspect::new(Cause::LowerCaseHex, &reason));
        }
        guesses.extend(causes.map(|(rank, cause)| (rank, Suspect::new(cause, &reason))));
    }
    guesses.sort_by_key(|(rank, _)| *rank);

    if let Some(name) = request.params.iter().map(|it| &it.name).find(|it| is_tenth(it)) {
        let reason = format!("A list has ten or more items, such as {}.", screen.quote(name));
        strong.push(Suspect::new(Cause::SortOrder, reason));
    }
    strong.extend(added_header(request));
    strong.extend(guesses.into_iter().map(|(_, suspect)| suspect));
    let mut names: Vec<_> = request.params.iter().map(|param| &param.name).collect();
    names.sort_unstable();
    let is_telling = |pair: &&[&String]| pair[0].to_lowercase() > pair[1].to_lowercase();
    if let Some([first, second]) = names.windows(2).find(is_telling) {
        let [first, second] = [first, second].map(|name| screen.quote(name));
        let reason = format!("{first} comes before {second} only if case counts.");
        weak.push(Suspect::new(Cause::SortOrder, reason));
    }
    (strong, weak)
}

/// The first part that holds each thing.
fn hard_parts(request: &SignedRequest) -> Vec<(Hard, Label)> {
    let (scheme, mut found) = (request.scheme, Vec::<(Hard, Label)>::new());
    let path = (Label::Path, scheme.read_path(&request.path).replace('/', ""));
    let params = request.params.iter().map(|it| (Label::Param(it.name.clone()), it.value.clone()));
    let headers =
        request.headers.iter().map(|it| (Label::Header(it.name.clone()), it.value.clone()));
    for (label, value) in params.chain([path]).chain(headers) {
        let counts = |hard: &Hard| match &label {
            // What a signer adds is hard in every request, and so tells nothing.
            _ if scheme.fills(label.name()) => *hard == Hard::Escape,
            Label::Header(_) if scheme.headers == Spelling::Plain => {
                matches!(hard, Hard::Mojibake | Hard::NonAscii)
            }
            Label::Header(_) => *hard != Hard::Reserved,
            _ => true,
        };
        for hard in Hard::all_in(&value).filter(counts) {
            let is_path = label == Label::Path;
            if !found.iter().any(|(it, other)| *it == hard && (*other == Label::Path) == is_path) {
                found.push((hard, label.clone()));
            }
        }
    }
    found
}

/// A header with the value that HTTP clients give it by themselves.
fn added_header(request: &SignedRequest) -> Option<Suspect> {
    let is_default = |name: &str, value: &str| match name {
        "accept" => value.contains("*/*"),
        "content-type" => request.presigned || (value.starts_with(FORM) && request.method == "PUT"),
        _ => false,
    };
    let header = request.headers.iter().find(|it| is_default(&it.name, &it.value))?;
    let reason = format!("The request has a header {}, which HTTP clients add.", header.name);
    Some(Suspect::new(Cause::HeaderAdded, reason))
}

fn spelling(request: &SignedRequest, label: &Label) -> Spelling {
    match label {
        Label::Path => request.scheme.path,
        Label::Header(_) => request.scheme.headers,
        _ => request.scheme.params,
    }
}

fn is_tenth(name: &str) -> bool {
    let mut numbers = name.split(|c: char| !c.is_ascii_digit());
    numbers.any(|number| number == "10")
}

fn sentence(place: &str, holds: &str) -> String {
    let (first, rest) = place.split_at_checked(1).unwrap_or_default();
    format!("{}{rest} {holds}.", first.to_uppercase())
}

impl Hard {
    fn all_in(value: &str) -> impl Iterator<Item = Self> {
        let is_reserved = |c: char| {
            c.is_ascii() && !c.is_ascii_alphanumeric() && !"-_.~ ".contains(c) && !MARKS.contains(c)
        };
        let is_number = |rest: &str| rest.len() > 4 && rest.bytes().all(|it| it.is_ascii_digit());
        // A mask has marks of its own.
        let is_real =
            !is_masked(value) || !value.contains(['*', '<', '[', '{', '#', '$', '•', '…']);
        let tests = [
            (Self::Mojibake, value.contains('\u{FFFD}') || value.contains("??")),
            (Self::Escape, decoded(value) != value),
            (Self::SpaceForPlus, value.strip_prefix(' ').is_some_and(is_number)),
            (Self::Space, value.contains(' ')),
            (Self::Mark, is_real && value.contains(|c| MARKS.contains(c))),
            (Self::Tilde, value.contains('~')),
            (Self::NonAscii, is_real && !value.is_ascii()),
            (Self::Reserved, is_real && value.contains(is_reserved)),
        ];
        tests.into_iter().filter_map(|(hard, is_there)| is_there.then_some(hard))
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Mojibake => "has characters that were lost in decoding",
            Self::Escape => "is still encoded, after the server has decoded it",
            Self::SpaceForPlus => "has a space before a number, where a + was probably sent",
            Self::Space => "holds a space",
            Self::Mark => "holds one of ! * ' ( )",
            Self::Tilde => "holds a ~",
            Self::NonAscii => "is not ASCII",
            Self::Reserved => "holds characters that a URL must escape",
        }
    }

    /// What clients get wrong with it, where the scheme spells that part as it does.
    fn causes(self, request: &SignedRequest, label: &Label) -> Vec<Cause> {
        use Cause::{LowerCaseHex, SpaceAsPlus, ValueNotEncoded, WrongCharset};

        let (spelling, is_path) = (spelling(request, label), *label == Label::Path);
        let too_often = if is_path { Cause::PathEncoded } else { Cause::QueryEncoded };
        let mut causes = match (self, spelling) {
            (Self::Mojibake, _) => return vec![WrongCharset],
            (Self::Escape, _) => return vec![too_often],
            (Self::SpaceForPlus, _) => return vec![ValueNotEncoded],
            (_, Spelling::Plain) if matches!(label, Label::Header(_)) => vec![WrongCharset],
            (Self::Space, Spelling::Plain) if is_path => {
                vec![too_often, ValueNotEncoded, SpaceAsPlus]
            }
            (Self::Space, Spelling::Plain) => vec![too_often, SpaceAsPlus],
            (Self::NonAscii, Spelling::Plain) => vec![too_often, WrongCharset],
            (_, Spelling::Plain) => vec![too_often],
            (Self::Space, _) => vec![SpaceAsPlus],
            (Self::Mark, _) => vec![Cause::MarksUnescaped],
            (Self::Tilde, _) => vec![Cause::TildeEscaped],
            (Self::NonAscii, _) => vec![WrongCharset, LowerCaseHex, ValueNotEncoded],
            (Self::Reserved, _) => vec![ValueNotEncoded],
        };
        if is_path && spelling != Spelling::Plain {
            causes.insert(1, too_often);
        }
        causes
    }
}
