//! What a reply objects to.

use super::Signs;
use crate::Cause;
use crate::scheme;

/// Where a reply has signs of several, the first counts. So a mismatch is early, since its echo may
/// hold any text.
#[derive(Clone, Copy, PartialEq)]
pub enum Complaint {
    /// An SDK has compared the server's string with its own, and found them equal.
    Secret,
    Mismatch,
    /// With its evidence.
    Names(Cause, &'static str),
    NoToken,
    Token,
    Expired,
    Time,
    UnknownKey,
    /// Only the echo of a mismatch is left.
    Echo,
}

/// The signs of each complaint, as [`Signs::has`] takes them.
pub type Codes = &'static [(Complaint, &'static [&'static str])];

/// Those that more than one service uses.
const SHARED: Codes = &[
    (Complaint::Mismatch, &["SignatureDoesNotMatch"]),
    (Complaint::Token, &["InvalidSecurityToken", "ExpiredToken", "InvalidToken"]),
    (
        Complaint::Names(
            Cause::Valid,
            "The request's signature passed. The \"signature\" of this error is an SMS sender's name.",
        ),
        &["isv.SMS_SIGNATURE_ILLEGAL", "FailedOperation.SignatureIncorrectOrUnapproved"],
    ),
    (Complaint::Expired, &["requesthasexpired"]),
    (
        Complaint::Time,
        &["RequestTimeExpired", "requesttimetooskewed", "requesttimeandthecurrenttimeistoolarge"],
    ),
    (Complaint::UnknownKey, &["InvalidAccessKeyId", "keyidyouprovideddoesnotexist"]),
    (Complaint::DIGEST, &["BadDigest", "InvalidDigest", "notmatcheddigest"]),
];

impl Complaint {
    pub const DIGEST: Self = Self::Names(
        Cause::BodyMismatch,
        "The server says that the body does not match its digest.",
    );

    pub fn find(reply: &Signs<'_>) -> Option<Self> {
        let found = all().filter(|(_, signs)| signs.iter().any(|sign| reply.has(sign)));
        found.map(|(complaint, _)| *complaint).min_by_key(|complaint| complaint.rank())
    }

    /// Where the last refusal in `reply` stands.
    pub fn position(reply: &Signs<'_>) -> Option<usize> {
        reply.positions(all().flat_map(|(_, signs)| signs.iter().copied())).pop()
    }

    pub fn is_mismatch(self) -> bool {
        matches!(self, Self::Secret | Self::Mismatch | Self::Echo)
    }

    /// The sentences that an echo follows.
    pub fn before_echoes() -> impl Iterator<Item = &'static str> {
        let of_mismatch = all().filter(|(complaint, _)| *complaint == Self::Mismatch);
        let signs = of_mismatch.flat_map(|(_, signs)| signs.iter().copied());
        signs.filter(|sign| Signs::is_prose(sign))
    }

    fn rank(self) -> u8 {
        match self {
            Self::Secret => 0,
            Self::Mismatch => 1,
            Self::Names(..) => 2,
            Self::NoToken => 3,
            Self::Token => 4,
            Self::Expired => 5,
            Self::Time => 6,
            Self::UnknownKey => 7,
            Self::Echo => 8,
        }
    }
}

fn all() -> impl Iterator<Item = &'static (Complaint, &'static [&'static str])> {
    let mut tables = Vec::from(scheme::ALL.map(|scheme| scheme.codes));
    tables.dedup();
    tables.into_iter().flatten().chain(SHARED)
}
