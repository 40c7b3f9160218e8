//! What each cloud calls each refusal.

use sig_core::http::StatusCode;
use sig_core::{Malformed, Part, Rejection, Steps};
use sig_server::RefusalCause;

use crate::dialect::Dialect;
use crate::schemes;

/// The reason and our own message, for the log.
pub fn verdict(scheme: Option<&str>, cause: &RefusalCause) -> String {
    format!("{}: {}", cause.reason(), own_message(scheme, cause))
}

fn own_message(scheme: Option<&str>, cause: &RefusalCause) -> String {
    match cause {
        RefusalCause::Rejected(rejection) => schemes::message(scheme, rejection),
        _ => cause.to_string(),
    }
}

pub fn status(dialect: Dialect, cause: &RefusalCause) -> StatusCode {
    match (dialect, cause) {
        (_, RefusalCause::Unavailable(_) | RefusalCause::Rejected(Rejection::TooLarge(_))) => {
            cause.status()
        }
        (Dialect::Tencent, _) => StatusCode::OK,
        (Dialect::Cos, RefusalCause::Rejected(rejection))
            if *rejection != Rejection::BodyMismatch =>
        {
            StatusCode::FORBIDDEN
        }
        (_, RefusalCause::Rejected(Rejection::UnknownKey)) => StatusCode::NOT_FOUND,
        _ => StatusCode::BAD_REQUEST,
    }
}

pub fn code_and_message(
    scheme: Option<&str>,
    dialect: Dialect,
    cause: &RefusalCause,
    steps: Option<&Steps>,
) -> (String, String) {
    let (code, message) = match (cause, dialect) {
        (RefusalCause::Rejected(Rejection::TooLarge(_)), _) => ("RequestTooLarge".into(), None),
        (RefusalCause::Rejected(rejection), Dialect::Cos) => cos(rejection),
        (RefusalCause::Rejected(rejection), Dialect::Tencent) => {
            (format!("AuthFailure.{}", tencent(rejection)), None)
        }
        (RefusalCause::Rejected(rejection), _) => alibaba(rejection, steps),
        (RefusalCause::Unavailable(_), _) => {
            ("ServiceUnavailable".into(), Some("The request could not be judged.".into()))
        }
        _ => ("IncompleteBody".into(), None),
    };
    let message = match (message, cause) {
        // The cloud's own words name neither the part nor our flag.
        (Some(theirs), RefusalCause::Rejected(Rejection::UnsignedPart(_))) => {
            format!("{theirs}: {}", own_message(scheme, cause))
        }
        (theirs, _) => theirs.unwrap_or_else(|| own_message(scheme, cause)),
    };
    (code, message)
}

/// SDKs and people search for these messages, so they are the clouds' own.
fn alibaba(rejection: &Rejection, steps: Option<&Steps>) -> (String, Option<String>) {
    let is_time = |name: &str| ["Timestamp", "date", "x-acs-date"].contains(&name);
    let (code, message) = match rejection {
        Rejection::SignatureMismatch => ("SignatureDoesNotMatch", steps.and_then(alibaba_echo)),
        Rejection::Expired { .. } | Rejection::NotYetValid { .. } => (
            "InvalidTimeStamp.Expired",
            Some("Specified time stamp or date value is expired.".into()),
        ),
        Rejection::Replayed => {
            ("SignatureNonceUsed", Some("Specified signature nonce was used already.".into()))
        }
        Rejection::UnknownKey => ("InvalidAccessKeyId.NotFound", None),
        Rejection::TokenMismatch => ("InvalidSecurityToken.MismatchWithAccessKey", None),
        Rejection::BodyMismatch => ("InvalidDigest", None),
        Rejection::Unsigned => ("MissingSignature", None),
        Rejection::Malformed(Malformed::Missing(Part::Parameter(name))) => {
            return (format!("Missing{name}"), None);
        }
        Rejection::Malformed(Malformed::Missing(Part::Header(name))) if is_time(name) => {
            ("MissingDate", None)
        }
        Rejection::Malformed(Malformed::Invalid(Part::Parameter(name) | Part::Header(name), _))
            if is_time(name) =>
        {
            ("InvalidTimeStamp.Format", None)
        }
        _ => ("IncompleteSignature", None),
    };
    (code.to_owned(), message)
}

fn alibaba_echo(steps: &Steps) -> Option<String> {
    let string_to_sign = steps.get("string_to_sign")?;
    Some(match steps.get("canonical_request") {
        Some(request) => format!(
            "Specified signature does not match our calculation. \
             server StringToSign is [{string_to_sign}], server CanonicalRequest is [{request}]"
        ),
        // SDKs split this at the colon, so nothing may follow the string.
        None => format!(
            "Specified signature is not matched with our calculation. server string to sign is:{string_to_sign}"
        ),
    })
}

fn cos(rejection: &Rejection) -> (String, Option<String>) {
    let (code, message) = match rejection {
        Rejection::SignatureMismatch => {
            ("SignatureDoesNotMatch", Some("The Signature you specified is invalid."))
        }
        Rejection::Expired { .. } => ("AccessDenied", Some("Request has expired")),
        Rejection::UnsignedPart(Part::Parameter(_)) => {
            ("AccessDenied", Some("Strict signature missing param that must be signed"))
        }
        Rejection::UnsignedPart(_) => {
            ("AccessDenied", Some("Strict signature missing header that must be signed"))
        }
        Rejection::NotYetValid { .. } => ("RequestTimeTooSkewed", None),
        Rejection::UnknownKey => ("InvalidAccessKeyId", None),
        Rejection::TokenMismatch => ("ExpiredToken", None),
        Rejection::BodyMismatch => ("BadDigest", None),
        _ => ("AccessDenied", None),
    };
    (code.to_owned(), message.map(str::to_owned))
}

fn tencent(rejection: &Rejection) -> &'static str {
    match rejection {
        Rejection::Expired { .. } | Rejection::NotYetValid { .. } => "SignatureExpire",
        Rejection::UnknownKey => "SecretIdNotFound",
        Rejection::TokenMismatch => "TokenFailure",
        Rejection::Unsigned => "InvalidAuthorization",
        Rejection::Malformed(malformed) if is_unreadable_header(malformed) => {
            "InvalidAuthorization"
        }
        _ => "SignatureFailure",
    }
}

fn is_unreadable_header(malformed: &Malformed) -> bool {
    match malformed {
        // A scope of the wrong day can be read, but gives another key.
        Malformed::Invalid(_, rule) if rule.starts_with("dated") => false,
        Malformed::Missing(part) | Malformed::Repeated(part) | Malformed::Invalid(part, _) => {
            matches!(part, Part::Field(_)) || *part == Part::header("authorization")
        }
        _ => false,
    }
}
