//! Reading a query.
#![cfg(test)]

use sig_canon::{Query, QueryError, write_query_without};
use sig_encode::{DecodeError, collect};
use sig_testkit::conformance::for_all;
use sig_testkit::reference::Message;

#[test]
fn a_query_reads_as_the_reference_reads_it() {
    for_all(1000, "([ab=&+;é]|%26|%3d|%25|%E4%BE%8B){0,60}", |raw| {
        let mut query = Query::new();
        query.read(raw.as_bytes(), usize::MAX).unwrap();
        let pairs: Vec<_> = query
            .iter()
            .map(|param| (param.name.decoded().into(), param.value.decoded().into()))
            .collect();
        assert_eq!(pairs, Message::read_params(&raw));
    });
}

#[test]
fn errors_name_the_parameter() {
    let read = |raw: &str, limit| {
        let mut query = Query::new();
        query.read(raw.as_bytes(), limit).and_then(|()| query.sort_unique())
    };
    assert_eq!(
        read("a=1&b=%2", 9),
        Err(QueryError::Undecodable("b".into(), DecodeError::BrokenEscape))
    );
    assert_eq!(
        read("a=%FF", 9),
        Err(QueryError::Undecodable("a".into(), DecodeError::InvalidUtf8))
    );
    assert_eq!(read("a=1&b&%61=2", 9), Err(QueryError::Repeated("a".into())));
    assert_eq!(read("a&b&%zz", 2), Err(QueryError::TooMany(2)));
    assert_eq!(read("a&&b&", 2), Ok(()));
}

#[test]
fn removing_a_parameter_leaves_the_others_as_they_were() {
    let rest =
        collect(|out| write_query_without(out, b"x=1&a=b+c&%78&d=%zz", |name, _| name == "x"));
    assert_eq!(rest, "a=b+c&d=%zz");
}
