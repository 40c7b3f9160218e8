//! A signed request, read more leniently than a verifier may: a mistaken one must still be
//! understood.

use std::collections::HashSet;

use sig_canon::Query;
use sig_core::Body;
use sig_core::http::request::Parts;
use sig_core::scheme::{UnixTime, implied_host, sha256};
use sig_encode::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Rpc,
    Acs,
    Cos,
    Acs3,
    Tc3,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub value: String,
    /// The value as it was sent.
    pub raw: String,
}

#[derive(Clone)]
pub struct SignedRequest {
    pub scheme: Scheme,
    pub method: String,
    pub path: String,
    pub query: String,
    /// The signed parameters, in the order they were sent.
    pub params: Vec<Field>,
    /// The signed headers, in the order they were sent or listed, with repeats joined.
    pub headers: Vec<Field>,
    pub key_id: String,
    pub signature: String,
    pub token: Option<String>,
    /// The request's time as it is spelled: in COS, `q-sign-time`.
    pub timestamp: String,
    /// What the key is derived over: the KeyTime in COS, the scope in TC3.
    pub scope: String,
    /// `None` if the scheme needs it and the body is not at hand.
    pub body_hash: Option<String>,
    pub presigned: bool,
}

impl SignedRequest {
    pub fn read(scheme: &str, parts: &Parts, body: Body<'_>) -> Option<Self> {
        let query = parts.uri.query().unwrap_or_default();
        let scheme = match scheme {
            sig_rpc::SCHEME => Scheme::Rpc,
            sig_acs::SCHEME => Scheme::Acs,
            sig_cos::SCHEME => Scheme::Cos,
            sig_acs3::SCHEME => Scheme::Acs3,
            sig_tc3::SCHEME => Scheme::Tc3,
            _ => return None,
        };
        let mut request = Self {
            scheme,
            method: parts.method.to_string(),
            path: parts.uri.path().to_owned(),
            query: query.to_owned(),
            params: read_params(query.as_bytes())?,
            headers: read_headers(parts, scheme),
            key_id: String::new(),
            signature: String::new(),
            token: None,
            timestamp: String::new(),
            scope: String::new(),
            body_hash: Some(String::new()),
            presigned: false,
        };
        match scheme {
            Scheme::Rpc => request.read_rpc(body),
            Scheme::Acs => request.read_acs(),
            Scheme::Cos => request.read_cos(),
            Scheme::Acs3 | Scheme::Tc3 => request.read_v3(body),
        }?;
        Some(request)
    }

    /// When the request says it was made. In COS that is about the start of its span.
    pub fn time(&self) -> Option<UnixTime> {
        let text = self.timestamp.as_bytes();
        match self.scheme {
            Scheme::Rpc | Scheme::Acs3 => UnixTime::parse_iso(text),
            Scheme::Acs => UnixTime::parse_http(text),
            Scheme::Cos | Scheme::Tc3 => {
                UnixTime::parse_seconds(text.split(|&byte| byte == b';').next()?)
            }
        }
    }

    /// About how many bytes one string to sign is made from.
    pub fn size(&self) -> usize {
        let fields = self.params.iter().chain(&self.headers);
        self.path.len() + fields.map(|field| field.name.len() + field.raw.len() + 16).sum::<usize>()
    }

    fn read_rpc(&mut self, body: Body<'_>) -> Option<()> {
        let content_type =
            value(&self.headers, "content-type").unwrap_or_default().to_ascii_lowercase();
        if content_type.starts_with("application/x-www-form-urlencoded") {
            let Body::Bytes(form) = body else { return None };
            self.params.extend(read_params(form)?);
        }
        self.headers.clear();
        self.signature = value(&self.params, "Signature")?;
        self.params.retain(|param| param.name != "Signature");
        self.key_id = value(&self.params, "AccessKeyId")?;
        self.token = value(&self.params, "SecurityToken");
        self.timestamp = value(&self.params, "Timestamp")
            .or(value(&self.params, "TimeStamp"))
            .unwrap_or_default();
        Some(())
    }

    fn read_acs(&mut self) -> Option<()> {
        let authorization = value(&self.headers, "authorization")?;
        let (key_id, signature) = authorization.strip_prefix("acs ")?.split_once(':')?;
        (self.key_id, self.signature) = (key_id.to_owned(), signature.to_owned());
        self.token = value(&self.headers, "x-acs-security-token");
        self.timestamp = value(&self.headers, "date").unwrap_or_default();
        self.headers.retain(|header| {
            header.name.starts_with("x-acs-") || ACS_STANDARD.contains(&&*header.name)
        });
        Some(())
    }

