//! What people write over a value before they paste it.

const MARKS: [&str; 16] = [
    "xxx",
    "**",
    "%2a%2a",
    "%252a%252a",
    "###",
    "•",
    "●",
    "█",
    "...",
    "…",
    "redacted",
    "filtered",
    "masked",
    "hidden",
    "removed",
    "your_",
];

/// Whether `text` looks overwritten. A real value may look so too, and then proves nothing.
pub fn is_masked(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_bracketed = text.starts_with(['<', '[', '{'])
        && text.ends_with(['>', ']', '}'])
        && text.len() > 2
        && !text.contains(['"', ',', '/']);
    is_bracketed || MARKS.iter().any(|mark| lower.contains(mark))
}

/// Whether one of two versions of a value looks like the other, overwritten.
pub fn hides_difference(one: &str, other: &str) -> bool {
    let is_starred = |plain: &str, starred: &str| {
        plain.chars().count() == starred.chars().count()
            && plain
                .chars()
                .zip(starred.chars())
                .all(|(plain, shown)| [plain, '*'].contains(&shown))
    };
    is_masked(one) || is_masked(other) || is_starred(one, other) || is_starred(other, one)
}
