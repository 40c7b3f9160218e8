//! Tencent Cloud's APIs: JSON, with status 200 even for an error.

use serde_json::{Value, json};
use sig_core::http::StatusCode;
use sig_core::{Malformed, Part, Rejection};
use sig_server::RefusalCause;

use super::dialect::{Dialect, Refused, Service, Verdict, uuid};
use super::reply::Reply;

pub static TENCENT: Dialect = Dialect {
    headers: &["x-tc-"],
    owns_host: |host| host.contains(".tencentcloudapi.com"),
    agents: &["tencentcloud"],
    request_id: uuid,
    refusal,
    service: Service::Api {
        success: |asked| Reply::json(&json!({"Response": {"RequestId": asked.id}})),
        reads_form: false,
        hides_error: |reply| {
            serde_json::from_slice(reply)
                .is_ok_and(|reply: Value| reply["Response"]["Error"].is_object())
        },
    },
};

fn refusal(refused: &Refused<'_>) -> Reply {
    let Verdict { status, code, message } = refused.verdict(|rejection| {
        refused.ours(StatusCode::OK, &format!("AuthFailure.{}", failure(rejection)))
    });
    let is_unreadable = matches!(refused.cause, RefusalCause::UnreadableBody(_));
    let error = json!({"Code": code, "Message": message});
    Reply::json(&json!({"Response": {"Error": error, "RequestId": refused.asked.id}}))
        .status(if is_unreadable { StatusCode::OK } else { status })
}

fn failure(rejection: &Rejection) -> &'static str {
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
