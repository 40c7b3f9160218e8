//! A request as a scheme sees it: what is signed, and the signature.

use sig_core::scheme::UnixTime;

use crate::message::{Field, Message, value};
use crate::scheme::Scheme;

/// It comes from a request that was sent, or from a canonical text, which has no signature.
#[derive(Clone)]
pub struct SignedRequest {
    pub scheme: &'static Scheme,
    pub method: String,
    /// As in a URL.
    pub path: String,
    /// The path that was sent, where the scheme signs another.
    pub sent_path: Option<String>,
    pub query: String,
    /// The signed parameters, in the order they were sent or listed.
    pub params: Vec<Field>,
    /// The signed headers, in the order they were sent or listed, with repeats joined.
    pub headers: Vec<Field>,
    pub key_id: String,
    pub signature: String,
    pub token: Option<String>,
    /// The request's time, as it is spelled.
    pub timestamp: String,
    /// What the key is derived over.
    pub scope: String,
    /// The region that the request names, which the host that was signed may hold.
    pub region: Option<String>,
    /// Empty if the scheme signs none, and `None` if the body is not at hand.
    pub body_hash: Option<String>,
    pub presigned: bool,
}

/// When a request says that it was made, and that it ends. Without an end, the window holds.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: Option<UnixTime>,
    pub end: Option<UnixTime>,
}

impl SignedRequest {
    pub fn new(scheme: &'static Scheme, method: &str, path: &str) -> Self {
        Self {
            scheme,
            method: method.to_owned(),
            path: path.to_owned(),
            sent_path: None,
            query: String::new(),
            params: Vec::new(),
            headers: Vec::new(),
            key_id: String::new(),
            signature: String::new(),
            token: None,
            timestamp: String::new(),
            scope: String::new(),
            region: None,
            body_hash: Some(String::new()),
            presigned: false,
        }
    }

    /// The start of a scheme's reading: the method, the path and the whole query.
    pub fn from_message(scheme: &'static Scheme, message: &Message<'_>) -> Self {
        Self {
            query: message.query.clone(),
            params: message.params.clone(),
            ..Self::new(scheme, &message.method, &message.path)
        }
    }

    pub fn param(&self, name: &str) -> Option<String> {
        value(&self.params, name).map(str::to_owned)
    }

    pub fn header(&self, name: &str) -> Option<String> {
        value(&self.headers, name).map(str::to_owned)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> + Clone {
        self.params.iter().chain(&self.headers)
    }

    pub fn span(&self) -> Span {
        (self.scheme.span)(self)
    }

    /// What it costs to sign it once, in the budget's bytes.
    pub fn cost(&self) -> usize {
        let fields = self.fields().map(|field| field.name.len() + field.raw.len() + 64);
        256 + self.path.len() + fields.sum::<usize>()
    }
}
