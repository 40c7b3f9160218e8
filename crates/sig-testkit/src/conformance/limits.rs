//! Where a verifier must stop reading.

use sig_core::{Body, Limit, Policy, Rejection};

use super::for_all_signed;
use crate::Subject;

/// A request at a limit passes, and one past it is too large.
pub fn limits_hold(subject: &Subject) {
    for_all_signed(subject, |signed| {
        let request = &signed.request;
        let holds_at =
            |size: usize, policy: fn(Policy, usize) -> Policy, limit: fn(usize) -> Limit| {
                signed.verify_under(policy(Policy::new(), size), request).unwrap();
                if let Some(less) = size.checked_sub(1) {
                    let rejection =
                        signed.verify_under(policy(Policy::new(), less), request).unwrap_err();
                    assert_eq!(rejection, Rejection::TooLarge(limit(less)));
                }
            };
        holds_at(request.headers().len(), Policy::max_headers, Limit::Headers);
        holds_at(request.uri().to_string().len(), Policy::max_uri_bytes, Limit::Uri);
        if request.body().is_empty() {
            let count = request.uri().query().unwrap_or_default().split_terminator('&').count();
            holds_at(count, Policy::max_parameters, Limit::Parameters);
        }

        let (parts, _) = request.clone().into_parts();
        let verifier = (subject.verifier)(Policy::new());
        match verifier.buffer_limit(&parts) {
            Some(limit) => {
                assert_eq!(limit, 16 << 20);
                holds_at(request.body().len(), Policy::max_body_bytes, Limit::Body);
            }
            None => drop(verifier.read(&parts, Body::Streamed).unwrap()),
        }
        let strict = Policy::new().require_covered_body().require_nonce();
        assert_eq!(signed.verify_under(strict, request).is_ok(), subject.has_nonce);
    });
}
