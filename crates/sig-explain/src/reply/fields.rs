//! Compares two canonical texts field by field.

use std::collections::HashMap;

use sig_encode::Text;

use super::{Comparison, Flaw};
use crate::request::{ACS_STANDARD, Scheme, decoded};
use crate::show::Screen;

/// Which field: a kind such as `header` with a name, or a phrase such as `the path` alone.
type Label = (&'static str, String);
type Fields = Vec<(Label, String)>;

pub struct Difference {
    label: Label,
    ours: Option<String>,
    theirs: Option<String>,
}

impl Difference {
    pub fn of(phrase: &'static str, ours: &str, theirs: &str) -> Self {
        Self {
            label: (phrase, String::new()),
            ours: Some(ours.to_owned()),
            theirs: Some(theirs.to_owned()),
        }
    }

    pub fn place(&self, screen: &Screen) -> String {
        match &self.label {
            (phrase, name) if name.is_empty() => (*phrase).to_owned(),
            (kind, name) => format!("{kind} {}", screen.quote(name)),
        }
    }

    pub fn values(&self, screen: &Screen) -> [String; 2] {
        let name = &self.label.1;
        match [&self.ours, &self.theirs] {
            [Some(ours), Some(theirs)] => screen.difference(name, ours, theirs),
            either => either.map(|value| {
                value.as_ref().map_or("(absent)".to_owned(), |value| screen.value(name, value))
            }),
        }
    }

    /// Whether the field is one that every new signature changes.
    pub fn marks_an_attempt(&self) -> bool {
        let label = format!("{} {}", self.label.0, self.label.1).to_ascii_lowercase();
        ["nonce", "timestamp", "date", "sign time"].iter().any(|word| label.contains(word))
    }

    /// Whether a person has overwritten the server's value before pasting it.
    fn is_mask(&self) -> bool {
        let [ours, theirs] = [&self.ours, &self.theirs]
            .map(|value| value.as_deref().unwrap_or_default().to_lowercase());
        let masks = ["xxx", "**", "###", "•", "●", "█", "redacted", "filtered", "masked", "hidden"];
        let is_bracketed = |text: &str| text.starts_with(['<', '[']) && text.ends_with(['>', ']']);
        let is_starred = ours.chars().count() == theirs.chars().count()
            && ours
                .chars()
                .zip(theirs.chars())
                .all(|(ours, theirs)| ours == theirs || theirs == '*');
        // No proxy changes a key id, and it is what people hide most.
        ["AccessKeyId", "x-acs-accesskey-id"].contains(&self.label.1.as_str())
            || masks.iter().any(|mask| theirs.contains(mask) && !ours.contains(mask))
            || (is_bracketed(&theirs) && !is_bracketed(&ours))
            || (is_starred && ours != theirs)
    }
}

/// How far a server's string is known to be whole.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    /// Its hash vouches for it.
    Hashed,
    /// Its end is marked, but parts may be masked.
    Closed,
    /// It may also be cut short.
    Open,
}

pub fn compare(scheme: Scheme, ours: &str, theirs: &str, trust: Trust) -> Comparison {
    let may_be_masked = trust != Trust::Hashed;
    if ours == theirs {
        return Comparison::Same("The server's string equals ours");
    }
    let (Some(our_fields), Some(their_fields)) = (split(scheme, ours), split(scheme, theirs))
    else {
        let is_mask = may_be_masked && Difference::of("", ours, theirs).is_mask();
        return Comparison::Unusable(if is_mask { Flaw::Masked } else { Flaw::Garbled });
    };
    let has_our_end = our_fields
        .last()
        .is_some_and(|(last, _)| their_fields.iter().any(|(label, _)| label == last));
    if trust == Trust::Open && !has_our_end {
        return Comparison::Unusable(Flaw::Cut);
    }
    let mut differences = differences(&our_fields, &their_fields);
    match differences.iter().position(|difference| !(may_be_masked && difference.is_mask())) {
        Some(index) => Comparison::Differs(differences.swap_remove(index)),
        None if differences.is_empty() => Comparison::Unusable(Flaw::Garbled),
        None => Comparison::Unusable(Flaw::Masked),
    }
}

