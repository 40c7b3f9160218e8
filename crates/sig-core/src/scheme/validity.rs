use std::time::{Duration, SystemTime};

use super::UnixTime;
use crate::{Policy, Rejection};

/// When a request is valid, in whole seconds and with both ends included.
#[derive(Clone, Copy, Debug)]
pub struct Validity {
    start: UnixTime,
    end: UnixTime,
    not_before: UnixTime,
    not_after: UnixTime,
}

impl Validity {
    /// Valid within the policy's window of `time`, either way. `window` is the scheme's default.
    #[inline]
    pub fn around(time: UnixTime, window: Duration, policy: &Policy) -> Self {
        let not_after = time.saturating_add(policy.window.unwrap_or(window));
        Self { not_after, ..Self::between(time, time, window, policy) }
    }

    /// Valid from the policy's window before `start` until `end`. `window` is the scheme's default.
    #[inline]
    pub fn between(start: UnixTime, end: UnixTime, window: Duration, policy: &Policy) -> Self {
        let not_before = start.saturating_sub(policy.window.unwrap_or(window));
        Self { start, end, not_before, not_after: end }
    }

    pub(crate) fn check(&self, now: SystemTime) -> Result<(), Rejection> {
        let second = UnixTime::nearest(now);
        let skew = |time: UnixTime| Duration::from_secs(second.seconds().abs_diff(time.seconds()));
        if now >= self.end() {
            Err(Rejection::Expired { now, not_after: self.not_after.into(), skew: skew(self.end) })
        } else if second < self.not_before {
            let not_before = self.not_before.into();
            Err(Rejection::NotYetValid { now, not_before, skew: skew(self.start) })
        } else {
            Ok(())
        }
    }

    /// The first moment that is too late.
    pub(crate) fn end(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH + Duration::from_secs(self.not_after.seconds() + 1)
    }
}
