//! The suite that every scheme passes.

use sig_testkit::Subject;

const SUBJECT: Subject = Subject::new(
    sig_template::SCHEME,
    |credentials, _| Ok(Box::new(sig_template::Signer::new(credentials))),
    |policy| Box::new(sig_template::Verifier::with_policy(policy)),
);

// Once `testdata/template` and a reference exist, drop `without_fixtures`.
sig_testkit::conformance!(SUBJECT, without_fixtures);
