//! What is said of a suspect.

use crate::Cause;

/// Why a cause is suspected where no value points to it.
pub fn usual_reason(cause: Cause) -> &'static str {
    match cause {
        Cause::SecretWhitespace => "A secret that is read from a file often keeps its line end.",
        Cause::SecretMangled => "An env file may keep a secret's quotes, or leave it unset.",
        Cause::KeySuffix => "Each scheme makes its key from the secret in its own way.",
        Cause::SignatureUnescaped => "A third of all signatures hold a +, which a URL must escape.",
        Cause::WrongMethod => "Clients that are copied from an example keep its method.",
        Cause::HeaderAdded => "HTTP clients add or change Content-Type and Accept after signing.",
        Cause::WrongPath => "The path is easily signed without its leading /.",
        Cause::BodyMismatch => "A body that is serialised twice may come out in two ways.",
        Cause::ValueNotLowerCased => "This scheme lower-cases header values too.",
        Cause::WrongHost => "The endpoint may have a region that the signed host has not.",
        Cause::WrongBucket => "The bucket is signed, though a custom domain does not show it.",
        Cause::WrongRegion => "The region goes into the key, and endpoints spell it with oss-.",
        Cause::RawSignKey => "The derived key is easily used in the wrong form.",
        Cause::ParamDropped => "A parameter that was signed and not sent leaves no trace.",
        Cause::ChangedInTransit => "An HTTP client, proxy or CDN may have changed the request.",
        _ => "It is a usual fault in this scheme.",
    }
}

pub fn check(cause: Cause) -> &'static str {
    match cause {
        Cause::WrongSecret => {
            "Is the secret the one that was made with this key id? `sig key` shows which key is set."
        }
        Cause::SecretWhitespace | Cause::SecretMangled => {
            "Print the secret's length in the client: Alibaba's have 30 characters, Tencent's 32."
        }
        Cause::SpaceAsPlus => "Encode \"a b\" with the client's function: it must give a%20b.",
        Cause::MarksUnescaped => {
            "Encode \"!*'()\" with the client's function: all five must be escaped."
        }
        Cause::TildeEscaped => "Encode \"~\" with the client's function: it must stay ~.",
        Cause::LowerCaseHex => "Encode \"/\" with the client's function: it must give %2F.",
        Cause::WrongCharset => "Repeat the call with ASCII values only.",
        Cause::ValueNotEncoded => "Repeat the call with only letters and digits in that value.",
        Cause::QueryEncoded => "Repeat the call with that value plain, and encode it only once.",
        Cause::PathEncoded => "Repeat the call with only letters and digits in the path.",
        Cause::SortOrder => "Print the names as the client sorts them: Id.10 comes before Id.2.",
        Cause::SignatureUnescaped => "Repeat the call a few times: it fails only now and then.",
        Cause::WrongMethod | Cause::HeaderAdded | Cause::ChangedInTransit => {
            "Point the client at `sig serve`, which says what arrives."
        }
        Cause::ParamDropped
        | Cause::WrongPath
        | Cause::WrongBucket
        | Cause::WrongHost
        | Cause::BodyMismatch => {
            "Print the text that the client signs, and give it with --signed FILE."
        }
        Cause::Clock => "Give the time at which it was sent, with --time.",
        Cause::EscapedUrl => "Open the URL with plain & between its parameters.",
        Cause::SignatureGarbage => "See whether the log has cut the signature short.",
        _ => cause.fix(),
    }
}
