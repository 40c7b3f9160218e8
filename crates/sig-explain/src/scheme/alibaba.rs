//! What Alibaba's API gateway says, whichever of its three schemes a request has.

use crate::Cause;
use crate::reply::{Codes, Complaint};

pub const CODES: Codes = &[
    (Complaint::Secret, &["InvalidAccessKeySecret"]),
    (
        Complaint::Mismatch,
        &[
            "matchedwithourcalculation",
            "notmatchourcalculation",
            "conformtoaliyunstandards",
            "IncompleteSignature",
        ],
    ),
    (
        Complaint::Names(Cause::NonceReused, "The server says that it has seen this nonce before."),
        &["signaturenonceused", "noncewasusedalready"],
    ),
    (Complaint::NoToken, &["MissingSecurityToken"]),
    (
        Complaint::Time,
        &[
            "InvalidTimeStamp",
            "IllegalTimestamp",
            "timestampordatevalueisexpired",
            "timestampordatevalueisnotwellformatted",
        ],
    ),
    (
        Complaint::UnknownKey,
        &["accesskeyisnotfound", "accesskeyisdisabled", "accesskeyidisnotvalid"],
    ),
    (
        Complaint::Names(Cause::Unsigned, "The server found no signature in the request."),
        &["MissingSignature", "MissingAccessKeyId"],
    ),
    (
        Complaint::Names(Cause::Malformed, "The server misses the request's time or nonce."),
        &["MissingTimestamp", "MissingSignatureNonce"],
    ),
    (Complaint::DIGEST, &["ContentMD5NotMatched"]),
    (Complaint::Echo, &["serverstringtosign"]),
];
