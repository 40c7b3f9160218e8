//! Alibaba Cloud's APIs.

use sig_canon::raw_params;
use sig_core::http::StatusCode;
use sig_core::{Malformed, Part, Rejection};

use super::dialect::{Asked, Dialect, Refused, Service, Verdict, uuid};
use super::head::{host, quoted};
use super::reply::Reply;
use super::xml::Xml;

type Fields<'a> = &'a [(&'a str, &'a str)];

/// JSON.
pub static ALIBABA: Dialect = Dialect {
    headers: &["x-acs-"],
    owns_host: |_| false,
    agents: &[],
    request_id: uuid,
    refusal: |refused| refusal(refused, json),
    service: Service::Api {
        success: |asked| json(&[("RequestId", &asked.id)]),
        reads_form: false,
        hides_error: |_| false,
    },
};

/// XML, unless the request has `Format=JSON`.
pub static ALIBABA_RPC: Dialect = Dialect {
    headers: &[],
    owns_host: |_| false,
    agents: &[],
    request_id: uuid,
    refusal: |refused| refusal(refused, |fields| as_asked(refused.asked, "Error", fields)),
    service: Service::Api {
        success: |asked| as_asked(asked, "Response", &[("RequestId", &asked.id)]),
        reads_form: true,
        hides_error: |_| false,
    },
};

fn json(fields: Fields<'_>) -> Reply {
    Reply::json(&fields.iter().copied().collect())
}

fn as_asked(asked: &Asked<'_>, root: &str, fields: Fields<'_>) -> Reply {
    let query = asked.parts.uri.query().unwrap_or_default().as_bytes();
    let mut params = raw_params(query).chain(raw_params(asked.form));
    match params.any(|(name, value)| name == "Format" && value.eq_ignore_ascii_case(b"json")) {
        true => json(fields),
        false => Reply::xml(Xml::of(fields).document(root)),
    }
}

fn refusal(refused: &Refused<'_>, write: impl FnOnce(Fields<'_>) -> Reply) -> Reply {
    let Verdict { status, code, message } = refused.verdict(|rejection| judge(refused, rejection));
    let (id, host) = (&refused.asked.id, quoted(host(refused.asked.parts)));
    write(&[("RequestId", id), ("HostId", &host), ("Code", &code), ("Message", &message)])
        .status(status)
}

/// SDKs and people search for these messages, so they are the cloud's own.
fn judge(refused: &Refused<'_>, rejection: &Rejection) -> Verdict {
    let theirs = |code, message: &str| Verdict::new(StatusCode::BAD_REQUEST, code, message);
    let ours = |code: &str| refused.ours(StatusCode::BAD_REQUEST, code);
    let is_time = |name: &str| ["Timestamp", "date", "x-acs-date"].contains(&name);
    match rejection {
        Rejection::SignatureMismatch => {
            theirs("SignatureDoesNotMatch", echo(refused).as_ref().unwrap_or(&refused.message))
        }
        Rejection::Expired { .. } | Rejection::NotYetValid { .. } => {
            theirs("InvalidTimeStamp.Expired", "Specified time stamp or date value is expired.")
        }
        Rejection::Replayed => {
            theirs("SignatureNonceUsed", "Specified signature nonce was used already.")
        }
        Rejection::UnknownKey => refused.ours(StatusCode::NOT_FOUND, "InvalidAccessKeyId.NotFound"),
        Rejection::TokenMismatch => ours("InvalidSecurityToken.MismatchWithAccessKey"),
        Rejection::BodyMismatch => ours("InvalidDigest"),
        Rejection::Unsigned => ours("MissingSignature"),
        Rejection::Malformed(Malformed::Missing(Part::Parameter(name))) => {
            ours(&format!("Missing{name}"))
        }
        Rejection::Malformed(Malformed::Missing(Part::Header(name))) if is_time(name) => {
            ours("MissingDate")
        }
        Rejection::Malformed(Malformed::Invalid(Part::Parameter(name) | Part::Header(name), _))
            if is_time(name) =>
        {
            ours("InvalidTimeStamp.Format")
        }
        _ => ours("IncompleteSignature"),
    }
}

fn echo(refused: &Refused<'_>) -> Option<String> {
    let string_to_sign = refused.step("string_to_sign")?;
    Some(match refused.step("canonical_request") {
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
