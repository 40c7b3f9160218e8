//! A file opens whole or not at all.
#![cfg(test)]

use sig_vectors::{Error, VectorFile};

const VECTOR: &str = r#"{"id":"a","source":"s","action":"step","key":{"id":"i","secret":"s"}}"#;

fn load(text: &str) -> Result<VectorFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cases.json");
    std::fs::write(&path, text).unwrap();
    VectorFile::load(path)
}

#[test]
fn format_1_opens_with_or_without_a_byte_order_mark() {
    for mark in ["", "\u{FEFF}"] {
        let file = load(&format!(r#"{mark}{{"format":1,"vectors":[{VECTOR}]}}"#)).unwrap();
        assert_eq!(file.vectors[0].id, "a");
    }
}

#[test]
fn what_saving_would_lose_is_refused() {
    assert!(matches!(load(r#"{"format":2,"new":0}"#), Err(Error::Format(_, 2))));
    let extra = VECTOR.replace(r#""source""#, r#""extra":1,"source""#);
    assert!(matches!(
        load(&format!(r#"{{"format":1,"vectors":[{extra}]}}"#)),
        Err(Error::Json(..))
    ));
    let twice = load(&format!(r#"{{"format":1,"vectors":[{VECTOR},{VECTOR}]}}"#));
    assert!(matches!(twice, Err(Error::RepeatedId(..))));
}