/// Compares an ACS string whose line breaks were dropped or became spaces. One changed line can
/// still be found.
pub fn compare_run_together(ours: &str, theirs: &str) -> Comparison {
    let lines: Vec<_> = ours.split('\n').collect();
    if lines.concat() == theirs || ours.split_whitespace().eq(theirs.split_whitespace()) {
        return Comparison::Same("But for its lost line breaks, the server's string equals ours");
    }
    if lines.concat().starts_with(theirs) {
        return Comparison::Unusable(Flaw::Cut);
    }
    for (index, name) in (1..).zip(ACS_STANDARD) {
        let value = theirs
            .strip_prefix(&lines[..index].concat())
            .and_then(|rest| rest.strip_suffix(&lines[index + 1..].concat()));
        if let Some(value) =
            value.filter(|value| !value.contains(['\\', '\n']) && !value.contains("x-acs-"))
        {
            let difference = Difference {
                label: ("header", name.to_owned()),
                ..Difference::of("", lines[index], value)
            };
            return if difference.is_mask() {
                Comparison::Unusable(Flaw::Masked)
            } else {
                Comparison::Differs(difference)
            };
        }
    }
    Comparison::Unusable(Flaw::Garbled)
}

fn differences(ours: &Fields, theirs: &Fields) -> Vec<Difference> {
    // ACS3 may repeat a name, so all its values are compared at once.
    fn by_label(fields: &Fields) -> HashMap<&Label, Vec<&str>> {
        let mut map = HashMap::<_, Vec<_>>::new();
        fields.iter().for_each(|(label, value)| map.entry(label).or_default().push(value.as_str()));
        map
    }
    let (mut our_values, mut their_values) = (by_label(ours), by_label(theirs));
    let difference = |(label, _): &(Label, String)| {
        let [ours, theirs] = [&mut our_values, &mut their_values]
            .map(|values| values.remove(label).map(|all| all.join(",")));
        (ours != theirs).then(|| Difference { label: label.clone(), ours, theirs })
    };
    ours.iter().chain(theirs).filter_map(difference).collect()
}

/// `None` if `text` is not of the scheme's form.
fn split(scheme: Scheme, text: &str) -> Option<Fields> {
    let whole = |phrase, value: &str| vec![((phrase, String::new()), value.to_owned())];
    let header_lines = |lines: &[&str]| {
        let header = |line: &&str| {
            line.split_once(':')
                .map(|(name, value)| (("header", name.to_owned()), value.to_owned()))
        };
        lines.iter().map(header).collect::<Option<Fields>>()
    };
    let lines: Vec<_> = text.split('\n').collect();
    let parts = match (scheme, lines.as_slice()) {
        (Scheme::Rpc, [line]) => {
            let (method, query) = line.split_once("&%2F&")?;
            let is_escaped = |text: &str| {
                text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"%-_.~".contains(&byte))
            };
            let query = strictly_decoded(Some(query).filter(|query| is_escaped(query))?)?;
            vec![whole("the method", method), pairs("parameter", &query, strictly_decoded)?]
        }
        (Scheme::Acs, [method, accept, md5, content_type, date, rest @ ..]) => {
            let standard = ACS_STANDARD.into_iter().zip([accept, md5, content_type, date]);
            let standard =
                standard.map(|(name, value)| (("header", name.to_owned()), (*value).to_owned()));
            let (headers, resource) =
                rest.split_at(rest.iter().position(|line| line.starts_with('/'))?);
            let resource = resource.join("\n");
            let (path, query) = resource.split_once('?').unwrap_or((&resource, ""));
            let params = pairs("parameter", query, |text| Some(text.to_owned()))?;
            vec![
                whole("the method", method),
                standard.collect(),
                header_lines(headers)?,
                whole("the path", path),
                params,
            ]
        }
        (Scheme::Cos, [method, path @ .., params, headers, ""]) => vec![
            whole("the method", method),
            whole("the path", &path.join("\n")),
            pairs("parameter", params, strictly_decoded)?,
            pairs("header", headers, strictly_decoded)?,
        ],
        (Scheme::Acs3, [method, path, params, headers @ .., "", _names, body_hash]) => vec![
            whole("the method", method),
            whole("the path", &decoded(path)),
            pairs("parameter", params, strictly_decoded)?,
            header_lines(headers)?,
            whole("the hash of the body", body_hash),
        ],
        _ => return None,
    };
    Some(parts.concat())
}

fn pairs(
    kind: &'static str,
    text: &str,
    decode: impl Fn(&str) -> Option<String>,
) -> Option<Fields> {
    let pair = |pair: &str| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        Some(((kind, decode(name)?), decode(value)?))
    };
    text.split_terminator('&').map(pair).collect()
}

fn strictly_decoded(text: &str) -> Option<String> {
    Some(Text::from_path(text.as_bytes()).ok()?.decoded().into_owned())
}
