//! Quotes text from a request or a reply so that it is safe to print.

use sig_encode::encode;

const HIDDEN: &str = "(hidden)";
const WIDTH: usize = 60;

pub struct Screen {
    /// Secrets and tokens, in each spelling that they may turn up in.
    hidden: Vec<String>,
}

impl Screen {
    pub fn new<'a>(hidden: impl IntoIterator<Item = &'a str>) -> Self {
        let spellings = |text: &str| {
            [text.to_owned(), text.replace('+', " "), encode(text), encode(&encode(text))]
        };
        let hidden = hidden.into_iter().filter(|text| !text.is_empty()).flat_map(spellings);
        Self { hidden: hidden.map(|text| text.to_lowercase()).collect() }
    }

    pub fn quote(&self, text: &str) -> String {
        self.excerpt("", text, 0)
    }

    /// The value of the field `name`.
    pub fn value(&self, name: &str, text: &str) -> String {
        self.excerpt(name, text, 0)
    }

    /// Two values of the field `name`, cut to where they differ.
    pub fn difference(&self, name: &str, ours: &str, theirs: &str) -> [String; 2] {
        // A changed secret is still mostly a secret.
        if self.hides(name, ours) || self.hides(name, theirs) {
            return [HIDDEN; 2].map(str::to_owned);
        }
        let common = ours.chars().zip(theirs.chars()).take_while(|(a, b)| a == b).count();
        let skip = if common < WIDTH - 10 { 0 } else { common - 20 };
        [ours, theirs].map(|text| self.excerpt(name, text, skip))
    }

    /// A verifier's message, which quotes names but no values.
    pub fn message(&self, message: &str) -> String {
        if self.holds_hidden(message) { HIDDEN.to_owned() } else { message.to_owned() }
    }

    fn excerpt(&self, name: &str, text: &str, skip: usize) -> String {
        if self.hides(name, text) {
            return HIDDEN.to_owned();
        }
        let shown: String = text.chars().skip(skip).take(WIDTH).collect();
        let before = if skip > 0 { "…" } else { "" };
        let after = if text.chars().nth(skip + WIDTH).is_some() { "…" } else { "" };
        format!("{before}{shown:?}{after}")
    }

    fn hides(&self, name: &str, text: &str) -> bool {
        let (name, lower) = (name.to_lowercase(), text.to_lowercase());
        ["token", "secret", "password", "authorization", "cookie"].iter().any(|word| name.contains(word))
            // Fields that ran together may bring along a token that we do not know.
            || ["token:", "token=", "token%3d"].iter().any(|start| lower.contains(start))
            || self.holds_hidden(text)
    }

    fn holds_hidden(&self, text: &str) -> bool {
        let lower = text.to_lowercase();
        self.hidden.iter().any(|hidden| lower.contains(hidden))
    }
}
