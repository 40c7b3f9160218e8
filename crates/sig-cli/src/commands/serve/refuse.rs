//! Answers a request that the layer refused, and logs why. An echo and a diagnosis cost many times
//! what the request did, and anyone can ask for them, so both are rationed.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;
use sig_core::http::Response;
use sig_core::http::request::Parts;
use sig_core::{Body, Credentials, Rejection};
use sig_explain::{Addressing, Inquiry};
use sig_server::{Refusal, RefusalCause};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::exchange::Exchange;
use super::log::{self, Log};
use super::pace::Pace;
use super::refusals;
use crate::report;

const LARGEST_EXPLAINED: usize = 1 << 20;
/// For the echoes that clients have yet to read, and the requests that wait for a diagnosis.
const ALLOWANCE: usize = 16 << 20;
/// The most that the head of a waiting request takes.
const HEAD_COST: usize = 256 << 10;
/// Of a diagnosis for its turn, and of a reply for its diagnosis.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const BUSY: &str = "too many refusals at once";

pub struct Refuser {
    log: Log,
    addressing: Addressing,
    allowance: Arc<Semaphore>,
    turn: Arc<Semaphore>,
    pace: Pace,
}

/// In a reply whose log entry still waits for its diagnosis.
#[derive(Clone)]
struct Diagnosing(watch::Receiver<()>);

/// A copy of a refused request.
struct Case {
    parts: Parts,
    body: Option<Vec<u8>>,
    /// `None` if only the time is to be judged.
    credentials: Option<Credentials>,
    arrived_at: SystemTime,
    addressing: Addressing,
    _share: OwnedSemaphorePermit,
}

struct Echo {
    text: Bytes,
    _share: OwnedSemaphorePermit,
}

impl Refuser {
    pub fn new(log: Log, addressing: Addressing) -> Self {
        Self {
            log,
            addressing,
            allowance: Semaphore::new(ALLOWANCE).into(),
            turn: Semaphore::new(1).into(),
            pace: Pace::new(),
        }
    }

    pub fn refuse(&self, refusal: &Refusal<'_>) -> Response<Bytes> {
        let (parts, cause, scheme) = (refusal.parts(), refusal.cause(), refusal.scheme());
        let body = if let Body::Bytes(body) = refusal.body() { Some(body) } else { None };
        let length = body.map_or(0, <[u8]>::len);
        let is_untimely = matches!(cause.reason(), "expired" | "not-yet-valid");
        let is_explicable =
            is_untimely || matches!(cause.reason(), "signature-mismatch" | "token-mismatch");
        let exchange = Exchange::new(scheme, parts, refusal.body());
        let is_affordable = is_explicable
            && length <= LARGEST_EXPLAINED
            && self.pace.allows(length, Instant::now());
        let echo = is_affordable.then(|| self.echo(&exchange, refusal)).flatten();
        let mut response = echo.unwrap_or_else(|| exchange.refusal(cause, None));

        // An unknown key id is not logged: it may be a secret.
        let key_id = refusal.credentials().map(Credentials::key_id);
        let line = log::line(parts, scheme, key_id, &response, &refusals::verdict(scheme, cause));
        let Some(credentials) = refusal.credentials().filter(|_| is_explicable) else {
            self.log.add(&line);
            return response;
        };
        if length > LARGEST_EXPLAINED {
            self.log.add(&undiagnosed(&line, "the body is over 1 MiB"));
        } else if let Some(_share) = self.share(HEAD_COST + length).filter(|_| is_affordable) {
            // The time is refused before the body is read, without which no signature may fit.
            let has_signature = body.is_some() || !is_untimely;
            let (parts, credentials) = (parts.clone(), has_signature.then(|| credentials.clone()));
            let (body, addressing) = (body.map(Vec::from), self.addressing.clone());
            let case = Case {
                parts,
                body,
                credentials,
                arrived_at: SystemTime::now(),
                addressing,
                _share,
            };
            response.extensions_mut().insert(self.diagnose(case, line));
        } else {
            self.log.add(&undiagnosed(&line, BUSY));
        }
        response
    }

    fn echo(&self, exchange: &Exchange<'_>, refusal: &Refusal<'_>) -> Option<Response<Bytes>> {
        let cause = refusal.cause();
        let is_mismatch = matches!(cause, RefusalCause::Rejected(Rejection::SignatureMismatch));
        let steps = refusal.claim().filter(|_| is_mismatch)?.steps();
        let response = exchange.refusal(cause, Some(&steps));
        let _share = self.share(response.body().len())?;
        Some(response.map(|text| Bytes::from_owner(Echo { text, _share })))
    }

    /// In a task of its own, so that the line is logged even if the client leaves.
    fn diagnose(&self, case: Case, line: String) -> Diagnosing {
        let (log, turn, (logged, diagnosing)) =
            (self.log.clone(), self.turn.clone(), watch::channel(()));
        tokio::spawn(async move {
            let diagnosis = case.diagnosis_in_turn(&turn).await;
            let entry = diagnosis.map(|diagnosis| format!("{line}\n{diagnosis}"));
            log.add(&entry.unwrap_or_else(|| undiagnosed(&line, BUSY)));
            drop(logged);
        });
        Diagnosing(diagnosing)
    }

    fn share(&self, bytes: usize) -> Option<OwnedSemaphorePermit> {
        self.allowance.clone().try_acquire_many_owned(bytes.try_into().ok()?).ok()
    }
}

/// Gives `response` back once its entry is in the log, unless that takes long.
pub async fn once_logged<B>(mut response: Response<B>, log: Log) -> Response<B> {
    if let Some(Diagnosing(mut logged)) = response.extensions_mut().remove() {
        let _ = timeout(LONGEST_WAIT, logged.changed()).await;
    }
    log.flush().await;
    response
}

fn undiagnosed(line: &str, why: &str) -> String {
    format!("{line} (no diagnosis: {why})")
}

impl Case {
    async fn diagnosis_in_turn(self, turn: &Semaphore) -> Option<String> {
        let _turn = timeout(LONGEST_WAIT, turn.acquire()).await.ok()?;
        spawn_blocking(move || self.diagnosis()).await.ok()
    }

    fn diagnosis(&self) -> String {
        let body = self.body.as_deref().map_or(Body::Streamed, Body::Bytes);
        let inquiry = match &self.credentials {
            Some(credentials) => Inquiry::new(&self.parts, body).credentials(credentials),
            None => Inquiry::new(&self.parts, Body::EMPTY),
        };
        let diagnosis = inquiry.addressing(&self.addressing).sent_at(self.arrived_at).explain();
        let mut text = Vec::new();
        let _ = report::print(&mut text, &diagnosis);
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl AsRef<[u8]> for Echo {
    fn as_ref(&self) -> &[u8] {
        &self.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_diagnosis_is_skipped_while_another_runs() {
        let refuser = Refuser::new(Log::start().unwrap(), Addressing::new());
        let case = || Case {
            parts: sig_core::http::Request::new(()).into_parts().0,
            body: None,
            credentials: None,
            arrived_at: SystemTime::now(),
            addressing: Addressing::new(),
            _share: refuser.share(0).unwrap(),
        };
        let another = refuser.turn.acquire().await;
        assert_eq!(case().diagnosis_in_turn(&refuser.turn).await, None);
        drop(another);
        assert!(case().diagnosis_in_turn(&refuser.turn).await.is_some());
    }
}
