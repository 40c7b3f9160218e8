use std::time::{Duration, SystemTime};
use std::{fmt, str};

use jiff::Timestamp;
use jiff::fmt::{rfc2822, temporal};
use sig_encode::{Buffer, Sink};

use crate::Error;

/// A whole second in the years 1970 to 9999, in UTC. `Display` gives `2016-02-23T12:46:24Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnixTime(u64);

impl UnixTime {
    /// The last second that `jiff` can print.
    const MAX: Self = Self(253_402_207_200);

    /// `seconds` after the epoch, if that is in range.
    #[inline]
    pub fn from_seconds(seconds: u64) -> Option<Self> {
        Some(Self(seconds)).filter(|time| *time <= Self::MAX)
    }

    /// Reads decimal seconds: digits only.
    #[inline]
    pub fn parse_seconds(text: &[u8]) -> Option<Self> {
        text.first().filter(|first| first.is_ascii_digit())?;
        Self::from_seconds(str::from_utf8(text).ok()?.parse().ok()?)
    }

    /// Reads exactly the form `2016-02-23T12:46:24Z`.
    #[inline]
    pub fn parse_iso(text: &[u8]) -> Option<Self> {
        let text: &[u8; 20] = text.try_into().ok()?;
        if [text[4], text[7], text[10], text[13], text[16], text[19]] != *b"--T::Z" {
            return None;
        }
        Self::from_timestamp(temporal::DateTimeParser::new().parse_timestamp(text).ok()?)
    }

    /// Reads an HTTP date, such as `Tue, 23 Feb 2016 12:46:24 GMT`.
    #[inline]
    pub fn parse_http(text: &[u8]) -> Option<Self> {
        Self::from_timestamp(rfc2822::DateTimeParser::new().parse_timestamp(text).ok()?)
    }

    /// Seconds since the epoch.
    #[inline]
    pub fn seconds(self) -> u64 {
        self.0
    }

    /// Writes decimal seconds.
    #[inline]
    pub fn write_seconds(self, out: &mut impl Sink) {
        out.put(itoa::Buffer::new().format(self.0).as_bytes());
    }

    /// The form `2016-02-23T12:46:24Z`.
    pub fn iso(self) -> Buffer<32> {
        print(|out| temporal::DateTimePrinter::new().print_timestamp(&self.timestamp(), out))
    }

    /// The form `Tue, 23 Feb 2016 12:46:24 GMT`.
    pub fn http(self) -> Buffer<32> {
        print(|out| rfc2822::DateTimePrinter::new().print_timestamp_rfc9110(&self.timestamp(), out))
    }

    /// The second in range that is nearest to `time`.
    pub(crate) fn nearest(time: SystemTime) -> Self {
        let seconds =
            time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_secs());
        Self(seconds).min(Self::MAX)
    }

    pub(crate) fn saturating_add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(duration.as_secs())).min(Self::MAX)
    }

    /// `duration` earlier, or the epoch.
    #[must_use]
    pub fn saturating_sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(duration.as_secs()))
    }

    #[inline]
    fn from_timestamp(timestamp: Timestamp) -> Option<Self> {
        Self::from_seconds(timestamp.as_second().try_into().ok()?)
    }

    fn timestamp(self) -> Timestamp {
        Timestamp::from_second(self.0.cast_signed()).unwrap_or(Timestamp::MAX)
    }
}

struct Printed(Buffer<32>);

impl jiff::fmt::Write for Printed {
    fn write_str(&mut self, text: &str) -> Result<(), jiff::Error> {
        self.0.put(text.as_bytes());
        Ok(())
    }
}

fn print(write: impl FnOnce(&mut Printed) -> Result<(), jiff::Error>) -> Buffer<32> {
    let mut printed = Printed(Buffer::new());
    // The writer cannot fail, and only a year before 1 cannot be printed.
    let _ = write(&mut printed);
    printed.0
}

impl TryFrom<SystemTime> for UnixTime {
    type Error = Error;

    #[inline]
    fn try_from(time: SystemTime) -> Result<Self, Error> {
        let since = time.duration_since(SystemTime::UNIX_EPOCH).ok();
        since.and_then(|since| Self::from_seconds(since.as_secs())).ok_or(Error::TimeOutOfRange)
    }
}

impl From<UnixTime> for SystemTime {
    #[inline]
    fn from(time: UnixTime) -> Self {
        Self::UNIX_EPOCH + Duration::from_secs(time.0)
    }
}

impl fmt::Display for UnixTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.timestamp().fmt(f)
    }
}
