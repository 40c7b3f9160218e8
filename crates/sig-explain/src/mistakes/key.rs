//! What happens to a secret on its way into the client.

use super::Mistake;
use crate::Cause;
use crate::client::Effect;
use crate::request::SignedRequest;

const WRAPPINGS: [(&str, &str); 10] = [
    ("\"", "\""),
    ("'", "'"),
    ("<", ">"),
    ("`", "`"),
    ("“", "”"),
    ("b'", "'"),
    ("{", "}"),
    ("[", "]"),
    ("", ";"),
    ("", ","),
];
/// What an unset variable prints as.
pub const UNSET: [&str; 8] =
    ["undefined", "null", "None", "nil", "<nil>", "NULL", "(null)", "\"\""];
const WHITE_SPACE: [&str; 13] = [
    "", "\n", "\r\n", " ", "\r", "\t", "  ", "\n\n", " \n", "\n ", "\u{A0}", "\u{3000}", "\u{FEFF}",
];

pub fn usual(request: &SignedRequest) -> Vec<Mistake> {
    let ampersand = Effect::SecretWithin("", "&");
    let mut all =
        vec![Mistake::new(Cause::KeySuffix, "the secret has an & too many after it", ampersand)];
    all.extend(WHITE_SPACE[1..6].iter().map(|after| padded("", after)));
    all.extend([" ", "\u{FEFF}"].map(|before| padded(before, "")));
    all.extend(WRAPPINGS.into_iter().enumerate().map(|(index, (before, after))| {
        let condition = format!("the secret is written {before}SECRET{after}");
        let mistake =
            Mistake::new(Cause::SecretMangled, condition, Effect::SecretWithin(before, after));
        Mistake { is_rare: index > 1, ..mistake }
    }));
    all.extend(without_the_secret(request));
    all
}

/// What a client signs with when its secret never arrived. Anybody can test these.
pub fn without_the_secret(request: &SignedRequest) -> Vec<Mistake> {
    let instead = |condition: &str, secret: &str| {
        let effect = Effect::SecretReplaced(secret.to_owned());
        Mistake::new(Cause::SecretMangled, format!("the secret is {condition}"), effect)
    };
    let mut all = vec![instead("empty", ""), instead("the key id", &request.key_id).rare()];
    all.extend(UNSET.into_iter().enumerate().map(|(index, word)| Mistake {
        is_rare: index > 2,
        ..instead(&format!("the text {word}"), word)
    }));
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
