//! The request's time, against the clock.

use sig_core::scheme::UnixTime;

use super::Scales;
use crate::Cause;
use crate::message::decoded;
use crate::reply::Complaint;
use crate::request::SignedRequest;
use crate::suspects::Signing;

const DAY: i64 = 24 * 3600;
const ESCAPED_TWICE: &str = "The time is escaped twice, so the server cannot read it.";

impl Scales<'_> {
    pub(super) fn weigh_refused_time(&mut self, complaint: Complaint) {
        let request = self.case.request();
        if request.is_some_and(is_time_escaped_twice) {
            return self.prove(Cause::QueryEncoded, ESCAPED_TWICE);
        }
        let (is_expiry, evidence) = match complaint {
            Complaint::Expired => (
                request.is_none_or(|request| request.presigned),
                "The server says that the request has expired.",
            ),
            _ => (
                request.is_some_and(|request| request.presigned && self.has_ended(request)),
                "The server refused the request's time.",
            ),
        };
        let cause = if is_expiry { Cause::ExpiredUrl } else { Cause::Clock };
        self.prove(cause, evidence);
        let reply = self.case.reply;
        match (request, reply.time("RequestTime").zip(reply.date())) {
            (Some(request), _) => self.describe_time(request, cause),
            (None, Some((time, now))) => {
                let offset = time.seconds().cast_signed() - now.seconds().cast_signed();
                self.diagnosis.note(describe_offset(offset, now));
            }
            (None, None) => {}
        }
    }

    pub(super) fn weigh_unreadable_time(&mut self, request: &SignedRequest, evidence: String) {
        match is_time_escaped_twice(request) {
            true => self.prove(Cause::QueryEncoded, ESCAPED_TWICE),
            false => self.prove_if(!self.case.reply.says_mismatch(), Cause::Clock, evidence),
        }
    }

    /// An old capture is no proof of a slow clock.
    pub(super) fn weigh_time(&mut self) {
        let (case, is_right) = (self.case, self.signing == Signing::Right);
        // A wrong signature would be refused at any time.
        let is_wrong = case.reply.says_mismatch() || (case.credentials.is_some() && !is_right);
        let Some(request) = case.request().filter(|_| self.is_open() && !is_wrong) else { return };
        let offset = self.offset(request).unwrap_or_default();
        let is_off = offset.unsigned_abs() > request.scheme.window;
        let cause = match request.span().end {
            _ if self.has_ended(request) && request.presigned => Cause::ExpiredUrl,
            Some(_) if self.has_ended(request) || (is_off && offset > 0) => Cause::Clock,
            None if is_off => Cause::Clock,
            _ => return,
        };
        let now = self.now();
        let is_certain = case.knows_when_sent || offset > 0 || cause == Cause::ExpiredUrl;
        if is_certain || (is_right && !case.is_pasted) {
            let evidence =
                format!("The request is not valid at {now}, taken as the time it was sent.");
            self.prove(cause, evidence);
            self.describe_time(request, cause);
        } else if is_right {
            let behind = span(offset.unsigned_abs());
            self.doubt(cause, format!("Its time is {behind} ago. When it was sent is not known."));
        }
    }

    fn describe_time(&mut self, request: &SignedRequest, cause: Cause) {
        let now = self.now();
        let line = match (request.span().end, self.offset(request)) {
            (Some(end), _) if cause == Cause::ExpiredUrl && end < now => {
                let earlier = span(now.seconds() - end.seconds());
                format!("The URL expired at {end}, {earlier} earlier.")
            }
            (Some(end), None) => format!("It ends at {end}."),
            (None, None) => {
                let time = self.case.screen.quote(&request.timestamp);
                format!("Its time, {time}, is not in the scheme's form.")
            }
            (_, Some(offset))
                if offset < -DAY && self.case.is_pasted && !self.case.knows_when_sent =>
            {
                let time = self.case.screen.quote(&request.timestamp);
                format!("Its time is {time}. Compare that with when it was sent, or give --time.")
            }
            (_, Some(offset)) => describe_offset(offset, now),
        };
        self.diagnosis.note(line);
    }

    fn has_ended(&self, request: &SignedRequest) -> bool {
        request.span().end.is_some_and(|end| end < self.now())
    }

    fn offset(&self, request: &SignedRequest) -> Option<i64> {
        Some(request.span().start?.seconds().cast_signed() - self.now().seconds().cast_signed())
    }

    fn now(&self) -> UnixTime {
        UnixTime::nearest(self.case.now)
    }
}

fn is_time_escaped_twice(request: &SignedRequest) -> bool {
    let [timestamp, scope] = [&request.timestamp, &request.scope].map(|text| decoded(text));
    request.has_unreadable_time()
        && !SignedRequest { timestamp, scope, ..request.clone() }.has_unreadable_time()
}

fn describe_offset(offset: i64, now: UnixTime) -> String {
    let (seconds, side) = (offset.unsigned_abs(), if offset > 0 { "ahead of" } else { "behind" });
    if seconds <= 300 {
        return format!("Its time agrees with {now}, so check that against a trusted clock.");
    }
    let hours = (seconds + 1800) / 3600;
    let is_zone = (1..=14).contains(&hours) && seconds.abs_diff(hours * 3600) <= 120;
    let zone = " Whole hours mean a time zone: local time was written as UTC.";
    format!("Its time is {} {side} {now}.{}", span(seconds), if is_zone { zone } else { "" })
}

fn span(seconds: u64) -> String {
    match (seconds / 3600, seconds / 60 % 60) {
        (0, _) => format!("{seconds} s"),
        (hours, 0) => format!("{hours} h ({seconds} s)"),
        (hours, minutes) => format!("{hours} h {minutes} min ({seconds} s)"),
    }
}
