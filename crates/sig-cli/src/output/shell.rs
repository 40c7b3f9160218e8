//! Words for a POSIX shell.

use crate::terminal::is_active;

/// One word that means exactly `bytes`. They must hold no NUL and not end in a newline.
pub fn word(bytes: &[u8]) -> String {
    match printable(bytes) {
        Some(text) if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            text.to_owned()
        }
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => format!("\"$({})\"", printf(bytes)),
    }
}

/// `bytes` as text, if a terminal can show it and a person can paste it.
pub fn printable(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| !text.contains(is_active))
}

/// A command that prints exactly `bytes`.
pub fn printf(bytes: &[u8]) -> String {
    let spell = |(index, &byte): (usize, &u8)| match byte {
        b'\n' => r"\n".to_owned(),
        // At the start it would be an option.
        b'-' if index > 0 => "-".to_owned(),
        b' '..=b'~' if !br"'%\-".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("printf '{}'", bytes.iter().enumerate().map(spell).collect::<String>())
}
