//! Builds the request that the command line describes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sig_core::http::header::HOST;
use sig_core::http::uri::Authority;
use sig_core::http::{HeaderMap, Method, Request, Uri};
use sig_encode::encode;

use crate::input::target::{self, Origin};
use crate::input::{parse_file, request_file};
use crate::payload::Payload;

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
    ensure!(described.uses_of_stdin() < 2, "standard input can be read only once");
    let mut request = match &described.file {
        Some(path) => {
            let file =
                parse_file(path, |bytes| request_file::parse(bytes, described.data.is_some()))?;
            Request::from_parts(file.parts, file.body.map_or(Payload::Unseen, Payload::new))
        }
        None => {
            let mut request = Request::new(Payload::new(Vec::new()));
            *request.uri_mut() = target::parse(
                described.url.as_deref().unwrap_or_default().trim().as_bytes(),
                Origin::Typed,
            )?;
            *request.method_mut() =
                if described.data.is_some() { Method::POST } else { Method::GET };
            request
        }
    };
    if let Some(method) = &described.method {
        *request.method_mut() =
            method.to_ascii_uppercase().parse().ok().context("-X is not an HTTP method")?;
    }
    if !described.params.is_empty() {
        *request.uri_mut() = with_params(request.uri(), &described.params)?;
    }
    let mut given = HeaderMap::new();
    for (number, line) in (1..).zip(&described.headers) {
        let (name, value) = request_file::header_line(line.as_bytes())
            .with_context(|| format!("-H number {number}"))?;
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
    target::parse(url.as_bytes(), Origin::Captured)
}
