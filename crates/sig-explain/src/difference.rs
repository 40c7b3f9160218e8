//! How two versions of one request differ, field by field.

use std::collections::HashMap;

use crate::mask::{hides_difference, names_key_id};
use crate::request::SignedRequest;
use crate::scheme::Spelling;
use crate::screen::Screen;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Label {
    Method,
    Path,
    Param(String),
    Header(String),
    BodyHash,
}

pub struct Difference {
    pub label: Label,
    pub ours: Option<String>,
    pub theirs: Option<String>,
}

impl Label {
    pub fn name(&self) -> &str {
        match self {
            Self::Param(name) | Self::Header(name) => name,
            _ => "",
        }
    }

    pub fn describe(&self, screen: &Screen) -> String {
        match self {
            Self::Method => "the method".to_owned(),
            Self::Path => "the path".to_owned(),
            Self::Param(name) => format!("parameter {}", screen.quote(name)),
            Self::Header(name) => format!("header {}", screen.quote(name)),
            Self::BodyHash => "the hash of the body".to_owned(),
        }
    }
}

impl Difference {
    pub fn new(label: Label, ours: &str, theirs: &str) -> Self {
        Self { label, ours: Some(ours.to_owned()), theirs: Some(theirs.to_owned()) }
    }

    pub fn values(&self, screen: &Screen) -> [String; 2] {
        let name = self.label.name();
        match [&self.ours, &self.theirs] {
            [Some(ours), Some(theirs)] => screen.difference(name, ours, theirs),
            either => either.map(|value| {
                value.as_ref().map_or("(absent)".to_owned(), |value| screen.value(name, value))
            }),
        }
    }

    /// Whether a person has overwritten the value before pasting it.
    pub fn is_mask(&self) -> bool {
        let [ours, theirs] =
            [&self.ours, &self.theirs].map(|value| value.as_deref().unwrap_or_default());
        names_key_id(self.label.name()) || hides_difference(ours, theirs)
    }
}

/// Every field, decoded, in the order of the text.
pub fn labelled(request: &SignedRequest) -> Vec<(Label, String)> {
    let path = match request.scheme.path {
        Spelling::AsSent => request.path.clone(),
        Spelling::Plain | Spelling::Escaped => request.scheme.read_path(&request.path),
    };
    let mut all = vec![(Label::Method, request.method.clone()), (Label::Path, path)];
    all.extend(
        request.params.iter().map(|param| (Label::Param(param.name.clone()), param.value.clone())),
    );
    all.extend(
        request
            .headers
            .iter()
            .map(|header| (Label::Header(header.name.clone()), header.value.clone())),
    );
    let body_hash = request.body_hash.clone().filter(|hash| !hash.is_empty());
    all.extend(body_hash.map(|hash| (Label::BodyHash, hash)));
    all
}

pub fn differences(ours: &SignedRequest, theirs: &SignedRequest) -> Vec<Difference> {
    // A name may be repeated, so all its values are compared at once.
    fn by_label(fields: &[(Label, String)]) -> HashMap<&Label, Vec<&str>> {
        let mut map = HashMap::<_, Vec<_>>::new();
        fields.iter().for_each(|(label, value)| map.entry(label).or_default().push(value.as_str()));
        map
    }
    let (ours, theirs) = (labelled(ours), labelled(theirs));
    let (mut our_values, mut their_values) = (by_label(&ours), by_label(&theirs));
    let difference = |(label, _): &(Label, String)| {
        let [ours, theirs] = [&mut our_values, &mut their_values]
            .map(|values| values.remove(label).map(|all| all.join(",")));
        (ours != theirs).then(|| Difference { label: label.clone(), ours, theirs })
    };
    ours.iter().chain(&theirs).filter_map(difference).collect()
}
