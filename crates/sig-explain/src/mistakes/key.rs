//! What happens to a secret on its way into the client.

use super::Mistake;
use crate::Cause;
use crate::client::Effect;

const WHITE_SPACE: [&str; 13] = [
    "", "\n", "\r\n", " ", "\r", "\t", "  ", "\n\n", " \n", "\n ", "\u{A0}", "\u{3000}", "\u{FEFF}",
];

pub fn usual() -> Vec<Mistake> {
    let ampersand = Effect::SecretWithin("", "&");
    let mut all =
        vec![Mistake::new(Cause::KeySuffix, "the secret has an & too many after it", ampersand)];
    all.extend(WHITE_SPACE[1..6].iter().map(|after| padded("", after)));
    all.extend([" ", "\u{FEFF}"].map(|before| padded(before, "")));
    all
}

pub fn unusual() -> impl Iterator<Item = Mistake> {
    let around = |before| WHITE_SPACE.map(|after| padded(before, after).rare());
    WHITE_SPACE.into_iter().flat_map(around).skip(6)
}

fn padded(before: &'static str, after: &'static str) -> Mistake {
    let condition = match (before, after) {
        ("", _) => format!("the secret ends with {after:?}"),
        (_, "") => format!("the secret starts with {before:?}"),
        _ => format!("the secret starts with {before:?} and ends with {after:?}"),
    };
    Mistake::new(Cause::SecretWhitespace, condition, Effect::SecretWithin(before, after))
}
