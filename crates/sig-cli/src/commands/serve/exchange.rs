//! Writes a reply in the cloud's dialect.

use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use sig_core::http::Response;
use sig_core::http::request::Parts;
use sig_core::{Body, Steps};
use sig_server::RefusalCause;

use super::refusals::own_message;
use crate::dialects::{Asked, Dialect, Refused, Reply, Service};
use crate::schemes;

/// One request, and the way to answer it.
pub struct Exchange<'a> {
    scheme: Option<&'static str>,
    dialect: &'static Dialect,
    pub asked: Asked<'a>,
}

impl<'a> Exchange<'a> {
    pub fn new(scheme: Option<&'static str>, parts: &'a Parts, body: Body<'a>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let dialect = schemes::dialect(scheme, parts);
        let form = if let Body::Bytes(form) = body { form } else { &[] };
        let id = (dialect.request_id)(COUNT.fetch_add(1, Ordering::Relaxed));
        Self { scheme, dialect, asked: Asked { parts, form, id } }
    }

    /// With `steps`, it echoes the strings that the signature should have been made from.
    pub fn refusal(&self, cause: &RefusalCause, steps: Option<&Steps>) -> Response<Bytes> {
        let message = own_message(self.scheme, cause);
        self.response((self.dialect.refusal)(&Refused {
            asked: &self.asked,
            cause,
            message,
            steps,
        }))
    }

    pub fn response(&self, reply: Reply) -> Response<Bytes> {
        match &self.dialect.service {
            Service::Api { .. } => reply.into(),
            Service::Store(store) => {
                reply.with(&format!("{}request-id", store.header_prefix), &self.asked.id).into()
            }
        }
    }
}
