//! TC3: `TC3-HMAC-SHA256`. Its servers echo nothing.

use sig_core::scheme::UnixTime;
use sig_core::{Body, Vendor};

use super::macs::{self, HEX_KEYS};
use super::six_parts::{self, authorization};
use super::tencent::REGIONS;
use super::{Flags, Hashing, Scheme, SignatureForm, Spelling};
use crate::Cause;
use crate::client::{Client, Order, joined};
use crate::mask::is_masked;
use crate::message::Message;
use crate::mistakes::{Edits, Mistake, Quirk, is_unreserved};
use crate::reply::{Codes, Complaint};
use crate::request::{SignedRequest, Span};

pub static TC3: Scheme = Scheme {
    name: sig_tc3::SCHEME,
    vendor: Vendor::Tencent,
    verifier: |_| Box::new(sig_tc3::Verifier::new()),
    read,
    reads_form: false,
    header_prefix: "x-tc-",
    filled: &[TIMESTAMP, TOKEN],
    unsigned: |_| Cause::Malformed,
    span,
    window: 300,
    text,
    path: Spelling::AsSent,
    path_is_form: false,
    params: Spelling::AsSent,
    headers: Spelling::Plain,
    signs_content_type: false,
    escapes_twice: false,
    hashing: Some(Hashing { hash: macs::sha256_hex, string_to_sign }),
    sign,
    signature: SignatureForm::Hex(64),
    signs_in_query: |_| false,
    codes: CODES,
    marks: &["tencentcloudsdk"],
    echo: |_| None,
    parse: |text| six_parts::parse(&TC3, text),
    line_headers: &[],
    mistakes,
    flaw,
    usual: &[Cause::BodyMismatch, Cause::HeaderAdded, Cause::ValueNotLowerCased, Cause::WrongHost],
    send_flags,
};

const ALGORITHM: &str = "TC3-HMAC-SHA256";
const DOMAIN: &str = ".tencentcloudapi.com";
const TIMESTAMP: &str = "x-tc-timestamp";
const TOKEN: &str = "x-tc-token";

const CODES: Codes = &[
    (Complaint::Mismatch, &["authfailuresignaturefailure", "checkyoursignatureiscorrect"]),
    (
        Complaint::Names(Cause::Malformed, "The server cannot read the Authorization header."),
        &["authfailureinvalidauthorization"],
    ),
    (Complaint::Token, &["authfailuretokenfailure", "TokenFailure"]),
    (Complaint::Time, &["authfailuresignatureexpire", "SignatureExpire"]),
    (Complaint::UnknownKey, &["secretidnotfound", "secretidisnotfound", "InvalidSecretId"]),
];

const NO_PREFIX: Quirk = Quirk(Cause::KeySuffix, "the key is the secret without TC3 before it");
const CASE_KEPT: Quirk = Quirk(Cause::ValueNotLowerCased, "the headers' values keep their case");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let credential = authorization(message, "Credential")?;
    let (key_id, scope) = credential.split_once('/')?;
    let unsigned = message.header("x-tc-content-sha256").filter(|hash| hash == "UNSIGNED-PAYLOAD");
    let hashed = unsigned.as_ref().map_or(message.body, Body::from);
    let target = match message.method.as_str() {
        "POST" => SignedRequest::new(&TC3, "POST", "/"),
        _ => SignedRequest { path: "/".to_owned(), ..SignedRequest::from_message(&TC3, message) },
    };
    Some(SignedRequest {
        key_id: key_id.to_owned(),
        signature: authorization(message, "Signature")?,
        token: message.header(TOKEN),
        timestamp: message.header(TIMESTAMP).unwrap_or_default(),
        scope: scope.to_owned(),
        sent_path: Some(message.path.clone()),
        region: message.header("x-tc-region"),
        body_hash: six_parts::body_hash(hashed),
        ..target.with_listed(message, authorization(message, "SignedHeaders")?)
    })
}

