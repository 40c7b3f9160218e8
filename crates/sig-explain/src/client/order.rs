//! The orders in which clients put names.

use crate::message::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Bytes,
    CaseBlind,
    Numeric,
    NumericCaseBlind,
    /// By the whole `name=value`, so that `Id.1` comes before `Id`.
    Pairs,
    Encoded,
    EncodedCaseBlind,
    Unsorted,
}

impl Order {
    pub const MISTAKEN: [Self; 7] = [
        Self::Unsorted,
        Self::Numeric,
        Self::CaseBlind,
        Self::NumericCaseBlind,
        Self::Bytes,
        Self::Pairs,
        Self::Encoded,
    ];

    pub fn sort(self, fields: &mut [&Field]) {
        if self != Self::Unsorted {
            fields.sort_by_cached_key(|field| (self.key(field), &field.value));
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Bytes => "sorted by their bytes, where this scheme has another order",
            Self::CaseBlind | Self::EncodedCaseBlind => "sorted without regard to case",
            Self::Numeric | Self::NumericCaseBlind => "sorted with numbers in numeric order",
            Self::Pairs => "sorted as whole name=value pairs",
            Self::Encoded => "sorted after they were encoded",
            Self::Unsorted => "left unsorted",
        }
    }

    fn key(self, field: &Field) -> String {
        let name = &field.name;
        match self {
            Self::Bytes | Self::Unsorted => name.clone(),
            Self::CaseBlind => name.to_lowercase(),
            Self::Numeric => padded(name),
            Self::NumericCaseBlind => padded(&name.to_lowercase()),
            Self::Pairs => format!("{name}="),
            Self::Encoded => sig_encode::encode(name),
            Self::EncodedCaseBlind => sig_encode::encode(name).to_ascii_lowercase(),
        }
    }
}

/// Pads each run of digits, so that byte order is numeric order.
fn padded(name: &str) -> String {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let pad = |run: &[u8]| {
        let text = String::from_utf8_lossy(run);
        if run[0].is_ascii_digit() { format!("{text:0>10}") } else { text.into_owned() }
    };
    runs.map(pad).collect()
}
