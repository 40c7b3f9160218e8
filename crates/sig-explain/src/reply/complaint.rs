/// What a reply objects to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Complaint {
    Mismatch,
    Time,
    Expired,
    NonceUsed,
    Token,
    UnknownKey,
    Strict,
    Digest,
}

/// Codes and messages, in lower-case letters only. A mismatch is first, since its echo may hold any
/// text.
const SIGNS: [(Complaint, &[&str]); 8] = [
    (
        Complaint::Mismatch,
        &[
            "signaturedoesnotmatch",
            "authfailuresignaturefailure",
            "matchedwithourcalculation",
            "notmatchourcalculation",
            "signatureyouspecifiedisinvalid",
            "incompletesignature",
            "stringtosign",
        ],
    ),
    (Complaint::NonceUsed, &["signaturenonceused", "noncewasusedalready"]),
    (Complaint::Strict, &["strictsignature"]),
    (
        Complaint::Token,
        &[
            "missingsecuritytoken",
            "invalidsecuritytoken",
            "expiredtoken",
            "invalidtoken",
            "tokenfailure",
        ],
    ),
    (Complaint::Expired, &["requesthasexpired"]),
    (
        Complaint::Time,
        &[
            "invalidtimestamp",
            "illegaltimestamp",
            "requesttimetooskewed",
            "signatureexpire",
            "timestampordatevalueisexpired",
        ],
    ),
    (Complaint::UnknownKey, &["invalidaccesskeyid", "secretidnotfound", "invalidsecretid"]),
    (Complaint::Digest, &["baddigest", "invaliddigest", "notmatcheddigest"]),
];

impl Complaint {
    pub fn find(reply: &str) -> Option<Self> {
        // With letters only, neither wrapping nor quoting can split a word.
        let letters = reply
            .chars()
            .filter(char::is_ascii_alphabetic)
            .collect::<String>()
            .to_ascii_lowercase();
        SIGNS
            .iter()
            .find(|(_, signs)| signs.iter().any(|sign| letters.contains(sign)))
            .map(|(complaint, _)| *complaint)
    }
}
