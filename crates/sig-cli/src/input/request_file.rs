//! A raw HTTP request, as people save and paste one. It is lenient about the head, and never alters
//! a body.

use anyhow::{Context, Result, bail, ensure};
use sig_core::http::header::{CONTENT_LENGTH, HOST, TRANSFER_ENCODING};
use sig_core::http::request::Parts;
use sig_core::http::{HeaderMap, HeaderName, HeaderValue, Method, Request};

use super::target::{self, Origin};
use super::text::{is_line_ends, next_line, without_encoding};
use super::{TooLarge, chunked, curl_trace};

const MOST_HEADERS: usize = 256;

pub struct RequestFile {
    pub parts: Parts,
    /// `None` if there was one that the file does not show, as with `curl -v`.
    pub body: Option<Vec<u8>>,
}

/// With `skip_body`, whatever follows the head is ignored.
pub fn parse(bytes: &[u8], skip_body: bool) -> Result<RequestFile> {
    let bytes = without_encoding(bytes)?;
    let trace = curl_trace::request(&bytes);
    let mut rest = trace.as_deref().unwrap_or(&bytes).trim_ascii_start();
    let parts = head(&mut rest)?;
    let declared = declared_length(&parts.headers)?;
    let is_chunked = is_chunked(&parts.headers)?;
    ensure!(
        !(is_chunked && declared.is_some()),
        "it has both Content-Length and Transfer-Encoding"
    );

    let is_unseen = trace.is_some() && is_line_ends(rest) && (is_chunked || declared > Some(0));
    let body = match declared {
        _ if skip_body || is_unseen => None,
        _ if is_chunked => Some(chunked::decode(rest)?),
        Some(length) => Some(sized_body(rest, length)?.to_vec()),
        None => Some(if is_line_ends(rest) { Vec::new() } else { rest.to_vec() }),
    };
    Ok(RequestFile { parts, body })
}

/// Splits `METHOD TARGET [HTTP/VERSION]`. The target may hold raw spaces.
pub fn request_line(line: &[u8]) -> Option<(Method, &[u8])> {
    let line = line.trim_ascii();
    let (method, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace)?);
    let version = rest
        .iter()
        .rposition(u8::is_ascii_whitespace)
        .filter(|&space| rest[space + 1..].starts_with(b"HTTP/"));
    let target = rest[..version.unwrap_or(rest.len())].trim_ascii();
    let is_url = target.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"http"));
    let is_method = method.iter().all(u8::is_ascii_alphabetic);
    Some((Method::from_bytes(method).ok()?, target))
        .filter(|_| is_method && (is_url || target.starts_with(b"/")))
}

/// Parses `Name: value`. An error never quotes the line, which may hold a token.
pub fn header_line(line: &[u8]) -> Result<(HeaderName, HeaderValue)> {
    let (name, value) =
        line.split_at(line.iter().position(|&byte| byte == b':').context("it has no colon")?);
    let name =
        HeaderName::from_bytes(name.trim_ascii()).ok().context("its name is not a header name")?;
    let value = HeaderValue::from_bytes(value[1..].trim_ascii()).ok();
    Ok((name, value.context("its value holds a control character")?))
}

fn head(rest: &mut &[u8]) -> Result<Parts> {
    let first = next_line(rest).context("it is empty")?;
    ensure!(!first.contains(&b'\r'), "its lines end in CR alone: save it with LF or CRLF");
    let bare_url = [&b"http://"[..], b"https://"].iter().any(|scheme| first.starts_with(scheme));
    let (method, target) = bare_url
        .then_some((Method::GET, first.trim_ascii()))
        .or_else(|| request_line(first))
        .context("it does not start with a request line, such as GET / HTTP/1.1")?;
    let (mut parts, ()) = Request::new(()).into_parts();
    (parts.method, parts.uri) = (method, target::parse(target, Origin::Captured)?);

    let mut authority = None;
    for number in 1.. {
        let Some(line) = next_line(rest).filter(|line| !line.trim_ascii().is_empty()) else {
            break;
        };
        if parts.headers.len() == MOST_HEADERS {
            return Err(TooLarge(format!("it has more than {MOST_HEADERS} headers")).into());
        }
        // Browsers list HTTP/2's pseudo-headers, of which only the authority is not in the request
        // line.
        let pseudo = line.strip_prefix(b":");
        let (name, value) =
            header_line(pseudo.unwrap_or(line)).with_context(|| format!("header line {number}"))?;
        match pseudo {
            Some(_) if name == "authority" => authority = Some(value),
            Some(_) => {}
            None => drop(parts.headers.try_append(name, value)?),
        }
    }
    if let Some(authority) = authority {
        parts.headers.entry(HOST).or_insert(authority);
    }
    Ok(parts)
}

pub fn declared_length(headers: &HeaderMap) -> Result<Option<u64>> {
    let mut values = headers.get_all(CONTENT_LENGTH).into_iter();
    let Some(first) = values.next() else { return Ok(None) };
    ensure!(values.all(|other| other == first), "it has two different Content-Length headers");
    let digits = first.to_str().ok().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
    digits
        .and_then(|digits| digits.parse().ok())
        .map(Some)
        .context("Content-Length is not a number")
}

fn is_chunked(headers: &HeaderMap) -> Result<bool> {
    match headers.get_all(TRANSFER_ENCODING).into_iter().collect::<Vec<_>>()[..] {
        [] => Ok(false),
        [only] if only.as_bytes().eq_ignore_ascii_case(b"chunked") => Ok(true),
        _ => bail!("its Transfer-Encoding is not chunked, the only one that can be read"),
    }
}

fn sized_body(rest: &[u8], declared: u64) -> Result<&[u8]> {
    let length = usize::try_from(declared).unwrap_or(usize::MAX);
    if let Some((body, beyond)) = rest.split_at_checked(length)
        && matches!(beyond, [] | [b'\r' | b'\n', ..])
        && beyond.trim_ascii().is_empty()
    {
        return Ok(body);
    }
    let crlfs = rest.windows(2).filter(|pair| pair == b"\r\n").count();
    let bare_lfs = rest.iter().filter(|&&byte| byte == b'\n').count() - crlfs;
    let cause = match rest.len() {
        0 => "the body is missing; give it with -d",
        found if found < length && found + bare_lfs >= length => {
            "its CRLF line ends may have become LF"
        }
        found if found < length => "it is cut short, or was saved in another encoding",
        found if found - crlfs <= length + 2 && crlfs > 1 => {
            "its LF line ends may have become CRLF"
        }
        _ => "it was edited or re-encoded, or more text follows it",
    };
    bail!("Content-Length is {declared}, but the body has {} bytes: {cause}", rest.len())
}
