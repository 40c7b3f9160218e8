//! Builds the request that the command line describes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sig_core::http::header::{CONTENT_LENGTH, HOST};
use sig_core::http::uri::Authority;
use sig_core::http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Uri};
use sig_encode::encode;
use sig_explain::{Capture, ReadError};

use crate::input::{TooLarge, parse_file};
use crate::payload::Payload;
use crate::terminal;

/// A URL or a request file, and the changes to make to it.
pub struct Description {
    pub url: Option<String>,
    pub file: Option<PathBuf>,
    pub method: Option<String>,
    /// Each is `Name: value`.
    pub headers: Vec<String>,
    /// Text, `@FILE` or `@-`.
    pub data: Option<String>,
    /// Each is `NAME=VALUE`.
    pub params: Vec<String>,
}

pub fn build(described: &Description) -> Result<Request<Payload>> {
    change(capture(described)?, described)
}

/// The request of the URL or the file, as it stands.
pub fn capture(described: &Description) -> Result<Capture> {
    ensure!(described.uses_of_stdin() < 2, "standard input can be read only once");
    let capture = match (&described.file, &described.data) {
        (Some(path), Some(_)) => parse_file(path, |file| readable(Capture::read_head(file)))?,
        (Some(path), None) => parse_file(path, |file| readable(Capture::read(file)))?,
        (None, _) => from_url(described.url.as_deref().unwrap_or_default())?,
    };
    capture.remark().into_iter().for_each(|remark| terminal::log(&format!("sig: {remark}")));
    Ok(capture)
}

/// Makes the changes that the other flags ask for.
pub fn change(capture: Capture, described: &Description) -> Result<Request<Payload>> {
    let mut request = capture.into_request().map(|body| body.map_or(Payload::Unseen, Payload::new));
    if described.url.is_some() && described.data.is_some() {
        *request.method_mut() = Method::POST;
    }
    if let Some(method) = &described.method {
        *request.method_mut() =
            method.to_ascii_uppercase().parse().ok().context("-X is not an HTTP method")?;
    }
    if !described.params.is_empty() {
        *request.uri_mut() = with_params(request.uri(), &described.params)?;
    }
    let mut given = HeaderMap::new();
    for (number, line) in (1..).zip(&described.headers) {
        let (name, value) = header(line).with_context(|| format!("-H number {number}"))?;
        given.try_append(name, value)?;
    }
    // These replace a request file's headers of the same name.
    request.headers_mut().try_reserve(given.len())?;
    request.headers_mut().extend(given);
    if let Some(data) = &described.data {
        *request.body_mut() = Payload::from_data(data)?;
    }
    Ok(request)
}

impl Description {
    pub fn has_changes(&self) -> bool {
        self.method.is_some()
            || self.data.is_some()
            || !self.headers.is_empty()
            || !self.params.is_empty()
    }

    pub fn uses_of_stdin(&self) -> usize {
        usize::from(self.file.as_deref() == Some(Path::new("-")))
            + usize::from(self.data.as_deref() == Some("@-"))
    }
}

/// Where the request goes. A bare path takes its host from the Host header, and HTTPS unless that
/// is local.
pub fn url<B>(request: &Request<B>) -> Option<String> {
    if request.uri().authority().is_some() {
        return Some(request.uri().to_string());
    }
    let host = Authority::try_from(request.headers().get(HOST)?.as_bytes()).ok()?;
    let address = host.host().trim_matches(['[', ']']).parse::<std::net::IpAddr>();
    let is_local = host.host() == "localhost" || address.is_ok_and(|address| address.is_loopback());
    let scheme = if is_local || host.port_u16() == Some(80) { "http" } else { "https" };
    Some(format!("{scheme}://{host}{}", request.uri()))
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

fn from_url(url: &str) -> Result<Capture> {
    ensure!(is_url(url), "the URL must start with https:// or http://; for a file, use -r");
    readable(Capture::from_url(url))
}

/// Whether `text` starts like a URL or a path.
fn is_url(text: &str) -> bool {
    let text = text.trim_start().to_ascii_lowercase();
    ["https://", "http://", "/"].iter().any(|start| text.starts_with(start))
}

fn readable(capture: Result<Capture, ReadError>) -> Result<Capture> {
    capture.map_err(|error| match error.is_too_large() {
        true => TooLarge(error.to_string()).into(),
        false => error.into(),
    })
}

/// An error never quotes the line, which may hold a token.
fn header(line: &str) -> Result<(HeaderName, HeaderValue)> {
    let (name, value) = line.split_once(':').context("it has no colon")?;
    let name = name.trim_ascii().parse().ok().context("its name is not a header name")?;
    // From text, `http` takes only ASCII.
    let value = HeaderValue::from_bytes(value.trim_ascii().as_bytes()).ok();
    Ok((name, value.context("its value holds a control character")?))
}

fn with_params(uri: &Uri, params: &[String]) -> Result<Uri> {
    let mut url = uri.to_string();
    for (index, param) in params.iter().enumerate() {
        let (name, value) = param
            .split_once('=')
            .with_context(|| format!("-p number {} is not NAME=VALUE", index + 1))?;
        let separator = match (index, uri.query()) {
            (0, None) => "?",
            (0, Some("")) => "",
            _ => "&",
        };
        url += &format!("{separator}{}={}", encode(name), encode(value));
    }
    // What was there has been parsed, and what is new is escaped.
    Uri::try_from(url)
        .map_err(|_| TooLarge("the URL is too long: the limit is 65534 bytes".into()).into())
}
