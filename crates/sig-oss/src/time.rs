//! V4's form of a time, and how long signatures last.

use std::time::Duration;

use sig_core::scheme::UnixTime;
use sig_core::{Error, Malformed, Part};
use sig_encode::Buffer;

pub const WINDOW: Duration = Duration::from_secs(15 * 60);
pub const DEFAULT_LIFETIME: Duration = Duration::from_secs(900);

/// `time` in the form `20250411T064124Z`.
pub fn stamp(time: UnixTime) -> Buffer<16> {
    let iso = time.iso();
    Buffer::of(&[&iso[..4], &iso[5..7], &iso[8..13], &iso[14..16], &iso[17..]])
}

pub fn parse_stamp(text: &[u8]) -> Option<UnixTime> {
    let [a, b, c, d, e, f, g, h, b'T', i, j, k, l, m, n, b'Z'] = *text else { return None };
    UnixTime::parse_iso(&[
        a, b, c, d, b'-', e, f, b'-', g, h, b'T', i, j, b':', k, l, b':', m, n, b'Z',
    ])
}

/// The moment `lifetime` after `start`. Less than a second would give a link that never works.
pub fn expiry(start: UnixTime, lifetime: Duration) -> Result<UnixTime, Error> {
    if lifetime.as_secs() == 0 {
        return Err(Malformed::Invalid(Part::Field("the lifetime"), "at least a second").into());
    }
    UnixTime::from_seconds(start.seconds().saturating_add(lifetime.as_secs()))
        .ok_or(Error::TimeOutOfRange)
}
