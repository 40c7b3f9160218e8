//! Signatures that are easily taken for ours, and that `sig` does not have.

use crate::message::{Message, value};

const TENCENT_V1: &str = "Tencent Cloud's older signature (v1, with SecretId and Signature)";
const LOG: &str = "the signature of Alibaba's Log Service (SLS)";
const MNS: &str = "the signature of Alibaba's Message Service (MNS)";
const ALIBABA_GATEWAY: &str = "the signature of Alibaba's API Gateway";
const TENCENT_GATEWAY: &str = "the signature of Tencent's API Gateway";
const AMAZON: &str = "Amazon's signature, which S3 clients use";

/// How each one's Authorization header starts.
const AUTHORIZATIONS: [(&str, &str); 12] = [
    ("LOG ", LOG),
    ("SLS4-", LOG),
    ("MNS ", MNS),
    ("MQ ", "the signature of Alibaba's RocketMQ over HTTP"),
    ("FC ", "the signature of Alibaba's Function Compute 2"),
    ("OSS2 ", "the OSS2 signature of Alibaba's OSS"),
    ("ACS3-HMAC-SM3", "ACS3 with SM3"),
    ("ACS3-RSA-", "ACS3 with RSA"),
    ("APPCODE ", ALIBABA_GATEWAY),
    ("hmac id=", TENCENT_GATEWAY),
    ("AWS ", AMAZON),
    ("AWS4-", AMAZON),
];

const IN_REPLIES: [(&str, &str); 8] = [
    ("please use new signature method", TENCENT_V1),
    ("Invalid Signature, Server StringToSign", ALIBABA_GATEWAY),
    ("X-Ca-Error-Message", ALIBABA_GATEWAY),
    ("HMAC signature does not match", TENCENT_GATEWAY),
    ("HMAC signature cannot be verified", TENCENT_GATEWAY),
    ("mns.aliyuncs.com/doc", MNS),
    ("SignatureNotMatch", "the signature of Alibaba's Log Service or Function Compute"),
    ("<AWSAccessKeyId>", AMAZON),
];

pub fn in_request(message: &Message<'_>) -> Option<&'static str> {
    let has = |name| {
        let form = message.form.as_deref().unwrap_or_default();
        value(&message.params, name).or(value(form, name)).is_some()
    };
    let authorization = message.header("authorization").unwrap_or_default();
    let others = [
        (has("SecretId") && has("Signature"), TENCENT_V1),
        (message.header("x-ca-signature").is_some(), ALIBABA_GATEWAY),
        (has("AWSAccessKeyId") || has("X-Amz-Signature"), AMAZON),
    ];
    let in_header = AUTHORIZATIONS.map(|(start, name)| (authorization.starts_with(start), name));
    in_header.into_iter().chain(others).find_map(|(is_there, name)| is_there.then_some(name))
}

pub fn in_reply(reply: &str) -> Option<&'static str> {
    IN_REPLIES.into_iter().find_map(|(sign, name)| reply.contains(sign).then_some(name))
}
