//! The `sig send` command that repeats a request. It is only ever printed.

use std::collections::HashSet;
use std::net::IpAddr;

use sig_core::http::uri::Authority;
use sig_encode::encode;

use crate::message::{Field, Message};
use crate::mistakes::body;
use crate::request::SignedRequest;
use crate::screen::{Screen, is_inert};
use crate::sent::Sent;
use crate::weighing::Case;

/// In the budget's bytes. Nobody would paste a longer command.
const COSTLIEST: usize = 64 << 10;
const LONGEST_BODY: usize = 4 << 10;
/// The signer, or the HTTP client, writes these anew.
const REMADE: [&str; 4] = ["authorization", "content-length", "host", "transfer-encoding"];

/// What is not known, or must not be shown, is a shell variable that stops the command if unset.
pub fn command(case: &Case<'_>) -> Option<String> {
    let is_whole = case.request().is_some() || case.seen()?.is_faithful();
    let request = case.subject().filter(|it| is_whole && it.cost() <= COSTLIEST)?;
    let (scheme, screen, shown) = (request.scheme, case.screen, case.shown());
    let message = case.sent.and_then(|sent| sent.message.as_ref());
    let whole_message = case.request().and(message);
    if !(shown.path || scheme.reads_form) || !request.absent.is_empty() {
        return None;
    }

    let (spelled, escaped): (Vec<_>, Vec<_>) =
        params(request, whole_message).partition(|param| is_fit(param) || is_secret(param, screen));
    let query: Vec<_> =
        escaped.iter().map(|it| [encode(&it.name), encode(&it.value)].join("=")).collect();
    let path = request.sent_path.as_deref().unwrap_or(&request.path);
    let target = [path, if query.is_empty() { "" } else { "?" }, &query.join("&")].concat();
    if screen.is_secret("", &target) || !target.starts_with('/') {
        return None;
    }
    let host = host(case, message);
    let url = match &host {
        Some(host) => word(&format!("{}://{host}{target}", protocol(host, message)))?,
        None => format!("\"https://${{SIG_HOST:?}}\"{}", word(&target)?),
    };
    let mut words = vec!["sig send".to_owned(), scheme.name.to_owned(), url];
    if request.method != "GET" {
        words.push(format!("-X {}", word(&request.method)?));
    }
    for (flag, value) in (scheme.send_flags)(request, host.as_ref().map_or("", Authority::as_str)) {
        words.push(format!("{flag} {}", word(&value).filter(|_| !screen.is_secret("", &value))?));
    }
    for param in spelled {
        words.push(format!("-p {}", field(param, "=", screen)?));
    }
    let data = data(case, request);
    for header in headers(request, whole_message) {
        // A digest holds only for the very bytes that it was made of.
        if header.name != "content-md5" || data.as_ref().is_some_and(|(_, is_exact)| *is_exact) {
            words.push(format!("-H {}", field(&header, ": ", screen)?));
        }
    }
    words.extend(data.map(|(data, _)| format!("-d {data}")));
    Some(words.join(" "))
}

fn host(case: &Case<'_>, message: Option<&Message<'_>>) -> Option<Authority> {
    let hosts = [
        message.and_then(|message| message.header("host")),
        case.subject()?.header("host"),
        case.reply.word("HostId").map(str::to_owned),
    ];
    let is_fit = |host: &String| !host.contains('@') && !case.screen.is_secret("", host);
    hosts.into_iter().flatten().filter(is_fit).find_map(|host| host.parse().ok())
}

fn protocol<'a>(host: &Authority, message: Option<&'a Message<'_>>) -> &'a str {
    let address = host.host().trim_matches(['[', ']']).parse::<IpAddr>();
    let is_local = host.host() == "localhost" || address.is_ok_and(|it| it.is_loopback());
    let likely = if is_local || host.port_u16() == Some(80) { "http" } else { "https" };
    message.and_then(|message| message.protocol.as_deref()).unwrap_or(likely)
}

