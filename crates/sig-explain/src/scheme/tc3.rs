//! TC3: `TC3-HMAC-SHA256`. Its servers echo nothing.

use sig_core::Body;
use sig_core::scheme::UnixTime;

use super::macs::{self, HEX_KEYS};
use super::six_parts::{self, authorization};
use super::{Scheme, SignatureForm, Spelling};
use crate::Cause;
use crate::client::{Client, Order, joined};
use crate::message::Message;
use crate::mistakes::{Mistake, Quirk};
use crate::request::{SignedRequest, Span};

pub static TC3: Scheme = Scheme {
    name: sig_tc3::SCHEME,
    verifier: || Box::new(sig_tc3::Verifier::new()),
    read,
    filled: &[TIMESTAMP, TOKEN],
    unsigned: |_| Cause::Malformed,
    span,
    window: 300,
    text,
    path: Spelling::AsSent,
    params: Spelling::AsSent,
    headers: Spelling::Plain,
    escapes_twice: false,
    hash: Some(macs::sha256_hex),
    sign,
    signature: SignatureForm::Hex(64),
    signs_in_query: |_| false,
    echo: |_| None,
    parse: |text| six_parts::parse(&TC3, text),
    line_headers: &[],
    mistakes: |_| [NO_PREFIX, HEX_KEYS, CASE_KEPT].map(Mistake::from).into(),
};

const ALGORITHM: &str = "TC3-HMAC-SHA256";
const TIMESTAMP: &str = "x-tc-timestamp";
const TOKEN: &str = "x-tc-token";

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
        headers: message.listed_headers(&authorization(message, "SignedHeaders")?),
        key_id: key_id.to_owned(),
        signature: authorization(message, "Signature")?,
        token: message.header(TOKEN),
        timestamp: message.header(TIMESTAMP).unwrap_or_default(),
        scope: scope.to_owned(),
        body_hash: six_parts::body_hash(hashed),
        ..target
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
    six_parts::text(request, &request.path, &query, &headers)
}

fn sign(client: &Client<'_>, secret: &str, text: &[u8]) -> String {
    let SignedRequest { timestamp, scope, .. } = &*client.request;
    let prefix = if client.has(NO_PREFIX) { "" } else { "TC3" };
    let string_to_sign = format!("{ALGORITHM}\n{timestamp}\n{scope}\n{}", macs::sha256_hex(text));
    macs::chained_hmac_sha256(client, &format!("{prefix}{secret}"), &string_to_sign)
}
