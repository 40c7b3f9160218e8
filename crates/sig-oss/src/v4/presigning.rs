//! The making of a signature for a URL.

use std::borrow::Cow;
use std::time::Duration;

use sig_canon::{Query, append_param};
use sig_core::scheme::{Draft, Place, Seal, signing_time};
use sig_core::{Error, Malformed, Part};
use sig_encode::{Buffer, Sink, Text};

use super::Signer;
use super::canonical::Canonical;
use super::terms::{
    ADDITIONAL, ALGORITHM, EXPIRES, Terms, VERSION, check_lifetime, judge_url, read_credential,
};
use crate::fields::{DATE, TOKEN, raw_query};
use crate::marks::V4;
use crate::preparation::token_for_url;
use crate::time::stamp;

impl Signer {
    pub(super) fn seal_url(&self, draft: &Draft<'_>, lifetime: Duration) -> Result<Seal, Error> {
        let (now, location) = (stamp(signing_time(draft.options())?), self.locate(draft)?);
        let token = token_for_url(draft, self.credentials.expose_token());
        let (mut added, mut given) = (Buffer::new(), Query::new());
        draft.read_query(&mut given)?;
        let stamp = given.get(DATE).map_or(Cow::Borrowed(&*now), Text::decoded_bytes);
        let terms = match given.get(V4.key_param) {
            Some(credential) => self.given_terms(draft, stamp, &credential.decoded())?,
            None => self.terms(stamp, &location)?,
        };
        self.write_lacking(&mut added, &given, &terms, lifetime, token)?;

        let mut canonical = Canonical::new(draft.method(), location, terms);
        given.iter().for_each(|param| canonical.params.push(param.name, param.value));
        if let Some(list) = given.get(ADDITIONAL) {
            canonical.terms.additional = Some(list.decoded());
        }
        canonical.add_headers(draft.headers())?;
        // Most often the caller has nothing among our fields, which then need no second reading.
        let has_own_fields = has_own_fields(&canonical);
        match has_own_fields {
            true => canonical.params.read(&added, usize::MAX)?,
            false => canonical.last_params = &added,
        }
        let signature = self.signature(draft, &mut canonical)?;
        if !draft.options().is_as_is() {
            match has_own_fields {
                true => judge_fields(&canonical)?,
                false => check_lifetime(lifetime, token.is_some())?,
            }
            canonical.judge_twins()?;
        }

        let mut sent = Buffer::<512>::of(&[raw_query(draft.uri())]);
        for piece in
            [&*added, &Buffer::<80>::of(&[V4.signature_param.as_bytes(), b"=", &signature])]
        {
            if !sent.is_empty() && !piece.is_empty() {
                sent.put(b"&");
            }
            sent.put(piece);
        }
        let place = Place::Query(&sent);
        draft.seal(place, &[&canonical.headers], &signature, |steps| canonical.record(steps))
    }

    /// The terms of a URL in which the caller has put a `credential`.
    fn given_terms<'a>(
        &'a self,
        draft: &Draft<'_>,
        stamp: Cow<'a, [u8]>,
        credential: &str,
    ) -> Result<Terms<'a>, Malformed> {
        let (key_id, scope) = read_credential(credential)?;
        if !draft.options().is_as_is() && key_id != self.credentials.key_id() {
            let rule = "for the key id of the credentials";
            return Err(Malformed::Invalid(Part::parameter(V4.key_param), rule));
        }
        Ok(Terms { stamp, scope, additional: self.additional.as_deref().map(Cow::Borrowed) })
    }

    /// Writes the signature's parameters that are not among those `given`, in canonical form.
    fn write_lacking(
        &self,
        out: &mut Buffer<256>,
        given: &Query<'_>,
        terms: &Terms<'_>,
        lifetime: Duration,
        token: Option<&[u8]>,
    ) -> Result<(), Malformed> {
        let lacks = |name| given.get(name).is_none();
        if let Some(list) = self.additional.as_ref().filter(|_| lacks(ADDITIONAL)) {
            append_param(out, ADDITIONAL, list.as_bytes());
        }
        if lacks(V4.key_param) {
            append_param(out, V4.key_param, self.key_id()?);
            let [day, rest @ ..] = terms.scope.parts();
            out.put(b"%2F");
            Text::plain(day).write_encoded(out);
            for part in rest {
                out.put(b"%2F");
                out.put(part);
            }
        }
        if lacks(DATE) {
            append_param(out, DATE, &terms.stamp);
        }
        if lacks(EXPIRES) {
            append_param(out, EXPIRES, b"");
            out.put(itoa::Buffer::new().format(lifetime.as_secs()).as_bytes());
        }
        if let Some(token) = token.filter(|_| lacks(TOKEN)) {
            append_param(out, TOKEN, token);
        }
        if lacks(VERSION) {
            append_param(out, VERSION, b"");
            out.put(ALGORITHM.as_bytes());
        }
        Ok(())
    }
}

/// Whether a parameter might sort among the signature's, or a header be the twin of one.
fn has_own_fields(canonical: &Canonical<'_>) -> bool {
    let sorts_first = |name: Text<'_>| name.is_unreserved() && name.raw() < b"x".as_slice();
    !canonical.params.iter().all(|param| sorts_first(param.name))
        || canonical.headers.iter().any(|header| header.name().starts_with("x-oss-"))
}

fn judge_fields(canonical: &Canonical<'_>) -> Result<(), Malformed> {
    canonical.terms.judge(&canonical.location)?;
    let has_token = canonical.headers.get(TOKEN).is_some() || canonical.params.get(TOKEN).is_some();
    judge_url(&canonical.params, has_token).map(drop)
}
