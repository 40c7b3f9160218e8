//! OSS V1: `Authorization: OSS`.

use sig_core::Vendor;
use sig_core::scheme::UnixTime;
use sig_oss::v1::{self, is_sub_resource};

use super::oss::{self, DATE, PREFIX, TOKEN};
use super::{Scheme, SignatureForm, Spelling, header_lines, macs};
use crate::Cause;
use crate::client::{Edit, Effect, escaped_path};
use crate::message::{Field, Message, read_params};
use crate::mistakes::{Edits, Mistake, Quirk};
use crate::reply::Echo;
use crate::request::{SignedRequest, Span};

pub static OSS1: Scheme = Scheme {
    name: v1::SCHEME,
    vendor: Vendor::AlibabaOss,
    verifier: |addressing| Box::new(v1::Verifier::new().addressing(addressing.clone())),
    read,
    reads_form: false,
    header_prefix: PREFIX,
    filled: &["Expires", KEY_ID, "Signature", "date", TOKEN_PARAM, DATE, TOKEN],
    unsigned: |_| Cause::Malformed,
    span,
    window: 900,
    text: |client| header_lines::text(client, client.has(EMPTY_WITH_EQUALS)),
    path: Spelling::Plain,
    path_is_form: true,
    params: Spelling::Plain,
    headers: Spelling::Plain,
    signs_content_type: true,
    escapes_twice: false,
    hashing: None,
    sign: |_, secret, text| macs::hmac_sha1_base64(secret, text),
    signature: SignatureForm::Base64,
    signs_in_query: |request| request.presigned,
    codes: oss::CODES,
    marks: &[KEY_ID, "StringToSignBytes"],
    echo,
    parse,
    line_headers: &["content-md5", "content-type", "date"],
    mistakes,
    flaw: |_| None,
    usual: &[Cause::HeaderAdded, Cause::SignatureUnescaped, Cause::WrongBucket],
    send_flags: oss::send_flags,
};

const KEY_ID: &str = "OSSAccessKeyId";
const TOKEN_PARAM: &str = "security-token";

const EMPTY_WITH_EQUALS: Quirk =
    Quirk(Cause::WrongLayout, "a sub-resource with no value is written with =");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let in_header = message.header("authorization");
    let (key_id, signature, date) = match &in_header {
        Some(header) => {
            let (key_id, signature) = header.strip_prefix("OSS ")?.split_once(':')?;
            (
                key_id.to_owned(),
                signature.to_owned(),
                message.header(DATE).or(message.header("date")),
            )
        }
        None => (message.param(KEY_ID)?, message.param("Signature")?, message.param("Expires")),
    };
    let mut request = oss::read(&OSS1, message);
    request.params.retain(|param| is_sub_resource(&param.name));
    request.headers.extend(date.map(|date| Field::plain("date", &date)));
    Some(SignedRequest {
        key_id,
        signature,
        presigned: in_header.is_none(),
        ..with_common(request)
    })
}

fn with_common(request: SignedRequest) -> SignedRequest {
    let timestamp = request.header("date").unwrap_or_default();
    SignedRequest {
        token: request.header(TOKEN).or(request.param(TOKEN_PARAM)),
        presigned: timestamp.parse::<u64>().is_ok(),
        timestamp,
        ..request
    }
}

/// A URL has an end, and no start.
fn span(SignedRequest { timestamp, presigned, .. }: &SignedRequest) -> Span {
    match presigned {
        true => Span { start: None, end: UnixTime::parse_seconds(timestamp.as_bytes()) },
        false => {
            let start = UnixTime::parse_http(timestamp.as_bytes()).or(oss::read_stamp(timestamp));
            Span { start, end: None }
        }
    }
}

fn echo(reading: &str) -> Option<Echo> {
    let element = oss::element(reading, "StringToSign")?;
    Some(Echo {
        key_id: oss::value(reading, KEY_ID),
        signature: oss::value(reading, "SignatureProvided"),
        ..if element.is_closed { element } else { header_lines::echo(&element.text) }
    })
}

fn parse(text: &str) -> Option<SignedRequest> {
    let request = header_lines::parse(&OSS1, text)?;
    let path = escaped_path(&request.path);
    Some(with_common(oss::with_bucket(SignedRequest { path, ..request })))
}

fn mistakes(edits: &Edits<'_>) -> Vec<Mistake> {
    let mut all = oss::mistakes(edits);
    all.push(EMPTY_WITH_EQUALS.into());
    let mut others = read_params(edits.request.query.as_bytes()).unwrap_or_default();
    others.retain(|param| !is_sub_resource(&param.name) && !OSS1.fills(&param.name));
    others.truncate(40);
    let signed = |params: &[Field]| {
        let edit = |it: &Field| Effect::Signed(Edit::Param(it.name.clone(), it.value.clone()));
        let name = edits.screen.quote(&params.first()?.name);
        let condition = format!("parameters such as {name} are signed, which are no sub-resources");
        Some(Mistake::of(params.iter().map(edit).collect(), vec![(Cause::WrongLayout, condition)]))
    };
    all.extend([&others[..]].into_iter().chain(others.chunks(1)).filter_map(signed));
    all
}
