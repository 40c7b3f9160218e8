//! What a user would pick instead. Each is checked to give our signature.

use std::collections::BTreeMap;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use base64::Engine;
use hmac::{Hmac, KeyInit, Mac};
use reqsign_core::SignRequest;
use sig_core::http::request::Parts;
use sig_core::{Body, Options, Sign};
use sig_testkit::{credentials, examples, reference};
use tencentcloud_sign_sdk::{Tc3Signer, sha256_hex};

use crate::Work;

pub type Peer = (&'static str, Work);

/// It gets its map ready-made, and stops at the bare signature.
pub fn rpc(signature: &str) -> Peer {
    let params = BTreeMap::from(
        examples::CREATE_USER.map(|(name, value)| (name.to_owned(), value.to_owned())),
    );
    let sign = move || alibabacloud::signing::calculate_signature(&params, "testsecret");
    assert_eq!(sign(), signature);
    ("alibabacloud 0.1.1", Work::new(sign))
}

/// No crate exposes an ACS signer, so this is the one that people write.
pub fn acs(signature: &str) -> Peer {
    fn sign(parts: &mut Parts) {
        let header = |name| parts.headers.get(name).map_or("", |value| value.to_str().unwrap());
        let acs_headers =
            parts.headers.iter().filter(|(name, _)| name.as_str().starts_with("x-acs-"));
        let acs_headers: BTreeMap<String, String> = acs_headers
            .map(|(name, value)| {
                (name.to_string(), value.to_str().unwrap().replace(['\t', '\r', '\n', '\x0C'], " "))
            })
            .collect();
        let lines: String =
            acs_headers.iter().map(|(name, value)| format!("{name}:{}\n", value.trim())).collect();
        let params: BTreeMap<_, _> =
            reference::Message::read_params(parts.uri.query().unwrap()).into_iter().collect();
        let query: Vec<_> = params.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let [accept, md5, kind, date] =
            ["accept", "content-md5", "content-type", "date"].map(header);
        let (method, path) = (&parts.method, parts.uri.path());
        let text =
            format!("{method}\n{accept}\n{md5}\n{kind}\n{date}\n{lines}{path}?{}", query.join("&"));
        let mac = Hmac::<sha1::Sha1>::new_from_slice(b"testsecret").unwrap().chain_update(text);
        let signature =
            base64::engine::general_purpose::STANDARD.encode(mac.finalize().into_bytes());
        parts.headers.insert("authorization", format!("acs testid:{signature}").parse().unwrap());
    }
    let mut parts = examples::acs().parts;
    sign(&mut parts);
    assert_eq!(parts.headers["authorization"], format!("acs testid:{signature}"));
    ("BTreeMap and format!", Work::on(|| examples::acs().parts, sign))
}

/// It takes no time from its caller, so we sign with its KeyTime to compare.
pub fn cos() -> Peer {
    let (signer, context) =
        (reqsign_tencent_cos::RequestSigner::new(), reqsign_core::Context::new());
    let key = reqsign_tencent_cos::Credential {
        secret_id: "testid".into(),
        secret_key: "testsecret".into(),
        ..Default::default()
    };
    let sign = move |parts: &mut Parts| {
        let signing = pin!(signer.sign_request(&context, parts, Some(&key), None));
        assert!(matches!(
            signing.poll(&mut Context::from_waker(Waker::noop())),
            Poll::Ready(Ok(()))
        ));
    };
    let (mut theirs, mut ours) = (examples::cos().parts, examples::cos().parts);
    sign(&mut theirs);
    let authorization = theirs.headers["authorization"].to_str().unwrap();
    let key_time = reference::between(authorization, "q-key-time=", '&').parse().unwrap();
    let signer = sig_cos::Signer::new(credentials()).key_time(key_time).unwrap();
    signer.sign_parts(&mut ours, Body::Streamed, &Options::new()).unwrap();
    assert_eq!(ours.headers["authorization"], authorization);
    ("reqsign-tencent-cos 3.1", Work::on(|| examples::cos().parts, sign))
}

/// It builds no canonical headers, so it gets them ready-made.
pub fn tc3(signature: &str) -> Peer {
    let example = examples::tc3();
    let (body, time) = (str::from_utf8(example.body).unwrap(), example.time.cast_signed());
    let signer = Tc3Signer::new("testid".into(), "testsecret".into(), "cvm".into(), false);
    let sign = move || {
        let headers =
            "content-type:application/json; charset=utf-8\nhost:cvm.tencentcloudapi.com\n";
        let signed =
            signer.sign("POST", "/", "", headers, "content-type;host", &sha256_hex(body), time);
        signer.create_authorization_header(&signed, "content-type;host")
    };
    assert!(sign().ends_with(signature));
    ("tencentcloud-sign-sdk 0.1.0", Work::new(sign))
}
