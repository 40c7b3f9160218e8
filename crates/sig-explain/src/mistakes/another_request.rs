//! The client signed one request, and sent another.

use super::{FIELDS_TRIED, Mistake};
use crate::Cause;
use crate::client::Edit;
use crate::request::SignedRequest;
use crate::screen::Screen;

pub fn mistakes(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let methods = ["GET", "POST", "PUT", "DELETE", "HEAD", "PATCH", "OPTIONS"].map(str::to_owned);
    let methods = methods.into_iter().chain([request.method.to_lowercase()]);
    let mut all: Vec<_> = methods.map(|signed| method(request, signed)).collect();
    all.extend(earlier_headers(request, screen));
    for param in request.params.iter().take(FIELDS_TRIED) {
        let condition = format!("parameter {} is left out", screen.quote(&param.name));
        let edit = Edit::Param(param.name.clone(), None);
        all.push(Mistake::signed(Cause::ChangedInTransit, condition, edit));
    }
    all
}

fn method(request: &SignedRequest, signed: String) -> Mistake {
    let condition = format!("the method is signed as {signed}; {} was sent", request.method);
    Mistake::signed(Cause::WrongMethod, condition, Edit::Method(signed))
}

/// What headers may have been before an HTTP client added or replaced them.
fn earlier_headers(request: &SignedRequest, screen: &Screen) -> Vec<Mistake> {
    let mut all = Vec::new();
    let mut was = |name: &str, value: Option<&str>| all.push(header(request, screen, name, value));
    for header in request.headers.iter().take(FIELDS_TRIED) {
        was(&header.name, None);
        was(&header.name, Some(""));
        if let ("content-type" | "host", Some((bare, _))) =
            (header.name.as_str(), header.value.split_once([';', ':']))
        {
            was(&header.name, Some(bare));
        }
    }
    for (name, value) in [
        ("accept", "application/json"),
        ("content-type", "application/json"),
        ("content-type", "application/json; charset=utf-8"),
        ("content-type", "application/octet-stream"),
    ] {
        if request.header(name).is_some() || request.scheme.line_headers.contains(&name) {
            was(name, Some(value));
        }
    }
    all
}

fn header(request: &SignedRequest, screen: &Screen, name: &str, signed: Option<&str>) -> Mistake {
    let was = signed.map_or("left out".to_owned(), |signed| screen.value(name, signed));
    let sent = request.header(name).map_or("none".to_owned(), |sent| screen.value(name, &sent));
    let condition = format!("header {} is {was}; {sent} was sent", screen.quote(name));
    let edit = Edit::Header(name.to_owned(), signed.map(str::to_owned));
    Mistake::signed(Cause::HeaderAdded, condition, edit)
}
