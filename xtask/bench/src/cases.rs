use std::hint::black_box;
use std::time::Duration;

use sig_core::http::{Method, Request};
use sig_core::{Body, Options, Sign, Steps, Verify};
use sig_testkit::examples::{self, CREATE_USER, Example};
use sig_testkit::reference::encode;
use sig_testkit::{NOW, at, credentials, fixed, request};

use crate::Work;
use crate::floors::{Keyed, floor};
use crate::peers::{self, Peer};

pub struct Case {
    pub name: String,
    pub ours: Work,
    pub floor: Work,
    pub peer: Option<Peer>,
}

pub fn all() -> Vec<Case> {
    let rpc = || sig_rpc::Signer::new(credentials());
    let mut cases = vec![create_user()];
    cases.extend(scheme("rpc", examples::rpc, rpc(), sig_rpc::Verifier::new(), |_| None));
    let (acs, cos) = (sig_acs::Signer::new(credentials()), sig_cos::Signer::new(credentials()));
    cases.extend(scheme("acs", examples::acs, acs, sig_acs::Verifier::new(), |ours| {
        Some(peers::acs(ours))
    }));
    cases.extend(scheme("cos", examples::cos, cos, sig_cos::Verifier::new(), |_| {
        Some(peers::cos())
    }));
    let (acs3, tc3) = (sig_acs3::Signer::new(credentials()), sig_tc3::Signer::new(credentials()));
    cases.extend(scheme("acs3", examples::acs3, acs3, sig_acs3::Verifier::new(), |_| None));
    cases.extend(scheme("tc3", examples::tc3, tc3, sig_tc3::Verifier::new(), |ours| {
        Some(peers::tc3(ours))
    }));
    cases.extend([sms(), presign()]);
    cases.extend([10, 100, 1_000, 10_000].into_iter().flat_map(form));
    cases
}

/// Signing with the time and nonce given, signing as users call it, and verifying.
fn scheme(
    name: &'static str,
    example: fn() -> Example,
    signer: impl Sign + Clone + 'static,
    verifier: impl Verify + 'static,
    peer: fn(&str) -> Option<Peer>,
) -> [Case; 3] {
    let Example { parts, body: bytes, time } = example();
    // The MD5 of a body is no part of the SHA-1 floors, so it stays out of our side too.
    let body = if matches!(name, "acs" | "cos") { Body::Streamed } else { Body::Bytes(bytes) };
    let options = Options::new().time(at(time));
    let mut signed = Request::from_parts(parts, body);
    let steps = signer.sign_with_steps(&mut signed, &options).unwrap();
    let case = |what, ours, keyed, peer| Case {
        name: format!("{name}-{what}"),
        ours,
        floor: floor(name, &steps, bytes, keyed),
        peer,
    };

    let live_signer = signer.clone();
    let sign = Work::on(
        move || example().parts,
        move |parts| signer.sign_parts(parts, body, &options).unwrap(),
    );
    let live =
        Work::on(move || bare(example(), body), move |request| live_signer.sign(request).unwrap());
    let (parts, key) = (signed.into_parts().0, credentials());
    let verify = Work::new(move || {
        verifier.read(black_box(&parts), body).unwrap().verify(&key, at(time)).unwrap()
    });
    [
        case("sign", sign, Keyed::Once, peer(steps.get("signature").unwrap())),
        case("sign-live", live, Keyed::Once, None),
        case("verify", verify, Keyed::PerCall, None),
    ]
}