/// A scope with another day, as a local date gives, leaves the time in doubt.
fn span(request: &SignedRequest) -> Span {
    let is_in_scope = |time: &UnixTime| request.scope.get(..10) == time.to_string().get(..10);
    let start = UnixTime::parse_seconds(request.timestamp.as_bytes()).filter(is_in_scope);
    Span { start, end: None }
}

fn text(client: &Client<'_>) -> String {
    let request = &client.request;
    let query = match client.rebuilds_query() {
        true => joined(&client.params(Order::Unsorted)),
        false => request.query.clone(),
    };
    let mut headers = client.headers(Order::Bytes);
    if !client.has(CASE_KEPT) {
        headers.iter_mut().for_each(|(_, value)| value.make_ascii_lowercase());
    }
    six_parts::text(client, &request.path, &query, &headers, &six_parts::names(client, &headers))
}

fn string_to_sign(SignedRequest { timestamp, scope, .. }: &SignedRequest, hash: &str) -> String {
    format!("{ALGORITHM}\n{timestamp}\n{scope}\n{hash}")
}

fn sign(client: &Client<'_>, secret: &str, string_to_sign: &[u8]) -> String {
    let prefix = if client.has(NO_PREFIX) { "" } else { "TC3" };
    macs::chained_hmac_sha256(client, &format!("{prefix}{secret}"), string_to_sign)
}

fn mistakes(edits: &Edits<'_>) -> Vec<Mistake> {
    let quirks = [NO_PREFIX, HEX_KEYS, CASE_KEPT].into_iter().chain(six_parts::QUIRKS);
    let mut all: Vec<_> = quirks.map(Mistake::from).collect();
    let (request, service) = (edits.request, service(edits.request));
    all.push(edits.header("host", Some(&format!("{service:.60}{DOMAIN}"))));

    let regional = REGIONS.map(|region| format!("{service:.60}.{region}{DOMAIN}"));
    all.extend(regional.map(|host| edits.header("host", Some(&host)).rare()));

    // A POST signs no query, and so a client that takes its GET for one leaves that out.
    let mut as_post = edits.method("POST");
    as_post
        .effects
        .extend(edits.without_params("", |_| true).into_iter().flat_map(|all| all.effects));
    all.push(as_post);

    // The vendor's examples are all for cvm.
    for other in ["cvm".to_owned()].into_iter().chain(hosts_service(request)) {
        let scope = request.scope.replacen(&format!("/{service}/"), &format!("/{other}/"), 1);
        let (other, named) = (edits.screen.quote(&other), edits.screen.quote(service));
        let condition = format!("the service is signed as {other}; the credential names {named}");
        all.extend(edits.scopes(Cause::WrongService, &condition, scope));
    }
    all
}

fn flaw(request: &SignedRequest) -> Option<(Cause, String)> {
    let (named, wanted) = (service(request), hosts_service(request)?);
    let is_plain = |name: &str| name.len() < 40 && is_unreserved(name) && !is_masked(name);
    let evidence =
        format!("The credential names the service {named:?}, and the host is that of {wanted:?}.");
    (named != wanted && is_plain(named) && is_plain(&wanted))
        .then_some((Cause::WrongService, evidence))
}

/// The signer takes the service from the host, which only the vendor's own tell.
fn send_flags(request: &SignedRequest, _: &str) -> Flags {
    let named = hosts_service(request).is_none().then(|| service(request).to_owned());
    named.into_iter().map(|service| ("--service", service)).collect()
}

fn service(request: &SignedRequest) -> &str {
    request.scope.split('/').nth(1).unwrap_or_default()
}

/// Only the vendor's own hosts tell.
fn hosts_service(request: &SignedRequest) -> Option<String> {
    let host = request.header("host")?.to_ascii_lowercase();
    Some(host.trim_end_matches(":443").strip_suffix(DOMAIN)?.split('.').next()?.to_owned())
}
