//! OSS V4: `OSS4-HMAC-SHA256`.

use sig_core::Vendor;
use sig_core::scheme::UnixTime;

use super::macs::{self, HEX_KEYS};
use super::oss::{self, DATE, PREFIX, TOKEN};
use super::six_parts::{self, NO_BLANK_LINE, authorization};
use super::{Hashing, Scheme, SignatureForm, Spelling};
use crate::Cause;
use crate::client::{Client, Edit, Effect, Order};
use crate::mask::is_masked;
use crate::message::Message;
use crate::mistakes::{Edits, Mistake, Quirk, is_unreserved};
use crate::reply::{Echo, after, leading_hash};
use crate::request::{SignedRequest, Span};

pub static OSS4: Scheme = Scheme {
    name: sig_oss::SCHEME,
    vendor: Vendor::AlibabaOss,
    verifier: |addressing| Box::new(sig_oss::Verifier::new().addressing(addressing.clone())),
    read,
    reads_form: false,
    header_prefix: PREFIX,
    filled: &[
        ADDITIONAL,
        "x-oss-content-sha256",
        CREDENTIAL,
        DATE,
        EXPIRES,
        TOKEN,
        SIGNATURE,
        "x-oss-signature-version",
    ],
    unsigned: |_| Cause::Malformed,
    span,
    window: 900,
    text,
    path: Spelling::Escaped,
    path_is_form: true,
    params: Spelling::Escaped,
    headers: Spelling::Plain,
    signs_content_type: true,
    escapes_twice: false,
    hashing: Some(Hashing {
        hash: macs::sha256_hex,
        string_to_sign: |it, hash| format!("{ALGORITHM}\n{}\n{}\n{hash}", it.timestamp, it.scope),
    }),
    sign,
    signature: SignatureForm::Hex(64),
    signs_in_query: |request| request.presigned,
    codes: oss::CODES,
    marks: &["osshmacsha", "aliyunvrequest"],
    echo,
    parse,
    line_headers: &[],
    mistakes,
    flaw,
    usual: &[Cause::HeaderAdded, Cause::WrongBucket, Cause::WrongRegion, Cause::RawSignKey],
    send_flags: oss::send_flags,
};

const ALGORITHM: &str = "OSS4-HMAC-SHA256";
const ADDITIONAL: &str = "x-oss-additional-headers";
const CREDENTIAL: &str = "x-oss-credential";
const EXPIRES: &str = "x-oss-expires";
const SIGNATURE: &str = "x-oss-signature";
const UNSIGNED: &str = "UNSIGNED-PAYLOAD";

const NO_PREFIX: Quirk =
    Quirk(Cause::KeySuffix, "the key is the secret without aliyun_v4 before it");
const EMPTY_WITH_EQUALS: Quirk =
    Quirk(Cause::WrongLayout, "a parameter with no value is written with =");
const ALL_LISTED: Quirk =
    Quirk(Cause::WrongLayout, "every signed header is listed, not only the additional ones");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let presigned = message.header("authorization").is_none();
    let field = |in_header, in_url| match presigned {
        true => message.param(in_url),
        false => authorization(message, in_header),
    };
    let credential = field("Credential", CREDENTIAL)?;
    let (key_id, scope) = credential.split_once('/')?;
    let additional = field("AdditionalHeaders", ADDITIONAL).unwrap_or_default();
    let mut request = oss::read(&OSS4, message).with_listed(message, additional);
    request.params.retain(|param| param.name != SIGNATURE);
    Some(SignedRequest {
        key_id: key_id.to_owned(),
        signature: field("Signature", SIGNATURE)?,
        scope: scope.to_owned(),
        body_hash: Some(UNSIGNED.to_owned()),
        ..with_common(request)
    })
}

fn with_common(request: SignedRequest) -> SignedRequest {
    SignedRequest {
        token: request.header(TOKEN).or(request.param(TOKEN)),
        timestamp: request.param(DATE).or(request.header(DATE)).unwrap_or_default(),
        presigned: request.param(CREDENTIAL).is_some(),
        ..request
    }
}

/// A scope with another day, as a local date gives, leaves the time in doubt.
fn span(request: &SignedRequest) -> Span {
    let is_in_scope = |_: &UnixTime| request.scope.get(..8) == request.timestamp.get(..8);
    let start = oss::read_stamp(&request.timestamp).filter(is_in_scope);
    let lifetime = request.param(EXPIRES).and_then(|seconds| seconds.parse().ok());
    let end = start.zip(lifetime).map(|(start, lifetime)| start.seconds().saturating_add(lifetime));
    Span { start, end: end.and_then(UnixTime::from_seconds) }
}

