//! ACS: `Authorization: acs`.

use sig_core::Vendor;
use sig_core::scheme::UnixTime;

use super::{Scheme, SignatureForm, Spelling, alibaba, header_lines, macs};
use crate::Cause;
use crate::message::{Field, Message};
use crate::mistakes::Quirk;
use crate::reply::{Echo, after};
use crate::request::{SignedRequest, Span};

pub static ACS: Scheme = Scheme {
    name: sig_acs::SCHEME,
    vendor: Vendor::Alibaba,
    verifier: |_| Box::new(sig_acs::Verifier::new()),
    read,
    reads_form: false,
    header_prefix: PREFIX,
    filled: &[
        "date",
        "x-acs-accesskey-id",
        "x-acs-security-token",
        "x-acs-signature-method",
        "x-acs-signature-nonce",
        "x-acs-signature-version",
    ],
    unsigned: |_| Cause::Malformed,
    span: |request| Span { start: UnixTime::parse_http(request.timestamp.as_bytes()), end: None },
    window: 900,
    text: |client| header_lines::text(client, client.has(EMPTY_WITH_EQUALS)),
    path: Spelling::AsSent,
    path_is_form: false,
    params: Spelling::Plain,
    headers: Spelling::Plain,
    signs_content_type: false,
    escapes_twice: false,
    hashing: None,
    sign: |_, secret, text| macs::hmac_sha1_base64(secret, text),
    signature: SignatureForm::Base64,
    signs_in_query: |_| false,
    codes: alibaba::CODES,
    marks: &["xacssignaturemethod"],
    echo,
    parse: |text| header_lines::parse(&ACS, text).map(with_common),
    line_headers: &["accept", "content-md5", "content-type", "date"],
    mistakes: |_| vec![EMPTY_WITH_EQUALS.into()],
    flaw: |_| None,
    usual: &[Cause::HeaderAdded, Cause::KeySuffix],
    send_flags: |_, _| Vec::new(),
};

const PREFIX: &str = "x-acs-";

/// No mistake: the vendor's older SDKs do it, and are accepted.
const EMPTY_WITH_EQUALS: Quirk = Quirk(Cause::Valid, "an empty value is written with =");

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let authorization = message.header("authorization")?;
    let (key_id, signature) = authorization.strip_prefix("acs ")?.split_once(':')?;
    let signed = |header: Field| match header.name.starts_with(PREFIX) {
        true => Some(Field::plain(&header.name, &header.value.replace('\t', " "))),
        false => ACS.line_headers.contains(&&*header.name).then_some(header),
    };
    let headers = message.headers().into_iter().filter_map(signed).collect();
    Some(SignedRequest {
        key_id: key_id.to_owned(),
        signature: signature.to_owned(),
        ..with_common(SignedRequest { headers, ..SignedRequest::from_message(&ACS, message) })
    })
}

fn with_common(request: SignedRequest) -> SignedRequest {
    SignedRequest {
        key_id: request.header("x-acs-accesskey-id").unwrap_or_default(),
        token: request.header("x-acs-security-token"),
        timestamp: request.header("date").unwrap_or_default(),
        ..request
    }
}

fn echo(reading: &str) -> Option<Echo> {
    let rest = after(reading, "string to sign is:")?.trim_start();
    let is_rpc = rest.trim_start_matches(|c: char| c.is_ascii_uppercase()).starts_with('&');
    (!is_rpc).then(|| header_lines::echo(rest))
}
