//! Only the hashing that each scheme requires, over strings that are already built.

use std::hint::black_box;

use base64::Engine;
use hmac::{EagerHash, Hmac, KeyInit, Mac};
use sha1::{Digest, Sha1};
use sha2::Sha256;
use sig_core::Steps;
use sig_testkit::reference::hex;

use crate::Work;

const SECRET: &str = "testsecret";

#[derive(Clone, Copy)]
pub enum Keyed {
    Once,
    PerCall,
}

/// The floor for the request that `steps` came from. It is checked to give the same signature.
pub fn floor(scheme: &str, steps: &Steps, body: &'static [u8], keyed: Keyed) -> Work {
    let step = |name| steps.get(name).unwrap_or_default().to_owned();
    let (string_to_sign, signature) = (step("string_to_sign"), step("signature"));
    match scheme {
        "rpc" | "acs" => {
            let key = key::<Sha1>(
                if scheme == "rpc" { format!("{SECRET}&") } else { SECRET.to_owned() },
                keyed,
            );
            let base64 = |mac: &[u8]| base64::engine::general_purpose::STANDARD.encode(mac);
            checked(signature, base64, move || mac(key(), &string_to_sign))
        }
        "cos" => {
            let (key, key_time, http_string) =
                (key::<Sha1>(SECRET.to_owned(), keyed), step("key_time"), step("http_string"));
            let sign_key = hex(&mac(key(), &key_time));
            checked(signature, hex, move || {
                black_box((mac(key(), &key_time), Sha1::digest(black_box(&http_string))));
                mac(new::<Sha1>(&sign_key), &string_to_sign)
            })
        }
        "acs3" => {
            let (key, request) =
                (key::<Sha256>(SECRET.to_owned(), keyed), step("canonical_request"));
            checked(signature, hex, move || {
                black_box(Sha256::digest(black_box(&request)));
                mac(key(), &string_to_sign)
            })
        }
        "tc3" => {
            let (root, request) =
                (key::<Sha256>(format!("TC3{SECRET}"), keyed), step("canonical_request"));
            let scope: Vec<String> = step("scope").split('/').map(str::to_owned).collect();
            checked(signature, hex, move || {
                black_box((Sha256::digest(black_box(body)), Sha256::digest(black_box(&request))));
                mac(scope.iter().fold(root(), |key, link| new(mac(key, link))), &string_to_sign)
            })
        }
        other => panic!("{other} has no floor"),
    }
}

fn checked<T: AsRef<[u8]>>(
    signature: String,
    print: fn(&[u8]) -> String,
    run: impl Fn() -> T + 'static,
) -> Work {
    assert_eq!(print(run().as_ref()), signature, "the floor disagrees");
    Work::new(run)
}

fn key<D: EagerHash + 'static>(secret: String, keyed: Keyed) -> impl Fn() -> Hmac<D> {
    let once = new::<D>(&secret);
    move || match keyed {
        Keyed::Once => once.clone(),
        Keyed::PerCall => new(&secret),
    }
}

fn new<D: EagerHash>(key: impl AsRef<[u8]>) -> Hmac<D> {
    Hmac::new_from_slice(black_box(key.as_ref())).unwrap()
}

fn mac<D: EagerHash>(key: Hmac<D>, text: &str) -> hmac::digest::Output<Hmac<D>> {
    key.chain_update(black_box(text)).finalize().into_bytes()
}
