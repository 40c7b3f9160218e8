//! The toolkit, as a scheme outside this workspace uses it.
#![cfg(test)]

use sig_core::scheme::{Draft, Place};
use sig_core::{Error, Sign};
use sig_testkit::{credentials, fixed, request, signed};

#[derive(Debug)]
struct Scheme(fn(&mut Draft<'_>) -> Result<(), Error>);

impl Sign for Scheme {
    fn draft_signature(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
        self.0(draft)
    }
}

#[test]
fn a_signer_that_wraps_another_sees_the_signed_query() {
    let wrapper = Scheme(|draft| {
        sig_rpc::Signer::new(credentials()).draft_signature(draft)?;
        let query = format!("{}&after=1", draft.uri().query().unwrap());
        draft.set_query(query.as_bytes())
    });
    let unsigned = request("GET", "https://example.com/?Action=A", &[], "");
    let inner = signed(&sig_rpc::Signer::new(credentials()), unsigned.clone());
    assert_eq!(signed(&wrapper, unsigned).uri().to_string(), format!("{}&after=1", inner.uri()));
}

#[test]
fn a_sealed_query_that_is_no_query_changes_nothing() {
    let careless = Scheme(|draft| {
        draft.set_header("x-new", b"1")?;
        draft.finish(draft.seal(Place::Query(b"a b"), &[], b"", |_| {})?)
    });
    let mut request = request("GET", "/?old", &[], "");
    assert!(careless.sign_with(&mut request, &fixed()).is_err());
    assert_eq!((request.uri().query(), request.headers().len()), (Some("old"), 0));
}

#[test]
fn the_last_change_of_a_header_is_the_one_that_is_seen_and_sent() {
    let fickle = Scheme(|draft| {
        for name in ["x-renewed", "x-gone"] {
            assert!(draft.is_given(name) && draft.remove_header(name));
            draft.fill_constant(name, "filled");
            draft.fill_constant(name, "too late");
            assert!(!draft.is_given(name));
        }
        draft.remove_header("x-gone");
        draft.fill_constant("x-set", "filled");
        draft.set_header("x-set", b"set")?;
        let seen: Vec<_> = draft.headers().collect();
        assert_eq!(seen, [("x-renewed", &b"filled"[..]), ("x-set", b"set")]);
        Ok(())
    });
    let sent =
        signed(&fickle, request("GET", "/", &["x-renewed: 1", "x-renewed: 2", "x-gone: 3"], ""));
    let headers = sent.headers();
    assert_eq!(headers.len(), 2);
    assert_eq!([&headers["x-renewed"], &headers["x-set"]], ["filled", "set"]);
}
