//! ACS3: `ACS3-HMAC-SHA256`.

use sig_core::scheme::UnixTime;
use sig_core::{Part, Vendor};

use super::six_parts::{self, authorization};
use super::{Hashing, Scheme, SignatureForm, Spelling, alibaba, macs};
use crate::Cause;
use crate::client::{Client, Order, joined};
use crate::message::{Field, Message};
use crate::mistakes::Mistake;
use crate::reply::{Echo, after, leading_hash};
use crate::request::{SignedRequest, Span};

pub static ACS3: Scheme = Scheme {
    name: sig_acs3::SCHEME,
    vendor: Vendor::Alibaba,
    verifier: |_| Box::new(sig_acs3::Verifier::new()),
    read,
    reads_form: false,
    header_prefix: "x-acs-",
    filled: &[BODY_HASH, DATE, "x-acs-accesskey-id", TOKEN, "x-acs-signature-nonce"],
    unsigned: |part| {
        if *part == Part::header("host") { Cause::StrictMode } else { Cause::HeaderAdded }
    },
    span: |request| Span {
        start: UnixTime::parse_iso_with_fraction(request.timestamp.as_bytes()),
        end: None,
    },
    window: 900,
    text,
    path: Spelling::Escaped,
    path_is_form: false,
    params: Spelling::Escaped,
    headers: Spelling::Plain,
    signs_content_type: false,
    escapes_twice: false,
    hashing: Some(Hashing {
        hash: macs::sha256_hex,
        string_to_sign: |_, hash| format!("{ALGORITHM}\n{hash}"),
    }),
    sign: macs::chained_hmac_sha256,
    signature: SignatureForm::Hex(64),
    signs_in_query: |_| false,
    codes: alibaba::CODES,
    marks: &["acshmacsha"],
    echo,
    parse,
    line_headers: &[],
    mistakes: |_| six_parts::QUIRKS.map(Mistake::from).into(),
    flaw: |_| None,
    usual: &[Cause::WrongPath, Cause::HeaderAdded, Cause::BodyMismatch],
    send_flags: |_, _| Vec::new(),
};

const ALGORITHM: &str = "ACS3-HMAC-SHA256";
const BODY_HASH: &str = "x-acs-content-sha256";
const DATE: &str = "x-acs-date";
const TOKEN: &str = "x-acs-security-token";

fn read(message: &Message<'_>) -> Option<SignedRequest> {
    let with_sorted_values = |header: &Field| {
        let mut values = message.values(&header.name);
        values.sort_unstable();
        Field::plain(&header.name, &values.join(","))
    };
    let request = SignedRequest::from_message(&ACS3, message)
        .with_listed(message, authorization(message, "SignedHeaders")?);
    Some(SignedRequest {
        headers: request.headers.iter().map(with_sorted_values).collect(),
        key_id: authorization(message, "Credential")?,
        signature: authorization(message, "Signature")?,
        token: message.header(TOKEN),
        timestamp: message.header(DATE).unwrap_or_default(),
        region: message.param("RegionId"),
        body_hash: message.header(BODY_HASH).or_else(|| six_parts::body_hash(message.body)),
        ..request
    })
}

fn text(client: &Client<'_>) -> String {
    let (query, headers) = (joined(&client.params(Order::Bytes)), client.headers(Order::Bytes));
    six_parts::text(client, &client.path(), &query, &headers, &six_parts::names(client, &headers))
}

fn echo(reading: &str) -> Option<Echo> {
    let hash = after(reading, ALGORITHM).and_then(|rest| leading_hash(rest.trim_start(), 64));
    let text = after(reading, "CanonicalRequest is [");
    let echo = Echo { hash, ..Echo::up_to_close(text.unwrap_or_default()) };
    // The bracket that closes the text follows a line with the body's hash.
    let mut brackets = echo.text.match_indices(']').map(|(end, _)| end);
    let end = brackets
        .find(|end| end.checked_sub(65).is_some_and(|at| echo.text.as_bytes()[at] == b'\n'));
    match end {
        Some(end) => Some(Echo { is_closed: true, ..echo.ending_at(end) }),
        None => (echo.hash.is_some() || text.is_some()).then_some(echo),
    }
}

fn parse(text: &str) -> Option<SignedRequest> {
    let request = six_parts::parse(&ACS3, text)?;
    Some(SignedRequest {
        key_id: request.header("x-acs-accesskey-id").unwrap_or_default(),
        token: request.header(TOKEN),
        timestamp: request.header(DATE)?,
        ..request
    })
}
