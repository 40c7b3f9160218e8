//! HttpString and StringToSign.

use sha1::Sha1;
use sig_canon::{Headers, Join, Query, write_joined};
use sig_core::http::Method;
use sig_core::scheme::{Hashing, hex, read_path};
use sig_core::{Malformed, Steps};
use sig_encode::{Buffer, Lowercase, Sink, Text};

pub struct Canonical<'a> {
    method: &'a Method,
    path: Text<'a>,
    pub params: Query<'a>,
    pub headers: Headers<'a>,
}

impl<'a> Canonical<'a> {
    pub fn new(method: &'a Method, path: &'a str) -> Result<Self, Malformed> {
        Ok(Self { method, path: read_path(path)?, params: Query::new(), headers: Headers::new() })
    }

    /// Sorts by encoded, lower-cased name. A verifier follows the request's lists instead.
    pub fn sort(&mut self) -> Result<(), Malformed> {
        self.params.sort_unique_by(Text::cmp_encoded_lowercase)?;
        self.headers.sort_and_join(Join::InOrder);
        if self.header_names().any(|name| !name.is_unreserved()) {
            self.headers.sort_by(|a, b| Text::plain(a).cmp_encoded_lowercase(Text::plain(b)));
        }
        Ok(())
    }

    pub fn string_to_sign(&self, sign_time: &[u8]) -> Buffer<80> {
        Buffer::of(&[b"sha1\n", sign_time, b"\n", &self.hash(), b"\n"])
    }

    pub fn write_param_list(&self, out: &mut impl Sink) {
        write_joined(out, self.params.iter().map(|param| param.name), b";", write_name);
    }

    pub fn write_header_list(&self, out: &mut impl Sink) {
        write_joined(out, self.header_names(), b";", write_name);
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
        write_joined(
            out,
            self.params.iter().map(|param| (param.name, param.value)),
            b"&",
            write_pair,
        );
    }

    fn write_headers(&self, out: &mut impl Sink) {
        let values = self.headers.iter().map(|header| Text::plain(header.value()));
        write_joined(out, self.header_names().zip(values), b"&", write_pair);
    }

    fn header_names(&self) -> impl Iterator<Item = Text<'a>> {
        self.headers.iter().map(|header| Text::plain(header.name()))
    }
}

fn write_pair(out: &mut impl Sink, (name, value): (Text<'_>, Text<'_>)) {
    write_name(out, name);
    out.put(b"=");
    value.write_encoded(out);
}

fn write_name(out: &mut impl Sink, name: Text<'_>) {
    name.write_encoded(&mut Lowercase(out));
}
