//! Writes a reply in the cloud's dialect.

use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use serde_json::{Value, json};
use sig_canon::raw_params;
use sig_core::http::request::Parts;
use sig_core::http::{HeaderMap, HeaderName, Response, StatusCode};
use sig_core::{Body, Steps};
use sig_server::RefusalCause;

use super::refusals;
use super::store::Store;
use super::xml::Xml;
use crate::dialect::{Dialect, host};
use crate::schemes::dialect;
use crate::terminal::clipped;

/// Of the host or the path in a refusal, which stays in memory until its client reads it.
const LONGEST_QUOTE: usize = 256;

/// One request, and the way to answer it.
pub struct Exchange<'a> {
    scheme: Option<&'static str>,
    dialect: Dialect,
    parts: &'a Parts,
    is_xml: bool,
    id: String,
}

/// A reply, without the headers that all of its dialect have.
#[derive(Default)]
pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: String,
}

impl<'a> Exchange<'a> {
    pub fn new(scheme: Option<&'static str>, parts: &'a Parts, body: Body<'_>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let dialect = dialect(scheme, parts);
        let form = if let Body::Bytes(form) = body { form } else { &[] };
        let mut params =
            raw_params(parts.uri.query().unwrap_or_default().as_bytes()).chain(raw_params(form));
        let is_xml = Store::of(dialect).is_some()
            || (dialect == Dialect::AlibabaRpc
                && !params
                    .any(|(name, value)| name == "Format" && value.eq_ignore_ascii_case(b"json")));
        let id = format!("00000000-0000-0000-0000-{:012X}", COUNT.fetch_add(1, Ordering::Relaxed));
        Self { scheme, dialect, parts, is_xml, id }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// The reply of an API that is not an object store.
    pub fn success(&self) -> Response<Bytes> {
        let fields = [("RequestId", self.id.as_str())];
        self.response(Reply::of(match self.dialect {
            Dialect::Tencent => json!({"Response": object(&fields)}).to_string(),
            _ if self.is_xml => Xml::of(&fields).document("Response"),
            _ => object(&fields).to_string(),
        }))
    }

    /// With `steps`, it echoes the strings that the signature should have been made from.
    pub fn refusal(&self, cause: &RefusalCause, steps: Option<&Steps>) -> Response<Bytes> {
        let (code, message) = refusals::code_and_message(self.scheme, self.dialect, cause, steps);
        let [host, path] =
            [host(self.parts), self.parts.uri.path()].map(|text| clipped(text, LONGEST_QUOTE));
        let mut fields = vec![("Code", code.as_str()), ("Message", message.as_str())];
        match self.dialect {
            Dialect::Alibaba | Dialect::AlibabaRpc => {
                fields.splice(..0, [("RequestId", self.id.as_str()), ("HostId", &host)]);
            }
            Dialect::Cos => {
                let echoed = [("StringToSign", "string_to_sign"), ("FormatString", "http_string")];
                fields.extend(
                    echoed.iter().filter_map(|(field, step)| Some((*field, steps?.get(step)?))),
                );
                fields.extend([("Resource", path.as_str()), ("RequestId", &self.id)]);
            }
            Dialect::Tencent => {}
        }
        let body = match self.dialect {
            Dialect::Tencent => {
                json!({"Response": {"Error": object(&fields), "RequestId": self.id}}).to_string()
            }
            _ if self.is_xml => Xml::of(&fields).document("Error"),
            _ => object(&fields).to_string(),
        };
        self.response(Reply { status: refusals::status(self.dialect, cause), ..Reply::of(body) })
    }

    pub fn response(&self, reply: Reply) -> Response<Bytes> {
        let content_type = if self.is_xml { "application/xml" } else { "application/json" };
        let mut reply = reply.with("content-type", content_type);
        if let Some(store) = Store::of(self.dialect) {
            reply = reply.with(&format!("{}request-id", store.header_prefix), &self.id);
        }
        let mut response = Response::new(Bytes::from(reply.body));
        (*response.status_mut(), *response.headers_mut()) = (reply.status, reply.headers);
        response
    }
}

impl Reply {
    pub fn of(body: String) -> Self {
        Self { body, ..Self::default() }
    }

    /// Adds a header. Both parts are our own, never a client's text.
    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.headers.extend(HeaderName::try_from(name).ok().zip(value.to_string().parse().ok()));
        self
    }
}

fn object(fields: &[(&str, &str)]) -> Value {
    fields.iter().copied().collect()
}