/// The signed ones, and then those that were sent unsigned.
fn params<'a>(
    request: &'a SignedRequest,
    message: Option<&'a Message<'_>>,
) -> impl Iterator<Item = &'a Field> {
    let signed: HashSet<_> = request.params.iter().map(|it| it.name.to_lowercase()).collect();
    let sent = message.into_iter().flat_map(|message| &message.params);
    let unsigned = sent.filter(move |param| !signed.contains(&param.name.to_lowercase()));
    request.params.iter().chain(unsigned).filter(|param| !request.scheme.fills(&param.name))
}

fn headers(request: &SignedRequest, message: Option<&Message<'_>>) -> Vec<Field> {
    let scheme = request.scheme;
    let matters = |header: &Field| {
        let is_type = header.name == "content-type" && !scheme.reads_form;
        (is_type || header.name.starts_with(scheme.header_prefix))
            && request.header(&header.name).is_none()
    };
    let unsigned = message.map(Message::headers).unwrap_or_default().into_iter().filter(matters);
    let all = request.headers.iter().cloned().chain(unsigned);
    all.filter(|it| !scheme.fills(&it.name) && !REMADE.contains(&it.name.as_str())).collect()
}

/// The value of `-d`, and whether it is the body byte for byte.
fn data(case: &Case<'_>, request: &SignedRequest) -> Option<(String, bool)> {
    let from_file = ("\"@${SIG_BODY_FILE:?}\"".to_owned(), false);
    let known =
        case.request().and(case.sent).filter(|sent| sent.shown.headers).and_then(Sent::body);
    let body = match known {
        _ if request.scheme.reads_form => return None,
        Some(body) if !body.is_empty() => body,
        Some(_) if case.shown().body => return None,
        _ => return had_a_body(request).then_some(from_file),
    };
    let is_fit = |text: &&str| {
        text.len() <= LONGEST_BODY && !text.starts_with('@') && !case.screen.is_secret("", text)
    };
    let spelled = str::from_utf8(body).ok().filter(is_fit).and_then(|text| {
        let is_json = || serde_json::from_str::<serde_json::Value>(text).is_ok();
        let on_one_line = || Some((word(&is_json().then(|| body::compact(text))?)?, false));
        word(text).map(|word| (word, true)).or_else(on_one_line)
    });
    Some(spelled.unwrap_or(from_file))
}

/// An upload that is repeated without its body would empty the object.
fn had_a_body(request: &SignedRequest) -> bool {
    let of_nothing = request.scheme.hashing.as_ref().map(|hashing| (hashing.hash)(b""));
    let has = |name| request.header(name).is_some();
    match (request.body_hash.as_ref(), request.header("content-length")) {
        (None, _) => true,
        (Some(hash), _) if hash.len() == 64 => Some(hash) != of_nothing.as_ref(),
        (_, Some(length)) => length != "0",
        _ => {
            let may_have_one = ["POST", "PATCH"].contains(&request.method.as_str());
            request.method == "PUT" || (may_have_one && (has("content-md5") || has("content-type")))
        }
    }
}

fn field(field: &Field, between: &str, screen: &Screen) -> Option<String> {
    if screen.is_secret("", &field.name) {
        return None;
    }
    if !is_secret(field, screen) {
        return word(&[&field.name, between, &field.value].concat());
    }
    let spell = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
    let variable: String = field.name.chars().map(spell).collect();
    Some(format!("{}\"${{SIG_{variable}:?}}\"", word(&[&field.name, between].concat())?))
}

fn is_secret(field: &Field, screen: &Screen) -> bool {
    screen.is_secret(&field.name, &field.value)
}

/// Whether `-p` can spell it.
fn is_fit(param: &Field) -> bool {
    let is_name = !param.name.starts_with('-') && !param.name.contains('=');
    is_name && [&param.name, &param.value].iter().all(|text| text.chars().all(is_inert))
}

fn word(text: &str) -> Option<String> {
    shlex::try_quote(text).ok().filter(|_| text.chars().all(is_inert)).map(Into::into)
}
