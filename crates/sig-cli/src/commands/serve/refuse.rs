//! Answers a request that the layer refused, and logs why.

use bytes::Bytes;
use sig_core::http::Response;
use sig_core::{Claim, Rejection};
use sig_explain::Inquiry;
use sig_server::{Refusal, RefusalCause};

use super::exchange::Exchange;
use super::log::log;
use super::refusals;
use crate::report;

pub fn refuse(refusal: &Refusal<'_>) -> Response<Bytes> {
    let (parts, cause) = (refusal.parts(), refusal.cause());
    let is_mismatch = matches!(cause, RefusalCause::Rejected(Rejection::SignatureMismatch));
    let steps = refusal.claim().filter(|_| is_mismatch).map(Claim::steps);
    let response =
        Exchange::new(refusal.scheme(), parts, refusal.body()).refusal(cause, steps.as_ref());

    let is_explicable = matches!(
        cause.reason(),
        "signature-mismatch" | "token-mismatch" | "expired" | "not-yet-valid"
    );
    let credentials = refusal.credentials().filter(|_| is_explicable);
    let inquiry =
        credentials.map(|credentials| Inquiry::new(parts, refusal.body()).credentials(credentials));
    let diagnosis = inquiry.map(|inquiry| tokio::task::block_in_place(|| inquiry.explain()));

    // Locked, so that a diagnosis stays with its line. An unknown key id is not logged: it may be a
    // secret.
    let mut stderr = anstream::stderr().lock();
    let key_id = refusal.credentials().map(|credentials| credentials.key_id());
    log(parts, refusal.scheme(), key_id, &response, &refusals::verdict(refusal.scheme(), cause));
    if let Some(diagnosis) = diagnosis {
        let _ = report::print(&mut stderr, &diagnosis);
    }
    response
}