    fn read_cos(&mut self) -> Option<()> {
        let in_header =
            value(&self.headers, "authorization").filter(|value| value.starts_with("q-"));
        self.presigned = in_header.is_none();
        let whole =
            in_header.or(value(&self.params, "sign").filter(|value| value.contains("q-signature")));
        let field = |name| {
            whole
                .as_ref()
                .map_or_else(|| value(&self.params, name), |whole| field(whole, '&', name))
        };
        (self.key_id, self.signature) = (field("q-ak")?, field("q-signature")?);
        (self.timestamp, self.scope) = (field("q-sign-time")?, field("q-key-time")?);
        let (header_list, param_list) = (field("q-header-list")?, field("q-url-param-list")?);
        self.token = value(&self.headers, "x-cos-security-token").or(value(
            &self.params,
            "x-cos-security-token",
        )
        .map(|token| token.replace(' ', "+")));

        let listed: HashSet<_> =
            param_list.split(';').map(|name| decoded(name).to_ascii_lowercase()).collect();
        self.params.retain(|param| listed.contains(&param.name.to_ascii_lowercase()));
        self.keep_headers(&decoded(&header_list))
    }

    fn read_v3(&mut self, body: Body<'_>) -> Option<()> {
        let authorization = value(&self.headers, "authorization")?;
        let field = |name| field(authorization.split_once(' ')?.1, ',', name);
        let hash = |body| {
            sha256::body_hash(body).ok().map(|hash| String::from_utf8_lossy(&hash).into_owned())
        };
        let header = |name| value(&self.headers, name);
        let credential = field("Credential")?;
        if self.scheme == Scheme::Acs3 {
            (self.token, self.timestamp) =
                (header("x-acs-security-token"), header("x-acs-date").unwrap_or_default());
            (self.key_id, self.body_hash) =
                (credential, header("x-acs-content-sha256").or_else(|| hash(body)));
        } else {
            (self.token, self.timestamp) =
                (header("x-tc-token"), header("x-tc-timestamp").unwrap_or_default());
            let unsigned =
                header("x-tc-content-sha256").filter(|value| value == "UNSIGNED-PAYLOAD");
            self.body_hash =
                hash(unsigned.as_ref().map_or(body, |text| Body::Bytes(text.as_bytes())));
            let (key_id, scope) = credential.split_once('/')?;
            (self.key_id, self.scope) = (key_id.to_owned(), scope.to_owned());
        }
        self.signature = field("Signature")?;
        self.keep_headers(&field("SignedHeaders")?)
    }

    fn keep_headers(&mut self, list: &str) -> Option<()> {
        let mut all = std::mem::take(&mut self.headers);
        for name in list.split_terminator(';') {
            self.headers.push(all.remove(all.iter().position(|header| header.name == name)?));
        }
        Some(())
    }
}

pub const ACS_STANDARD: [&str; 4] = ["accept", "content-md5", "content-type", "date"];

/// A path or list with its escapes undone, or as it is if they are broken.
pub fn decoded(text: &str) -> String {
    Text::from_path(text.as_bytes())
        .map_or_else(|_| text.to_owned(), |text| text.decoded().into_owned())
}

pub fn value(fields: &[Field], name: &str) -> Option<String> {
    fields.iter().find(|field| field.name == name).map(|field| field.value.clone())
}

fn field(text: &str, separator: char, name: &str) -> Option<String> {
    text.split(separator)
        .find_map(|field| Some(field.trim().strip_prefix(name)?.strip_prefix('=')?.to_owned()))
}

fn read_params(raw: &[u8]) -> Option<Vec<Field>> {
    let mut query = Query::new();
    query.read(raw, usize::MAX).ok()?;
    let field = |param: &sig_canon::Param<'_>| Field {
        name: param.name.decoded().into_owned(),
        value: param.value.decoded().into_owned(),
        raw: String::from_utf8_lossy(param.value.raw()).into_owned(),
    };
    Some(query.iter().map(field).collect())
}

fn read_headers(parts: &Parts, scheme: Scheme) -> Vec<Field> {
    let field =
        |name: &str, value: String| Field { name: name.to_owned(), raw: value.clone(), value };
    let mut headers = Vec::new();
    for name in parts.headers.keys() {
        let values = parts.headers.get_all(name).into_iter();
        let mut values: Vec<_> =
            values.map(|value| String::from_utf8_lossy(value.as_bytes().trim_ascii())).collect();
        if scheme == Scheme::Acs3 {
            values.sort();
        }
        let blanks_tabs = scheme == Scheme::Acs && name.as_str().starts_with("x-acs-");
        headers.push(field(
            name.as_str(),
            values.join(",").replace('\t', if blanks_tabs { " " } else { "\t" }),
        ));
    }
    if let (false, Some(host)) = (parts.headers.contains_key("host"), implied_host(&parts.uri)) {
        headers.push(field("host", host.to_owned()));
    }
    headers
}
