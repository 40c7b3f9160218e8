//! COS: `q-sign-algorithm=sha1`.

use std::collections::HashMap;

use sig_core::Vendor;
use sig_core::scheme::UnixTime;

use super::tencent::REGIONS;
use super::{Hashing, Scheme, SignatureForm, Spelling, listed, macs};
use crate::Cause;
use crate::client::{Client, Order, escaped_path, joined};
use crate::difference::Label;
use crate::message::{Field, Message, decoded, read_params};
use crate::mistakes::{Edits, Mistake, Quirk};
use crate::reply::{Codes, Complaint, Echo, after, leading_hash};
use crate::request::{SignedRequest, Span};

pub static COS: Scheme = Scheme {
    name: sig_cos::SCHEME,
    vendor: Vendor::Tencent,
    verifier: |_| Box::new(sig_cos::Verifier::new()),
    read,
    reads_form: false,
    header_prefix: "x-cos-",
    filled: &[
        "q-ak",
        "q-header-list",
        "q-key-time",
        "q-sign-algorithm",
        "q-sign-time",
        "q-signature",
        "q-url-param-list",
        "sign",
        TOKENS[0],
        TOKENS[1],
    ],
    unsigned: |_| Cause::StrictMode,
    span,
    window: 900,
    text,
    path: Spelling::Plain,
    path_is_form: true,
    params: Spelling::Escaped,
    headers: Spelling::Escaped,
    signs_content_type: false,
    escapes_twice: false,
    hashing: Some(Hashing {
        hash: macs::sha1_hex,
        string_to_sign: |request, hash| format!("sha1\n{}\n{hash}\n", request.timestamp),
    }),
    sign,
    signature: SignatureForm::Hex(40),
    signs_in_query: |request| request.presigned,
    codes: CODES,
    marks: &["FormatString", "myqcloudcom"],
    echo,
    parse,
    line_headers: &[],
    mistakes,
    flaw: |_| None,
    usual: &[Cause::RawSignKey, Cause::HeaderAdded, Cause::WrongPath],
    send_flags: |_, _| Vec::new(),
};

const TOKENS: [&str; 2] = ["x-cos-security-token", "x-ci-security-token"];

const CODES: Codes = &[
    (Complaint::Mismatch, &["signatureyouspecifiedisinvalid"]),
    (
        Complaint::Names(
            Cause::StrictMode,
            "The server is in strict mode, and wants more of the request signed.",
        ),
        &["strictsignaturemissing"],
    ),
    (Complaint::Echo, &["stringtosignformatstring"]),
];

const RAW_SIGN_KEY: Quirk = Quirk(Cause::RawSignKey, "the SignKey is used as 20 raw bytes");
const UPPER_CASE_METHOD: Quirk = Quirk(Cause::WrongMethod, "the method is signed in upper case");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let in_header = message.header("authorization").filter(|value| value.starts_with("q-"));
    let presigned = in_header.is_none();
    let whole = in_header.or(message.param("sign").filter(|value| value.contains("q-signature")));
    let field =
        |name| whole.as_ref().map_or_else(|| message.param(name), |all| listed(all, '&', name));

    let mut request = SignedRequest::new(&COS, &message.method, &message.path)
        .with_listed(message, decoded(&field("q-header-list")?));
    let mut sent: HashMap<_, _> =
        message.params.iter().map(|param| (param.name.to_ascii_lowercase(), Some(param))).collect();
    for name in field("q-url-param-list")?.split(';').filter(|name| !name.is_empty()).map(decoded) {
        match sent.get_mut(&name.to_ascii_lowercase()) {
            Some(param) => request.params.extend(param.take().cloned()),
            None => request.absent.push(Label::Param(name)),
        }
    }
    // One SDK appends the token to a URL unescaped.
    let token =
        |name| message.header(name).or_else(|| Some(message.param(name)?.replace(' ', "+")));
    Some(SignedRequest {
        headers: with_repeats(message, &request),
        key_id: field("q-ak")?,
        signature: field("q-signature")?,
        token: TOKENS.into_iter().find_map(token),
        timestamp: field("q-sign-time")?,
        scope: field("q-key-time")?,
        presigned,
        ..request
    })
}

