//! Keeps the parsing and hashing of big bodies off the threads that serve everyone.

use std::future::pending;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::available_parallelism;

use tokio::sync::{Notify, Semaphore};
use tokio::task::spawn_blocking;
use tracing::Instrument;

use crate::size::Size;

/// Each lane holds a second copy of its body for a moment, which the budget does not count.
const MOST_LANES: usize = 2;

/// The blocking threads that each class of body may keep busy.
#[derive(Clone)]
pub struct Lanes {
    medium: Arc<Semaphore>,
    large: Arc<Semaphore>,
}

impl Lanes {
    /// Awaits `work` on a body of `size`. It is in a lane only while it computes, not while it waits
    /// for a key or the nonce store.
    pub async fn run<F>(&self, size: Size, work: F) -> F::Output
    where
        F: Future<Output: Send> + Send + 'static,
    {
        let mut work = Box::pin(work.in_current_span());
        let lanes = match size {
            Size::Small => return work.await,
            Size::Medium => &self.medium,
            Size::Large => &self.large,
        };
        let woken = Arc::new(Woken(Notify::new()));
        loop {
            let (lane, waker) = (lanes.clone().acquire_owned().await, Waker::from(woken.clone()));
            let step = spawn_blocking(move || {
                let _lane = lane;
                (work.as_mut().poll(&mut Context::from_waker(&waker)), work)
            });
            work = match step.await.map_err(|error| error.try_into_panic()) {
                Ok((Poll::Ready(output), _)) => return output,
                Ok((Poll::Pending, work)) => work,
                Err(Ok(panic)) => resume_unwind(panic),
                // The runtime is shutting down.
                Err(Err(_)) => pending().await,
            };
            woken.0.notified().await;
        }
    }
}

impl Default for Lanes {
    fn default() -> Self {
        let count = (available_parallelism().map_or(1, usize::from) / 2).clamp(1, MOST_LANES);
        Self { medium: Arc::new(Semaphore::new(count)), large: Arc::new(Semaphore::new(count)) }
    }
}

struct Woken(Notify);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.notify_one();
    }
}
