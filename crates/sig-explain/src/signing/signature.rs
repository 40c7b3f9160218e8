//! From the canonical text to the signature, as a client with given mistakes would go.

use sha1::{Digest, Sha1};
use sha2::Sha256;
use sig_core::scheme::{Key, base64, hex};

use super::{Mistake, canonical_text};
use crate::request::{Scheme, SignedRequest};

pub fn signature(request: &SignedRequest, secret: &str, mistakes: &[Mistake]) -> String {
    let text = canonical_text(request, mistakes);
    let key = key_parts(request.scheme, secret, mistakes);
    let wrong_form = mistakes.contains(&Mistake::WrongKeyForm);
    let SignedRequest { timestamp, scope, .. } = request;
    match request.scheme {
        Scheme::Rpc | Scheme::Acs => {
            ascii(&base64::<28>(&Key::<Sha1>::new(&key).into_mac_of(text.as_bytes())))
        }
        Scheme::Cos => {
            let raw = Key::<Sha1>::new(&key).into_mac_of(scope.as_bytes());
            let digits = hex::<40>(&raw);
            let string_to_sign =
                format!("sha1\n{timestamp}\n{}\n", text_hash(request.scheme, &text));
            let sign_key = Key::<Sha1>::new(&[if wrong_form { &raw } else { &digits }]);
            ascii(&hex::<40>(&sign_key.into_mac_of(string_to_sign.as_bytes())))
        }
        Scheme::Acs3 => sha256_mac(
            Key::new(&key),
            &format!("ACS3-HMAC-SHA256\n{}", text_hash(request.scheme, &text)),
        ),
        Scheme::Tc3 => {
            let key = scope.split('/').take(3).fold(Key::new(&key), |key, link| match wrong_form {
                true => Key::new(&[sha256_mac(key, link).as_bytes()]),
                false => key.derive(link.as_bytes()),
            });
            sha256_mac(
                key,
                &format!(
                    "TC3-HMAC-SHA256\n{timestamp}\n{scope}\n{}",
                    text_hash(request.scheme, &text)
                ),
            )
        }
    }
}

/// The hash of a canonical text that goes into the string to sign.
pub fn text_hash(scheme: Scheme, text: &str) -> String {
    match scheme {
        Scheme::Cos => ascii(&hex::<40>(&Sha1::digest(text))),
        _ => ascii(&hex::<64>(&Sha256::digest(text))),
    }
}

fn key_parts<'a>(scheme: Scheme, secret: &'a str, mistakes: &[Mistake]) -> [&'a [u8]; 5] {
    let padding = mistakes.iter().find_map(|mistake| match mistake {
        Mistake::SecretPadded(before, after) => Some((*before, *after)),
        _ => None,
    });
    let (before, after) = padding.unwrap_or_default();
    let keeps_affix = !mistakes.contains(&Mistake::AffixMissing);
    let prefix = if scheme == Scheme::Tc3 && keeps_affix { "TC3" } else { "" };
    let has_ampersand =
        if scheme == Scheme::Rpc { keeps_affix } else { mistakes.contains(&Mistake::Ampersand) };
    let suffix = if has_ampersand { "&" } else { "" };
    [prefix, before, secret, after, suffix].map(str::as_bytes)
}

fn sha256_mac(key: Key<Sha256>, text: &str) -> String {
    ascii(&hex::<64>(&key.into_mac_of(text.as_bytes())))
}

fn ascii(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