/// A repeated header is listed once and joined, or else listed once for each value.
fn with_repeats(message: &Message<'_>, request: &SignedRequest) -> Vec<Field> {
    let each_value = |header: Field| {
        let is_split = request.listed.split(';').filter(|name| *name == header.name).count() > 1;
        let values = message.values(&header.name).into_iter();
        if is_split {
            values.map(|value| Field::plain(&header.name, value)).collect()
        } else {
            vec![header]
        }
    };
    request.headers.iter().cloned().flat_map(each_value).collect()
}

fn span(request: &SignedRequest) -> Span {
    let read = |span: &str| {
        let (start, end) = span.split_once(';')?;
        UnixTime::parse_seconds(start.as_bytes()).zip(UnixTime::parse_seconds(end.as_bytes()))
    };
    let spans = read(&request.timestamp).zip(read(&request.scope));
    spans.map_or_else(Span::default, |((start, end), (_, key_end))| Span {
        start: Some(start),
        end: Some(end.min(key_end)),
    })
}

fn text(client: &Client<'_>) -> String {
    let pairs = |mut pairs: Vec<(String, String)>| {
        pairs.iter_mut().for_each(|(name, _)| name.make_ascii_lowercase());
        joined(&pairs)
    };
    let method = &client.request.method;
    format!(
        "{}\n{}\n{}\n{}\n",
        if client.has(UPPER_CASE_METHOD) { method.clone() } else { method.to_lowercase() },
        client.path(),
        pairs(client.params(Order::EncodedCaseBlind)),
        pairs(client.headers(Order::EncodedCaseBlind)),
    )
}

fn sign(client: &Client<'_>, secret: &str, string_to_sign: &[u8]) -> String {
    let raw = macs::hmac_sha1(secret.as_bytes(), client.key_scope().as_bytes());
    let digits = macs::hex_40(&raw);
    let sign_key = if client.has(RAW_SIGN_KEY) { &raw } else { digits.as_bytes() };
    macs::hex_40(&macs::hmac_sha1(sign_key, string_to_sign))
}

fn echo(reading: &str) -> Option<Echo> {
    let is_time = |time: &str| time.len() == 10 && time.bytes().all(|byte| byte.is_ascii_digit());
    let is_span = |text: &&str| text.split_once(';').is_some_and(|(a, b)| is_time(a) && is_time(b));
    let string_to_sign = after(reading, "StringToSign").and_then(|rest| after(rest, "sha1"));
    let mut lines = string_to_sign.unwrap_or_default().split_whitespace();
    let text = after(reading, "FormatString").unwrap_or_default();
    let echo = Echo {
        timestamp: lines.next().filter(is_span).map(str::to_owned),
        hash: lines.next().and_then(|line| leading_hash(line, 40)),
        ..Echo::up_to_close(text.trim_start_matches(|c: char| !c.is_ascii_alphabetic()))
    };
    (echo.hash.is_some() || !echo.text.is_empty()).then_some(echo)
}

fn parse(text: &str) -> Option<SignedRequest> {
    let (method, rest) = text.strip_suffix('\n')?.split_once('\n')?;
    let (rest, headers) = rest.rsplit_once('\n')?;
    let (path, params) = rest.rsplit_once('\n')?;
    let request = SignedRequest {
        params: read_params(params.as_bytes())?,
        headers: read_params(headers.as_bytes())?,
        ..SignedRequest::new(&COS, &method.to_uppercase(), &escaped_path(path))
    };
    let token = TOKENS.into_iter().find_map(|name| request.header(name).or(request.param(name)));
    Some(SignedRequest { token, ..request })
}

fn mistakes(edits: &Edits<'_>) -> Vec<Mistake> {
    let mut all = Vec::from([RAW_SIGN_KEY, UPPER_CASE_METHOD].map(Mistake::from));
    // People sign for the bucket's own host, and send to that of a CDN or another region.
    let host = edits.request.header("host").unwrap_or_default();
    if let Some((bucket, _)) = host.split_once('.').filter(|_| host.len() < 256) {
        let hosts = REGIONS
            .into_iter()
            .chain(["accelerate"])
            .map(|region| format!("{bucket}.cos.{region}.myqcloud.com"));
        all.extend(hosts.map(|host| edits.header("host", Some(&host)).rare()));
    }
    all
}
