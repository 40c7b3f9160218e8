//! Writes a reply in the cloud's dialect.

use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use serde_json::{Map, Value, json};
use sig_canon::raw_params;
use sig_core::http::header::{CONTENT_TYPE, ETAG, HOST};
use sig_core::http::request::Parts;
use sig_core::http::{HeaderValue, Method, Response, StatusCode};
use sig_core::{Body, Steps};
use sig_server::RefusalCause;

use super::refusals;
use crate::dialect::Dialect;

/// One request, and the way to answer it.
pub struct Exchange<'a> {
    dialect: Dialect,
    parts: &'a Parts,
    is_xml: bool,
    id: String,
}

type Fields<'a> = Vec<(&'static str, &'a str)>;

impl<'a> Exchange<'a> {
    pub fn new(dialect: Dialect, parts: &'a Parts, body: Body<'_>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let form = if let Body::Bytes(form) = body { form } else { &[] };
        let mut params =
            raw_params(parts.uri.query().unwrap_or_default().as_bytes()).chain(raw_params(form));
        let is_xml = dialect == Dialect::Cos
            || (dialect == Dialect::AlibabaRpc
                && !params
                    .any(|(name, value)| name == "Format" && value.eq_ignore_ascii_case(b"json")));
        let id = format!("00000000-0000-0000-0000-{:012X}", COUNT.fetch_add(1, Ordering::Relaxed));
        Self { dialect, parts, is_xml, id }
    }

    pub fn success(&self) -> Response<Bytes> {
        let fields = vec![("RequestId", self.id.as_str())];
        let body = match (self.dialect, &self.parts.method) {
            (Dialect::Tencent, _) => json!({"Response": object(&fields)}).to_string(),
            (Dialect::Cos, &Method::GET) if self.parts.uri.path() == "/" => {
                xml("ListBucketResult", &vec![("IsTruncated", "false")])
            }
            (Dialect::Cos, &Method::PUT | &Method::DELETE) => String::new(),
            _ if self.is_xml => xml("Response", &fields),
            _ => object(&fields).to_string(),
        };
        self.response(StatusCode::OK, body)
    }

    /// With `steps`, it echoes the strings that the signature should have been made from.
    pub fn refusal(&self, cause: &RefusalCause, steps: Option<&Steps>) -> Response<Bytes> {
        let (code, message) = refusals::code_and_message(self.dialect, cause, steps);
        let mut fields = vec![("Code", code.as_str()), ("Message", message.as_str())];
        match self.dialect {
            Dialect::Alibaba | Dialect::AlibabaRpc => {
                let host = self
                    .parts
                    .headers
                    .get(HOST)
                    .and_then(|host| host.to_str().ok())
                    .or(self.parts.uri.host());
                fields.splice(
                    ..0,
                    [("RequestId", self.id.as_str()), ("HostId", host.unwrap_or_default())],
                );
            }
            Dialect::Cos => {
                let echoed = [("StringToSign", "string_to_sign"), ("FormatString", "http_string")];
                fields.extend(
                    echoed.iter().filter_map(|(field, step)| Some((*field, steps?.get(step)?))),
                );
                fields.extend([("Resource", self.parts.uri.path()), ("RequestId", &self.id)]);
            }
            Dialect::Tencent => {}
        }
        let body = match self.dialect {
            Dialect::Tencent => {
                json!({"Response": {"Error": object(&fields), "RequestId": self.id}}).to_string()
            }
            _ if self.is_xml => xml("Error", &fields),
            _ => object(&fields).to_string(),
        };
        self.response(refusals::status(self.dialect, cause), body)
    }

    fn response(&self, status: StatusCode, body: String) -> Response<Bytes> {
        let mut response = Response::new(Bytes::from(body));
        *response.status_mut() = status;
        let headers = response.headers_mut();
        headers.insert(
            CONTENT_TYPE,
            HeaderValue::from_static(if self.is_xml {
                "application/xml"
            } else {
                "application/json"
            }),
        );
        if let (Dialect::Cos, Ok(id)) = (self.dialect, HeaderValue::try_from(&self.id)) {
            headers.insert("x-cos-request-id", id);
            // Nothing is stored, so this is no digest; but the SDKs read one after an upload.
            headers.insert(ETAG, HeaderValue::from_static("\"sig\""));
        }
        response
    }
}

fn object(fields: &Fields<'_>) -> Value {
    Value::Object(
        fields
            .iter()
            .map(|(name, text)| ((*name).to_owned(), (*text).into()))
            .collect::<Map<_, _>>(),
    )
}

fn xml(root: &str, fields: &Fields<'_>) -> String {
    let element = |(name, text): &(&str, &str)| {
        // XML has no way at all to write these, and would read a bare CR as LF.
        let is_unwritable = |c: char| {
            (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
        };
        let text = html_escape::encode_text(text)
            .replace(is_unwritable, "\u{FFFD}")
            .replace('\r', "&#13;");
        format!("<{name}>{text}</{name}>")
    };
    format!(
        "<?xml version='1.0' encoding='UTF-8'?>\n<{root}>{}</{root}>\n",
        fields.iter().map(element).collect::<String>()
    )
}
