//! What the object stores share: the paths of objects, and the policies of browser uploads. Their
//! crates offer all of it that a user needs.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::UnixTime;
use crate::{Malformed, Part};

/// The URL path of the object `key`. Every character of the key is kept, dot segments and a leading
/// `/` too.
pub fn object_path(key: &str) -> String {
    format!("/{}", sig_encode::encode_path(key))
}

/// Refuses a received path with a bare `+`, which the services and their SDKs read in two ways.
pub fn refuse_bare_plus(path: &str) -> Result<(), Malformed> {
    let rule = "free of a bare +, which may mean a plus (%2B) or a space (%20)";
    if path.contains('+') { Err(Malformed::Invalid(Part::Path, rule)) } else { Ok(()) }
}

/// The conditions that a browser upload must meet. Those that the signature needs are added when it
/// is signed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PostPolicy {
    /// Each as JSON.
    conditions: Vec<String>,
}

impl PostPolicy {
    /// A policy that allows any upload.
    pub fn new() -> Self {
        Self::default()
    }

    /// The form's `field`, such as `bucket` or `key`, must be `value`.
    pub fn equals(mut self, field: &str, value: &str) -> Self {
        self.conditions.push(format!("{{{}:{}}}", JsonString(field), JsonString(value)));
        self
    }

    /// The form's `field` must start with `prefix`.
    pub fn starts_with(mut self, field: &str, prefix: &str) -> Self {
        let field = format!("${field}");
        self.conditions.push(format!(
            r#"["starts-with",{},{}]"#,
            JsonString(&field),
            JsonString(prefix)
        ));
        self
    }

    /// The file's size in bytes must lie in `range`.
    pub fn content_length(mut self, range: RangeInclusive<u64>) -> Self {
        self.conditions.push(format!(
            r#"["content-length-range",{},{}]"#,
            range.start(),
            range.end()
        ));
        self
    }
}

/// The hidden fields of a browser upload's form. `Debug` shows only their names, since one may be a
/// token.
#[derive(Clone)]
pub struct PostForm(Fields);

impl PostForm {
    /// Each name and value. Escape the values when you write them into HTML.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The field called `name`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields().find(|(field, _)| *field == name).map(|(_, value)| value)
    }
}

/// The names and values of a form's fields.
pub type Fields = Vec<(&'static str, String)>;

/// A form with these fields.
pub fn form(fields: Fields) -> PostForm {
    PostForm(fields)
}

/// The JSON of `policy`, with the fields that the scheme requires as further conditions.
pub fn to_json(policy: &PostPolicy, expiration: UnixTime, required: &[(&str, String)]) -> String {
    let add = |policy: PostPolicy, (field, value): &(&str, String)| policy.equals(field, value);
    let conditions = required.iter().fold(policy.clone(), add).conditions.join(",");
    let expiration = expiration.to_string().replace('Z', ".000Z");
    format!(r#"{{"expiration":"{expiration}","conditions":[{conditions}]}}"#)
}

/// Checks that a caller's own policy holds the `required` fields. The JSON is not parsed, only
/// searched for their names and values.
pub fn check_json(json: &str, required: &[(&'static str, String)]) -> Result<(), Malformed> {
    // Some encoders, such as PHP's, escape every slash.
    let holds = |text: &str| json.contains(text) || json.contains(&text.replace('/', "\\/"));
    for (field, value) in required {
        if !holds(field) || !holds(&JsonString(value).to_string()) {
            let rule = "a condition of the policy, with the value that is signed";
            return Err(Malformed::Invalid(Part::Field(field), rule));
        }
    }
    Ok(())
}

/// The `policy` field of a form: the Base64 of its JSON.
pub fn encoded(json: &str) -> String {
    STANDARD.encode(json)
}

/// Written here because the dependency budget has no room for serde.
struct JsonString<'a>(&'a str);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '\0'..='\x1F' => write!(f, "\\u{:04x}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

impl fmt::Debug for PostForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.fields().map(|(name, _)| name)).finish()
    }
}