fn text(client: &Client<'_>) -> String {
    let pair = |(name, value): &(String, String)| match value.as_str() {
        "" if !client.has(EMPTY_WITH_EQUALS) => name.clone(),
        _ => format!("{name}={value}"),
    };
    let query: Vec<_> = client.params(Order::Encoded).iter().map(pair).collect();
    let headers = client.headers(Order::Bytes);
    let list = match client.has(ALL_LISTED) {
        true => six_parts::names(client, &headers),
        false => client.request.listed.clone(),
    };
    six_parts::text(client, &client.path(), &query.join("&"), &headers, &list)
}

fn sign(client: &Client<'_>, secret: &str, string_to_sign: &[u8]) -> String {
    let prefix = if client.has(NO_PREFIX) { "" } else { "aliyun_v4" };
    macs::chained_hmac_sha256(client, &format!("{prefix}{secret}"), string_to_sign)
}

fn echo(reading: &str) -> Option<Echo> {
    let string_to_sign = oss::element(reading, "StringToSign").unwrap_or_default();
    let mut lines = after(&string_to_sign.text, ALGORITHM).unwrap_or_default().split_whitespace();
    let (timestamp, scope) = (lines.next().map(str::to_owned), lines.next().map(str::to_owned));
    let hash = lines.next().and_then(|line| leading_hash(line, 64));
    let echo = oss::element(reading, "CanonicalRequest").unwrap_or_default();
    let end = echo.text.find(&format!("\n{UNSIGNED}\n")).map(|start| start + 1 + UNSIGNED.len());
    let end = end.unwrap_or(echo.text.len());
    let is_whole = hash.is_some();
    let echo = Echo {
        timestamp: timestamp.filter(|_| is_whole),
        scope: scope.filter(|_| is_whole),
        hash,
        key_id: oss::value(reading, "OSSAccessKeyId"),
        signature: oss::value(reading, "SignatureProvided").filter(|_| is_whole),
        region: oss::value(reading, "HostId").and_then(|host| oss::region_of(&host)),
        ..echo.ending_at(end)
    };
    (is_whole || !echo.text.is_empty()).then_some(echo)
}

fn parse(text: &str) -> Option<SignedRequest> {
    let request = with_common(oss::with_bucket(six_parts::parse(&OSS4, text)?));
    let credential = request.param(CREDENTIAL).unwrap_or_default();
    let (key_id, scope) = credential.split_once('/').unwrap_or_default();
    Some(SignedRequest { key_id: key_id.to_owned(), scope: scope.to_owned(), ..request })
}

fn mistakes(edits: &Edits<'_>) -> Vec<Mistake> {
    let quirks = [NO_PREFIX, HEX_KEYS, EMPTY_WITH_EQUALS, ALL_LISTED, NO_BLANK_LINE];
    let mut all = Vec::from(quirks.map(Mistake::from));
    all.extend(oss::mistakes(edits));
    let (request, region) = (edits.request, region(edits.request));
    let bodies = [edits.body, b""].into_iter().filter(|body| body.len() <= 1 << 20);
    all.extend(bodies.map(|body| {
        let condition = format!("the body's hash is signed in place of {UNSIGNED}");
        Mistake::signed(Cause::BodyMismatch, condition, Edit::BodyHash(macs::sha256_hex(body)))
    }));
    for other in [format!("oss-{region:.60}"), "cn-hangzhou".to_owned()] {
        let scope = request.scope.replacen(&format!("/{region}/"), &format!("/{other}/"), 1);
        let [other, named] = [&other, region].map(|region| edits.screen.quote(region));
        let condition = format!("the region is signed as {other}; the credential names {named}");
        all.extend(edits.scopes(Cause::WrongRegion, &condition, scope));
    }
    // As in Amazon's scheme, which this one follows.
    if let Some(host) = request.host.as_ref().filter(|_| request.header("host").is_none()) {
        let edit = Edit::Header("host".to_owned(), Some(host.clone()));
        let mistake =
            Mistake::signed(Cause::WrongLayout, "Host is signed, and is not listed", edit);
        let effects = [&mistake.effects[..], &[Effect::Quirk(ALL_LISTED)]].concat();
        all.extend([mistake.clone(), Mistake { effects, ..mistake }]);
    }
    all
}

fn flaw(request: &SignedRequest) -> Option<(Cause, String)> {
    let named =
        Some(region(request)).filter(|it| it.len() < 40 && is_unreserved(it) && !is_masked(it))?;
    let evidence = match request.region.as_deref() {
        _ if named.starts_with("oss-") => {
            format!("The credential's region, {named:?}, has oss- in front.")
        }
        Some(wanted) if !named.is_empty() && wanted != named && !is_masked(wanted) => {
            format!("The credential names the region {named:?}, and the bucket is in {wanted:?}.")
        }
        _ => return None,
    };
    Some((Cause::WrongRegion, evidence))
}

fn region(request: &SignedRequest) -> &str {
    request.scope.split('/').nth(1).unwrap_or_default()
}
