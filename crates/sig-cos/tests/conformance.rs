//! The suite that every scheme passes.

sig_testkit::conformance!(sig_testkit::subjects::COS);
