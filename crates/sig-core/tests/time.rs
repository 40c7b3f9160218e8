//! The parsers and printers that work by position, against `jiff`'s formatter.
#![cfg(test)]

use sig_core::scheme::UnixTime;
use sig_testkit::conformance::for_all;
use sig_testkit::reference::format_time;

#[test]
fn every_time_reads_back() {
    for_all(2000, 0..253_402_207_200u64, |seconds| {
        let time = UnixTime::from_seconds(seconds);
        assert_eq!(
            UnixTime::parse_iso(format_time(seconds, "%Y-%m-%dT%H:%M:%SZ").as_bytes()),
            time
        );
        for format in ["%a, %d %b %Y %H:%M:%S GMT", "%a, %-d %b %Y %H:%M:%S +0000"] {
            assert_eq!(UnixTime::parse_http(format_time(seconds, format).as_bytes()), time);
        }
    });
}

#[test]
fn what_is_no_time_is_refused() {
    for text in [
        "2031-02-29T05:06:07Z",
        "2031-03-04T24:06:07Z",
        "1969-12-31T23:59:59Z",
        "2031-03-04T05:06:07.0Z",
        "2031-03-04 05:06:07Z",
        "2031-0x-04T05:06:07Z",
    ] {
        assert_eq!(UnixTime::parse_iso(text.as_bytes()), None, "{text}");
    }
    for text in [
        "Wed, 04 Mar 2031 05:06:07 GMT",
        "Tue, 04 Mrz 2031 05:06:07 GMT",
        "Tue 9 Apr 2022 07:35:29 GMT",
        "",
    ] {
        assert_eq!(UnixTime::parse_http(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn a_fraction_of_a_second_is_dropped() {
    let read = |rest: &str| {
        UnixTime::parse_iso_with_fraction(format!("2031-03-04T05:06:07{rest}").as_bytes())
    };
    for rest in ["Z", ".0Z", ".902Z", ".9999999Z", ".123456789Z"] {
        assert_eq!(read(rest), UnixTime::from_seconds(sig_testkit::NOW), "{rest}");
    }
    for rest in ["", ".Z", ".902", ",902Z", ".9.0Z", ".-1Z", ".902+08:00"] {
        assert_eq!(read(rest), None, "{rest}");
    }
}

#[test]
fn every_time_prints_as_jiff_prints_it() {
    let check = |seconds| {
        let time = UnixTime::from_seconds(seconds).unwrap();
        assert_eq!(*time.iso(), *format_time(seconds, "%Y-%m-%dT%H:%M:%SZ").as_bytes());
        assert_eq!(*time.http(), *format_time(seconds, "%a, %d %b %Y %H:%M:%S GMT").as_bytes());
    };
    [0, 951_868_799, 253_402_207_200].into_iter().for_each(check);
    for_all(2000, 0..253_402_207_200u64, check);
}
