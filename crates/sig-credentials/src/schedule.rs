//! When to fetch again.

use std::time::{Duration, SystemTime};

/// A key with no end may still be replaced in its file.
const RELOAD: Duration = Duration::from_secs(15 * 60);
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(30);

/// A stretch of time in which a provider does not fetch.
#[derive(Clone, Copy)]
pub struct Pause {
    start: SystemTime,
    length: Duration,
}

impl Pause {
    /// Until between a third and a quarter of the key's life is left.
    pub fn after_success(now: SystemTime, life: Option<Duration>) -> Self {
        let length = life.map_or(RELOAD, |life| jitter(life, 2.0 / 3.0, 0.75));
        Self { start: now, length: length.max(SHORTEST_PAUSE) }
    }

    /// One to two seconds, doubled for each failure in a row. It does not outlast the old key, so
    /// no request fails for want of trying.
    pub fn after_failure(now: SystemTime, failures: u32, life_left: Option<Duration>) -> Self {
        let longest = Duration::from_secs(2_u64.saturating_pow(failures)).min(LONGEST_BACK_OFF);
        let length = jitter(longest, 0.5, 1.0);
        Self { start: now, length: life_left.map_or(length, |left| length.min(left)) }
    }

    /// A clock that was set back ends it too, or it would last for that much longer.
    pub fn is_over(self, now: SystemTime) -> bool {
        !now.duration_since(self.start).is_ok_and(|passed| passed < self.length)
    }
}

/// A random share of `whole`, so that replicas that started together do not fetch together.
fn jitter(whole: Duration, least: f64, most: f64) -> Duration {
    let random = f64::from(getrandom::u32().unwrap_or_default()) / f64::from(u32::MAX);
    whole.mul_f64(least + (most - least) * random)
}
