use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use sig_core::scheme::UnixTime;
use sig_core::{Error, Malformed, Part};
use sig_encode::{Buffer, Sink};

/// A span of whole seconds, both ends included. It parses from and prints as `START;END` in Unix
/// seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyTime {
    pub(crate) start: UnixTime,
    pub(crate) end: UnixTime,
}

impl KeyTime {
    /// From `start` to `end`.
    pub fn new(start: SystemTime, end: SystemTime) -> Result<Self, Error> {
        Ok(Self::between(start.try_into()?, end.try_into()?)
            .ok_or_else(|| invalid("the KeyTime"))?)
    }

    /// The first second.
    pub fn start(&self) -> SystemTime {
        self.start.into()
    }

    /// The last second.
    pub fn end(&self) -> SystemTime {
        self.end.into()
    }

    /// From a minute before `now`, in case the server's clock is behind, until `lifetime` after it.
    pub(crate) fn lasting(now: UnixTime, lifetime: Duration) -> Result<Self, Error> {
        let end = now.seconds().checked_add(lifetime.as_secs()).and_then(UnixTime::from_seconds);
        Ok(Self {
            start: now.saturating_sub(Duration::from_secs(60)),
            end: end.ok_or(Error::TimeOutOfRange)?,
        })
    }

    pub(crate) fn read(text: &str, field: &'static str) -> Result<Self, Malformed> {
        let seconds = |text: &str| UnixTime::parse_seconds(text.as_bytes());
        let span = text
            .split_once(';')
            .and_then(|(start, end)| Self::between(seconds(start)?, seconds(end)?));
        span.ok_or_else(|| invalid(field))
    }

    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        Self::between(self.start.max(other.start), self.end.min(other.end))
    }

    pub(crate) fn text(self) -> Buffer<32> {
        let mut text = Buffer::new();
        self.start.write_seconds(&mut text);
        text.put(b";");
        self.end.write_seconds(&mut text);
        text
    }

    fn between(start: UnixTime, end: UnixTime) -> Option<Self> {
        (start <= end).then_some(Self { start, end })
    }
}

fn invalid(field: &'static str) -> Malformed {
    Malformed::Invalid(
        Part::Field(field),
        "START;END in Unix seconds, in that order and before 9999-12-30",
    )
}

impl FromStr for KeyTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self::read(text, "the KeyTime")?)
    }
}

impl fmt::Display for KeyTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{};{}", self.start.seconds(), self.end.seconds())
    }
}
