//! HttpString and StringToSign.

use sha1::Sha1;
use sig_canon::{Headers, Join, Query, write_joined};
use sig_core::http::Method;
use sig_core::scheme::{Hashing, hex};
use sig_core::{Malformed, Steps};
use sig_encode::{Buffer, Lowercase, Sink, Text};

pub struct Canonical<'a> {
    method: &'a Method,
    path: Text<'a>,
    pub params: Query<'a>,
    pub headers: Headers<'a>,
    /// No header name needs an escape, as is nearly always so.
    names_are_plain: bool,
}

impl<'a> Canonical<'a> {
    #[inline]
    pub fn new(method: &'a Method, path: Text<'a>) -> Self {
        Self { method, path, params: Query::new(), headers: Headers::new(), names_are_plain: false }
    }

    /// Sorts by encoded, lower-cased name. A verifier follows the request's lists instead.
    /// A repeated parameter is an error, but all is sorted even then.
    pub fn sort(&mut self) -> Result<(), Malformed> {
        self.headers.sort_and_join(Join::InOrder);
        self.check_header_names();
        if !self.names_are_plain {
            self.headers.sort_by(|a, b| Text::plain(a).cmp_encoded_lowercase(Text::plain(b)));
        }
        Ok(self.params.sort_unique_by(Text::cmp_encoded_lowercase)?)
    }

    pub fn check_header_names(&mut self) {
        self.names_are_plain =
            self.headers.iter().all(|header| Text::plain(header.name()).is_unreserved());
    }

    pub fn string_to_sign(&self, sign_time: &[u8]) -> Buffer<80> {
        Buffer::of(&[b"sha1\n", sign_time, b"\n", &self.hash(), b"\n"])
    }

    pub fn write_param_list(&self, out: &mut impl Sink) {
        write_joined(out, self.params.iter(), b";", |out, param| {
            param.name.write_encoded_lowercase(out)
        });
    }

    pub fn write_header_list(&self, out: &mut impl Sink) {
        write_joined(out, self.headers.iter(), b";", |out, header| {
            self.write_header_name(out, header.name())
        });
    }

    pub fn record(&self, steps: &mut Steps, sign_time: &[u8]) {
        steps.record("url_param_list", |out| self.write_param_list(out));
        steps.record("http_parameters", |out| self.write_params(out));
        steps.record("header_list", |out| self.write_header_list(out));
        steps.record("http_headers", |out| self.write_headers(out));
        steps.record("http_string", |out| self.write_http_string(out));
        steps.record("http_string_sha1", |out| out.put(&self.hash()));
        steps.record("string_to_sign", |out| out.put(&self.string_to_sign(sign_time)));
    }

    fn hash(&self) -> [u8; 40] {
        hex(&Hashing::<Sha1>::digest(|out| self.write_http_string(out)))
    }

    fn write_http_string(&self, out: &mut impl Sink) {
        Lowercase(out).put(self.method.as_str().as_bytes());
        out.put(b"\n");
        self.path.write_decoded(out);
        out.put(b"\n");
        self.write_params(out);
        out.put(b"\n");
        self.write_headers(out);
        out.put(b"\n");
    }

    fn write_params(&self, out: &mut impl Sink) {
        write_joined(out, self.params.iter(), b"&", |out, param| {
            param.name.write_encoded_lowercase(out);
            out.put(b"=");
            param.value.write_encoded(out);
        });
    }

    fn write_headers(&self, out: &mut impl Sink) {
        write_joined(out, self.headers.iter(), b"&", |out, header| {
            self.write_header_name(out, header.name());
            out.put(b"=");
            Text::plain(header.value()).write_encoded(out);
        });
    }

    #[inline]
    fn write_header_name(&self, out: &mut impl Sink, name: &str) {
        match self.names_are_plain {
            true => out.put(name.as_bytes()),
            false => Text::plain(name).write_encoded_lowercase(out),
        }
    }
}
