//! The suite that every scheme passes, for both versions.

mod v4 {
    sig_testkit::conformance!(sig_testkit::subjects::OSS4);
}

mod v1 {
    sig_testkit::conformance!(sig_testkit::subjects::OSS1);
}

/// Those of the properties that do not need a header signature.
#[test]
fn presigned_urls_conform() {
    use sig_testkit::subjects::{OSS1, OSS4};
    use sig_testkit::{Subject, conformance};

    let settings = &[("presign", "true"), ("signed_headers", "host")];
    for subject in [Subject { settings, ..OSS4 }, Subject { settings, ..OSS1 }] {
        conformance::agrees_with_the_reference(&subject);
        conformance::what_is_signed_verifies(&subject);
        conformance::a_retry_is_signed_afresh(&subject);
        conformance::as_is_changes_only_the_signature(&subject);
        conformance::changes_are_rejected(&subject);
        conformance::broken_signatures_are_rejected(&subject);
        conformance::other_keys_and_tokens_are_rejected(&subject);
        conformance::noise_causes_no_panic(&subject);
    }
}
