//! The clouds' refusals, as their documents and public reports show them.

use serde_json::json;

use super::{KEY_ID, Plan, canonical_text};

/// The refusal of a request that arrived as `seen`, with `signature`.
pub fn mismatch(seen: &Plan, signature: &str) -> String {
    let stages = seen.stages();
    let (text, string_to_sign) = (canonical_text(&stages), &stages["string_to_sign"]);
    let alibaba = |message: String| {
        json!({"RequestId": "1", "Message": message, "HostId": seen.host, "Code": "SignatureDoesNotMatch"})
            .to_string()
    };
    let xml = |message: &str, elements: &[(&str, &str)]| {
        let element = |(name, text): &(&str, &str)| {
            format!("  <{name}>{}</{name}>\n", text.replace('&', "&amp;").replace('<', "&lt;"))
        };
        let all = [&[("Code", "SignatureDoesNotMatch"), ("Message", message)], elements].concat();
        format!("<Error>\n{}</Error>", all.iter().map(element).collect::<String>())
    };
    let of_oss = "The request signature we calculated does not match the signature you provided.";
    match seen.subject.name {
        "rpc" | "acs" => alibaba(format!(
            "Specified signature is not matched with our calculation. server string to sign is:{text}"
        )),
        "acs3" => alibaba(format!(
            "Specified signature does not match our calculation. server StringToSign is \
             [{string_to_sign}], server CanonicalRequest is [{text}]"
        )),
        "tc3" => {
            json!({"Response": {"Error": {"Code": "AuthFailure.SignatureFailure"}}}).to_string()
        }
        "cos" => xml(
            "The Signature you specified is invalid.",
            &[("StringToSign", string_to_sign), ("FormatString", text)],
        ),
        "oss4" => xml(
            of_oss,
            &[("HostId", &seen.host), ("CanonicalRequest", text), ("StringToSign", string_to_sign)],
        ),
        _ => xml(
            of_oss,
            &[
                ("HostId", &seen.host),
                ("OSSAccessKeyId", KEY_ID),
                ("SignatureProvided", signature),
                ("StringToSign", text),
                (
                    "StringToSignBytes",
                    &text.bytes().map(|it| format!("{it:02X} ")).collect::<String>(),
                ),
            ],
        ),
    }
}
