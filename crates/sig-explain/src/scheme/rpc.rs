//! RPC: a signed query.

use sig_core::Vendor;
use sig_core::scheme::UnixTime;

use super::{Scheme, SignatureForm, Spelling, alibaba, macs};
use crate::Cause;
use crate::client::{Client, Order, Pass, joined};
use crate::message::{Message, decoded, read_params};
use crate::mistakes::{Edits, Mistake, Quirk};
use crate::reply::{Echo, after};
use crate::request::{SignedRequest, Span};

pub static RPC: Scheme = Scheme {
    name: sig_rpc::SCHEME,
    vendor: Vendor::Alibaba,
    verifier: |_| Box::new(sig_rpc::Verifier::new()),
    read,
    reads_form: true,
    header_prefix: "x-acs-",
    filled: &[
        "AccessKeyId",
        "SecurityToken",
        "Signature",
        "SignatureMethod",
        "SignatureNonce",
        "SignatureVersion",
        "TimeStamp",
        "Timestamp",
    ],
    unsigned: |_| Cause::Malformed,
    span: |request| Span {
        start: UnixTime::parse_iso_with_fraction(request.timestamp.as_bytes()),
        end: None,
    },
    window: 900,
    text,
    path: Spelling::AsSent,
    path_is_form: false,
    params: Spelling::Escaped,
    headers: Spelling::Plain,
    signs_content_type: false,
    escapes_twice: true,
    hashing: None,
    sign,
    signature: SignatureForm::Base64,
    signs_in_query: |_| true,
    codes: alibaba::CODES,
    marks: &["faccesskeyidd", "dsignaturemethoddhmac"],
    echo,
    parse,
    line_headers: &[],
    mistakes,
    flaw: |_| None,
    usual: &[Cause::KeySuffix, Cause::SignatureUnescaped, Cause::WrongMethod],
    send_flags: |_, _| Vec::new(),
};

const NO_AMPERSAND: Quirk = Quirk(Cause::KeySuffix, "the key is the secret without the & after it");
const BARE_ROOT: Quirk = Quirk(Cause::ValueNotEncoded, "/ is left unescaped in the string to sign");
const BARE_AMPERSANDS: Quirk =
    Quirk(Cause::ValueNotEncoded, "& is left unescaped in the string to sign");
const ONE_PASS: Quirk =
    Quirk(Cause::ValueNotEncoded, "the canonical query is not encoded a second time");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let mut request = SignedRequest::from_message(&RPC, message);
    // What the query has too counts once.
    let form = message.form.as_ref()?.iter();
    let in_query: std::collections::HashSet<_> =
        message.params.iter().map(|param| (&param.name, &param.value)).collect();
    request
        .params
        .extend(form.filter(|param| !in_query.contains(&(&param.name, &param.value))).cloned());
    request.sent_path = Some(std::mem::replace(&mut request.path, "/".to_owned()));
    request.signature = request.param("Signature")?;
    request.params.retain(|param| param.name != "Signature");
    request.param("AccessKeyId")?;
    Some(with_common(request))
}

fn with_common(request: SignedRequest) -> SignedRequest {
    SignedRequest {
        key_id: request.param("AccessKeyId").unwrap_or_default(),
        token: request.param("SecurityToken"),
        timestamp: request.param("Timestamp").or(request.param("TimeStamp")).unwrap_or_default(),
        ..request
    }
}

fn text(client: &Client<'_>) -> String {
    let request = &client.request;
    let root = if client.has(BARE_ROOT) {
        "/".to_owned()
    } else {
        client.escape(&request.path, Pass::Root)
    };
    let mut query = joined(&client.params(Order::Bytes));
    if !client.has(ONE_PASS) {
        query = client.escape(&query, Pass::Second);
    }
    if client.has(BARE_AMPERSANDS) {
        query = query.replace("%26", "&");
    }
    format!("{}&{root}&{query}", request.method)
}

fn sign(client: &Client<'_>, secret: &str, text: &[u8]) -> String {
    let suffix = if client.has(NO_AMPERSAND) { "" } else { "&" };
    macs::hmac_sha1_base64(&format!("{secret}{suffix}"), text)
}

fn echo(reading: &str) -> Option<Echo> {
    let rest = after(reading, "string to sign is:")?.trim_start();
    rest.trim_start_matches(|c: char| c.is_ascii_uppercase()).strip_prefix('&')?;
    let echo = Echo::up_to_close(rest);
    // The string has no character that could be taken for the text around it.
    let end = echo.text.find(|c: char| c.is_whitespace() || ",)]}'\"\\".contains(c));
    let end = end.unwrap_or(echo.text.len());
    let ends_a_sentence = echo.text[..end].ends_with('.') && !echo.text[..end].ends_with("..");
    let echo = echo.ending_at(end - usize::from(ends_a_sentence));
    // Few names sort after Version, which every call has.
    let version =
        echo.text.rsplit_once("%26Version%3D").and_then(|(_, rest)| rest.split('%').next());
    let looks_whole = version.is_some_and(|version| version.len() == "2014-05-26".len());
    Some(echo.whole_if(looks_whole))
}

fn parse(text: &str) -> Option<SignedRequest> {
    let (method, rest) = text.split_once('&')?;
    let (root, query) = rest.split_once('&')?;
    let params = read_params(decoded(query).as_bytes())?;
    let is_method = !method.is_empty() && method.bytes().all(|byte| byte.is_ascii_alphabetic());
    let request = SignedRequest { params, ..SignedRequest::new(&RPC, method, &decoded(root)) };
    is_method.then(|| with_common(request))
}

fn mistakes(edits: &Edits<'_>) -> Vec<Mistake> {
    let mut all =
        Vec::from([NO_AMPERSAND, BARE_ROOT, BARE_AMPERSANDS, ONE_PASS].map(Mistake::from));
    let is_of_the_action =
        |name: &str| !RPC.fills(name) && !["Action", "Format", "Version"].contains(&name);
    if edits.request.params.iter().filter(|param| is_of_the_action(&param.name)).count() > 1 {
        all.extend(
            edits.without_params("the action's own parameters", |param| {
                is_of_the_action(&param.name)
            }),
        );
    }
    let dropped = [
        ("Signature", ""),
        ("SecurityToken", ""),
        ("SignatureType", ""),
        ("RegionId", ""),
        ("RegionId", "cn-hangzhou"),
        ("Format", "JSON"),
        ("Format", "XML"),
    ];
    let absent = dropped.into_iter().filter(|(name, _)| edits.request.param(name).is_none());
    all.extend(absent.map(|(name, value)| edits.param(Cause::ParamDropped, name, value).rare()));
    all
}
