//! What counts as a key. The command's tests cover the environment.
#![cfg(test)]

use sig_core::{Credentials, CredentialsError};

#[test]
fn surrounding_white_space_is_trimmed() {
    let credentials =
        Credentials::new("\u{FEFF} id\n", "secret\r\n").unwrap().with_token("\ttoken ").unwrap();
    assert_eq!(credentials.key_id(), "id");
    assert_eq!(
        (credentials.expose_secret(), credentials.expose_token()),
        ("secret", Some("token"))
    );
}

#[test]
fn empty_parts_and_control_characters_are_errors() {
    assert_eq!(Credentials::new(" \n", "s").unwrap_err(), CredentialsError::Empty("the key id"));
    assert_eq!(
        Credentials::new("i", "a\nb").unwrap_err(),
        CredentialsError::ControlCharacter("the secret")
    );
    let token = Credentials::new("i", "s").unwrap().with_token("a\0b");
    assert_eq!(token.unwrap_err(), CredentialsError::ControlCharacter("the token"));
}
