//! `sig send`

mod proxy;
mod transfer;

use std::io::{self, IsTerminal};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use reqwest::redirect::Policy;
use reqwest::{Client, Url, retry};
use sig_core::Payload as _;
use sig_core::http::header::{ACCEPT, CONTENT_LENGTH, HOST};
use sig_core::http::{HeaderValue, Method, Request};
use sig_core::scheme::implied_host;
use sig_explain::{Cause, Inquiry};

use crate::outcome::Outcome;
use crate::output::copy_to_stdout;
use crate::payload::Payload;
use crate::request::{declared_length, url};
use crate::signing::{Signed, Signing, sign};
use crate::{report, terminal};
use transfer::{Reply, Upload};

/// How much of a reply is kept, to find a refusal and its cause in.
const KEPT: usize = 1 << 20;
/// Anything shorter is over before a bar could be read.
const WORTH_A_BAR: u64 = 1 << 20;

pub struct Job {
    pub signing: Signing,
    /// The longest time in which nothing moves.
    pub timeout: Duration,
}

pub fn run(job: &Job) -> Result<Outcome> {
    let Signed { scheme, mut request, credentials, .. } = sign(&job.signing)?;
    if scheme.signs_absent_accept {
        // reqwest would add its own, and an empty one signs like none.
        request.headers_mut().entry(ACCEPT).or_insert(HeaderValue::from_static(""));
    }
    let sent_at = SystemTime::now();
    let response = send(&request, job.timeout)?;

    let status = response.status();
    let bar = progress_bar(response.content_length().filter(|_| !io::stdout().is_terminal()));
    let mut reply = Vec::new();
    copy_to_stdout(bar.wrap_read(response), |piece| {
        reply.extend(piece.iter().take(KEPT - reply.len()))
    })?;
    drop(bar);
    if status.is_success() && !scheme.dialect.hides_error(&reply) {
        return Ok(Outcome::Done);
    }

    let note = if status.is_redirection() { "; redirects are not followed" } else { "" };
    terminal::log(&format!("sig: the request failed, with HTTP status {status}{note}"));
    let ((parts, body), reply) = (request.into_parts(), String::from_utf8_lossy(&reply));
    let diagnosis = Inquiry::new(&parts, body.as_body())
        .credentials(&credentials)
        .addressing(&job.signing.settings.addressing)
        .reply(&reply)
        .sent_at(sent_at)
        .explain();
    if diagnosis.cause() != Cause::Valid {
        report::print(&mut anstream::stderr(), &diagnosis)?;
    }
    Ok(Outcome::Rejected)
}

fn send(request: &Request<Payload>, timeout: Duration) -> Result<Reply> {
    let signed_url =
        url(request).context("there is no host to send to: give a whole URL, or a Host header")?;
    let url = Url::parse(&signed_url).context("the URL is not valid")?;
    ensure!(
        url.path() == request.uri().path() && url.query() == request.uri().query(),
        "this HTTP client would rewrite the path or query, as it does dot segments: use sig sign -o curl"
    );
    let mut headers = request.headers().clone();
    if let Some(host) = implied_host(request.uri()) {
        // As it was signed, whatever the client makes of the URL's host.
        headers.entry(HOST).or_insert(host.try_into()?);
    }
    let length = request.body().len()?;
    ensure!(
        declared_length(&headers)?.is_none_or(|declared| declared == length),
        "Content-Length promises a body: give it with -d"
    );
    if matches!(*request.method(), Method::POST | Method::PUT) {
        headers.entry(CONTENT_LENGTH).or_insert(length.into());
    }

    let client = Client::builder()
        .redirect(Policy::none())
        .retry(retry::never())
        .no_proxy()
        .user_agent(concat!("sig/", env!("CARGO_PKG_VERSION")));
    // Its 30 seconds would overrule a longer `--timeout`.
    #[cfg(target_os = "linux")]
    let client = client.tcp_user_timeout(None);
    let proxy = proxy::choose(&url, |name| std::env::var(name).ok())?;
    let needs_tls = url.scheme() != "http" || proxy.as_ref().is_some_and(proxy::Choice::has_tls);
    // Plain HTTP must work on a machine that has no certificates.
    let mut client = if needs_tls { client } else { client.tls_certs_only([]) };
    if let Some(proxy) = &proxy {
        client = client.proxy(reqwest::Proxy::all(proxy.url.clone())?);
    }

    let sending = client.build()?.request(request.method().clone(), url).headers(headers);
    let body = progress_bar(Some(length)).wrap_read(request.body().reader()?);
    transfer::send(sending, Upload::new(body, length), timeout).map_err(|error| match proxy {
        Some(proxy) => error.context(format!("through the proxy that {} names", proxy.variable)),
        None => error,
    })
}

/// It shows only on a terminal.
fn progress_bar(length: Option<u64>) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {bytes_per_sec} {eta}");
    match (length.filter(|length| *length >= WORTH_A_BAR), style) {
        (Some(length), Ok(style)) => {
            ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
        }
        _ => ProgressBar::hidden(),
    }
}
