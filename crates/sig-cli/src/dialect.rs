//! The forms in which the clouds answer.

use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// JSON.
    Alibaba,
    /// XML, unless the request has `Format=JSON`.
    AlibabaRpc,
    Cos,
    /// JSON, with status 200 even for an error.
    Tencent,
}

impl Dialect {
    /// Whether a reply with a good status is an error all the same.
    pub fn hides_error(self, reply: &[u8]) -> bool {
        self == Self::Tencent
            && serde_json::from_slice(reply)
                .is_ok_and(|reply: Value| reply["Response"]["Error"].is_object())
    }
}
