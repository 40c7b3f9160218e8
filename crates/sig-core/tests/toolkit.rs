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