/// The example without the time, nonce and constants that a signer fills in.
fn bare(mut example: Example, body: Body<'static>) -> Request<Body<'static>> {
    let is_cos = example.parts.method == Method::PUT;
    example.parts.headers.retain(|name, _| {
        is_cos
            || !["date", "timestamp", "signature", "sha256"]
                .iter()
                .any(|filled| name.as_str().contains(filled))
    });
    if example.parts.uri.path() == "/ram" {
        let url = "https://api.unicloud.com/ram?UserName=test&Format=JSON&Version=2015-05-01&Action=CreateUser";
        example.parts.uri = url.parse().unwrap();
    }
    Request::from_parts(example.parts, body)
}

fn pairs_case<T: AsRef<str> + 'static>(
    name: &str,
    method: Method,
    pairs: Vec<(T, T)>,
) -> (Case, Steps, String) {
    let signer = sig_rpc::Signer::new(credentials());
    let form: Vec<_> = pairs
        .iter()
        .map(|(name, value)| format!("{}={}", name.as_ref(), encode(value.as_ref())))
        .collect();
    let mut whole = match method {
        Method::GET => request("GET", &format!("/?{}", form.join("&")), &[], ""),
        _ => request("POST", "/", &[FORM], &form.join("&")),
    };
    let steps = signer.sign_with_steps(&mut whole, &fixed()).unwrap();
    let options = fixed();
    let sign = move || signer.sign_params_with(&method, black_box(&pairs), &options).unwrap();
    let query = sign();
    assert!(query.ends_with(&encode(steps.get("signature").unwrap())));
    (
        Case {
            name: name.to_owned(),
            ours: Work::new(sign),
            floor: floor("rpc", &steps, b"", Keyed::Once),
            peer: None,
        },
        steps,
        query,
    )
}

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";

fn create_user() -> Case {
    let (case, steps, _) = pairs_case("rpc-sign-pairs", Method::GET, CREATE_USER.to_vec());
    Case { peer: Some(peers::rpc(steps.get("signature").unwrap())), ..case }
}

fn sms() -> Case {
    let pairs = vec![
        ("Action", "SendSms"),
        ("Version", "2017-05-25"),
        ("PhoneNumbers", "13800000000"),
        ("SignName", "阿里云短信测试专用"),
        ("TemplateCode", "SMS_154950909"),
        (
            "TemplateParam",
            r#"{"name":"张三","text":"您的订单已经发货，预计明天下午送达，请保持电话畅通。"}"#,
        ),
    ];
    pairs_case("rpc-sign-sms", Method::GET, pairs).0
}

/// A form that has `count` parameters once it is signed, given in no useful order.
fn form(count: usize) -> [Case; 2] {
    let pair = |index: usize| (format!("Id.{}", index * 7919 % 10_007), format!("i-{index:08x}"));
    let (sign, steps, form) =
        pairs_case(&format!("rpc-sign-form-{count}"), Method::POST, (6..count).map(pair).collect());
    let (parts, body) = request("POST", "/", &[FORM], &form).into_parts();
    let (verifier, key) = (sig_rpc::Verifier::new(), credentials());
    let ours = Work::new(move || {
        verifier.read(&parts, Body::Bytes(black_box(&body))).unwrap().verify(&key, at(NOW)).unwrap()
    });
    [
        sign,
        Case {
            name: format!("rpc-verify-form-{count}"),
            ours,
            floor: floor("rpc", &steps, b"", Keyed::PerCall),
            peer: None,
        },
    ]
}

fn presign() -> Case {
    let (signer, lifetime) = (sig_cos::Signer::new(credentials()), Duration::from_secs(600));
    let download = request(
        "GET",
        "https://demo-1250000000.cos.ap-guangzhou.myqcloud.com/docs/report.pdf",
        &[],
        "",
    );
    let steps =
        signer.clone().lifetime(lifetime).sign_with_steps(&mut download.clone(), &fixed()).unwrap();
    let presign = move || signer.presign_with(black_box(&download), lifetime, &fixed()).unwrap();
    assert!(presign().ends_with(steps.get("signature").unwrap()));
    Case {
        name: "cos-presign".to_owned(),
        ours: Work::new(presign),
        floor: floor("cos", &steps, b"", Keyed::Once),
        peer: None,
    }
}
