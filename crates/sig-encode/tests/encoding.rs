//! The fast paths against the naive reference.
#![cfg(test)]

use proptest::prelude::*;
use sig_encode::{Buffer, DecodeError, Plus, Sink, Text, collect, encode, tidy_path, tidy_query};
use sig_testkit::conformance::for_all;
use sig_testkit::reference;

#[test]
fn every_form_of_a_text_encodes_alike() {
    for_all(1000, "[ -~]{0,40}|\\PC{0,300}", |plain| {
        let once = reference::encode(&plain);
        assert_eq!(encode(&plain), once);
        let form = once.replace("%20", "+").replace('a', "%61").replace("%2F", "%2f");
        let path = once.replace("%2B", "+");
        let texts = [
            Ok(Text::plain(&plain)),
            Text::from_query(form.as_bytes()),
            Text::from_path(path.as_bytes()),
        ];
        for text in texts.map(Result::unwrap) {
            assert_eq!(text, plain.as_str());
            assert_eq!(text.decoded(), plain);
            assert_eq!(collect(|out| text.write_encoded(out)), once);
            assert_eq!(collect(|out| text.write_encoded_twice(out)), reference::encode(&once));
        }
    });
}

#[test]
fn texts_sort_as_their_strings_do() {
    for_all(1000, ("[aAbB./é~]{0,4}", "[aAbB./é~]{0,4}"), |(a, b)| {
        let escaped = reference::encode(&b);
        let (first, second) = (Text::plain(&a), Text::from_query(escaped.as_bytes()).unwrap());
        assert_eq!(first.cmp(&second), a.cmp(&b));
        let lower = |text: &str| reference::encode(text).to_lowercase();
        assert_eq!(first.cmp_encoded_lowercase(second), lower(&a).cmp(&lower(&b)));
    });
}

#[test]
fn decoding_is_strict() {
    for broken in ["%", "a%2", "%zz", "%2g", "%+1", "100%.txt"] {
        assert_eq!(Text::from_query(broken.as_bytes()), Err(DecodeError::BrokenEscape), "{broken}");
    }
    for invalid in [&b"%FF"[..], b"%E4%BE", b"%C0%AF", b"%ED%A0%80", b"a\xFF"] {
        assert_eq!(Text::from_path(invalid), Err(DecodeError::InvalidUtf8));
    }
}

#[test]
fn tidying_keeps_escapes_and_dot_segments() {
    assert_eq!(tidy_path("/a/./b//c+d 例%2f", Plus::Keep), "/a/./b//c+d%20%E4%BE%8B%2f");
    assert_eq!(tidy_path("/c++", Plus::Escape), "/c%2B%2B");
    assert_eq!(tidy_query("a=b+c&d='%2b';"), "a=b%20c&d=%27%2b%27%3B");
}

#[test]
fn a_buffer_spills_without_loss() {
    for_all(
        500,
        proptest::collection::vec(proptest::collection::vec(any::<u8>(), 0..12), 0..6),
        |pieces| {
            let mut buffer = Buffer::<16>::new();
            pieces.iter().for_each(|piece| buffer.put(piece));
            assert_eq!(*buffer, *pieces.concat());
        },
    );
}
