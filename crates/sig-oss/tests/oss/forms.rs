use base64::Engine;
use serde_json::{Value, json};
use sig_oss::{Addressing, Credentials, PostForm, PostPolicy, Signer, v1};
use sig_testkit::{NOW, at, credentials, fixed};

use crate::{DAY, MINUTE, temporary};

const CREDENTIAL: &str = "testid/20310304/cn-hangzhou/oss/aliyun_v4_request";

fn signer(key: Credentials) -> Signer {
    Signer::new(key).addressing(Addressing::new().region("cn-hangzhou"))
}

fn policy() -> PostPolicy {
    PostPolicy::new().equals("bucket", "demo").starts_with("key", "\"月\\\n").content_length(1..=9)
}

fn policy_of(form: &PostForm) -> Value {
    let json = base64::engine::general_purpose::STANDARD.decode(form.get("policy").unwrap());
    serde_json::from_slice(&json.unwrap()).unwrap()
}

#[test]
fn a_v4_form_repeats_its_fields_as_conditions() {
    let form = signer(temporary()).sign_policy_with(&policy(), MINUTE, &fixed()).unwrap();
    let conditions = json!([
        {"bucket": "demo"},
        ["starts-with", "$key", "\"月\\\n"],
        ["content-length-range", 1, 9],
        {"x-oss-signature-version": "OSS4-HMAC-SHA256"},
        {"x-oss-credential": CREDENTIAL},
        {"x-oss-date": "20310304T050607Z"},
        {"x-oss-security-token": "tok+/="},
    ]);
    let expected = json!({"expiration": "2031-03-04T05:07:07.000Z", "conditions": conditions});
    assert_eq!(policy_of(&form), expected);
    for condition in &conditions.as_array().unwrap()[3..] {
        let (field, value) = condition.as_object().unwrap().iter().next().unwrap();
        assert_eq!(form.get(field), value.as_str());
    }
    assert!(!format!("{form:?}").contains("tok+"));
}

/// The signatures are those of `signPostObjectPolicyV4` and `calculatePostSignature` in ali-oss 6.23.0.
#[test]
fn forms_are_signed_as_the_vendors_sdk_signs_them() {
    let form =
        signer(credentials()).sign_policy_with(&PostPolicy::new(), MINUTE, &fixed()).unwrap();
    assert_eq!(
        form.get("x-oss-signature"),
        Some("27f6a8a7e662ecb68e84c846710a7ea8a1456e68373d4824171862144a890fff")
    );

    let old = v1::Signer::new(temporary());
    let form =
        old.sign_policy_with(&PostPolicy::new().equals("key", "a"), MINUTE, &fixed()).unwrap();
    let expected = [
        (
            "policy",
            "eyJleHBpcmF0aW9uIjoiMjAzMS0wMy0wNFQwNTowNzowNy4wMDBaIiwiY29uZGl0aW9ucyI6W3sia2V5IjoiYSJ9XX0=",
        ),
        ("OSSAccessKeyId", "testid"),
        ("Signature", "ZUNOwB15M3FS+lrG3vU4tSpJAts="),
        ("x-oss-security-token", "tok+/="),
    ];
    assert_eq!(Vec::from_iter(form.fields()), expected);
}

#[test]
fn a_v4_form_needs_a_region_and_keeps_to_the_limits() {
    let error =
        |signer: Signer, lifetime| signer.sign_policy(&policy(), lifetime).unwrap_err().to_string();
    assert!(error(Signer::new(credentials()), MINUTE).ends_with("set the region"));
    assert!(error(signer(credentials()), 8 * DAY).contains("7 days"));
    assert!(error(signer(temporary()), DAY).contains("12 hours"));
}

#[test]
fn a_policy_of_ones_own_must_hold_what_is_signed() {
    let json = format!(
        r#"{{"conditions": [{{"x-oss-signature-version": "OSS4-HMAC-SHA256"}},
            {{"x-oss-credential": "{CREDENTIAL}"}}, {{"x-oss-date": "20310304T050607Z"}}]}}"#
    );
    let sign = |key, json: &str, time| signer(key).sign_policy_json(json, at(time));
    sign(credentials(), &json, NOW).unwrap();
    sign(credentials(), &json.replace('/', "\\/"), NOW).unwrap();
    assert!(sign(credentials(), &json, NOW + 1).unwrap_err().to_string().contains("x-oss-date"));
    assert!(sign(temporary(), &json, NOW).unwrap_err().to_string().contains("security-token"));
}
