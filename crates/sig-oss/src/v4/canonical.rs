//! The canonical request, the string to sign and the signature.

use sha2::Sha256;
use sig_canon::{Headers, Join, Query, write_joined};
use sig_core::http::Method;
use sig_core::scheme::{Hashing, Key, hex};
use sig_core::{Malformed, Part, Steps};
use sig_encode::{Sink, Text, collect};

use super::terms::{ALGORITHM, Terms};
use crate::Location;
use crate::fields::{BODY_HASH, is_always_signed};

pub const UNSIGNED_PAYLOAD: &str = "UNSIGNED-PAYLOAD";

/// The first link of the chain of keys.
pub fn root_key(secret: &str) -> Key<Sha256> {
    Key::new(&[b"aliyun_v4", secret.as_bytes()])
}

pub struct Canonical<'a> {
    method: &'a Method,
    pub location: Location<'a>,
    /// Without the signature.
    pub params: Query<'a>,
    /// Parameters that sort after those, already in their canonical form.
    pub last_params: &'a [u8],
    pub headers: Headers<'a>,
    pub terms: Terms<'a>,
}

impl<'a> Canonical<'a> {
    /// With no parameters and no headers yet.
    #[inline]
    pub fn new(method: &'a Method, location: Location<'a>, terms: Terms<'a>) -> Self {
        Self {
            method,
            location,
            params: Query::new(),
            last_params: b"",
            headers: Headers::new(),
            terms,
        }
    }

    /// Takes the signed ones of `headers`. An additional one that is absent is an error.
    pub fn add_headers(
        &mut self,
        headers: impl Iterator<Item = (&'a str, &'a [u8])> + Clone,
    ) -> Result<(), Malformed> {
        let mut names = self.terms.additional_names();
        if let Some(absent) = names.find(|name| !headers.clone().any(|line| line.0 == *name)) {
            return Err(Malformed::Missing(Part::header(absent)));
        }
        let terms = &self.terms;
        let is_listed =
            |name| terms.additional.is_some() && terms.additional_names().any(|it| it == name);
        headers.for_each(|(name, value)| {
            if is_always_signed(name) || is_listed(name) {
                self.headers.push(name, value);
            }
        });
        self.headers.sort_and_join(Join::InOrder);
        Ok(())
    }

    /// Sorts by encoded name. A repeated or empty name is an error, but all is sorted even then.
    pub fn sort_params(&mut self) -> Result<(), Malformed> {
        let unique = self.params.sort_unique();
        if !self.params.iter().all(|param| param.name.is_unreserved()) {
            let mut params = std::mem::take(&mut self.params).to_vec();
            params.sort_by_cached_key(|param| collect(|out| param.name.write_encoded(out)));
            params.iter().for_each(|param| self.params.push(param.name, param.value));
        }
        // A lone `=` would sign like no query at all.
        if self.params.first().is_some_and(|param| param.name.is_empty()) {
            return Err(Malformed::Invalid(Part::Query, "free of parameters without a name"));
        }
        Ok(unique?)
    }

    /// Checks `x-oss-content-sha256`, which only a URL may do without.
    pub fn judge_body_hash(&self, is_required: bool) -> Result<(), Malformed> {
        match self.headers.get(BODY_HASH) {
            None if is_required => Err(Malformed::Missing(Part::header(BODY_HASH))),
            Some(value) if **value != *UNSIGNED_PAYLOAD.as_bytes() => {
                Err(Malformed::Invalid(Part::header(BODY_HASH), UNSIGNED_PAYLOAD))
            }
            _ => Ok(()),
        }
    }

    /// In a URL a parameter stands for the header of its name, so the two may not differ.
    pub fn judge_twins(&self) -> Result<(), Malformed> {
        let differs =
            |name, value| self.params.get(name).is_some_and(|own| own != Text::plain(value));
        match self.headers.iter().find(|header| differs(header.name(), header.value())) {
            Some(header) => {
                let rule = "equal to the signed header of that name";
                Err(Malformed::Invalid(Part::parameter(header.name()), rule))
            }
            None => Ok(()),
        }
    }

    /// `key` is the one derived for the scope.
    pub fn signature(&self, key: Key<Sha256>) -> [u8; 64] {
        hex(&key.into_mac(|out| self.write_string_to_sign(out)))
    }

    pub fn record(&self, steps: &mut Steps) {
        steps.record("canonical_request", |out| self.write_request(out));
        steps.record("canonical_sha256", |out| out.put(&self.hash()));
        steps.record("scope", |out| out.put(self.terms.scope.text()));
        steps.record("string_to_sign", |out| self.write_string_to_sign(out));
    }

    fn write_string_to_sign(&self, out: &mut impl Sink) {
        let (stamp, scope) = (&*self.terms.stamp, self.terms.scope.text());
        write_joined(out, [ALGORITHM.as_bytes(), stamp, scope, &self.hash()], b"\n", Sink::put);
    }

    fn hash(&self) -> [u8; 64] {
        hex(&Hashing::<Sha256>::digest(|out| self.write_request(out)))
    }

    fn write_request(&self, out: &mut impl Sink) {
        out.put(self.method.as_str().as_bytes());
        out.put(b"\n");
        self.location.write_bucket(out);
        let key = self.location.key_bytes();
        write_joined(out, key.split(|byte| *byte == b'/'), b"/", |out, segment| {
            Text::plain(segment).write_encoded(out)
        });
        out.put(b"\n");
        write_joined(out, self.params.iter(), b"&", |out, param| {
            param.name.write_encoded(out);
            if !param.value.is_empty() {
                out.put(b"=");
                param.value.write_encoded(out);
            }
        });
        if !self.params.is_empty() && !self.last_params.is_empty() {
            out.put(b"&");
        }
        out.put(self.last_params);
        out.put(b"\n");
        self.headers.write_lines(out);
        out.put(b"\n");
        out.put(self.terms.additional.as_deref().unwrap_or_default().as_bytes());
        out.put(b"\n");
        out.put(UNSIGNED_PAYLOAD.as_bytes());
    }
}
