//! The making of one signature, for a header or a URL.

use std::borrow::Cow;
use std::time::Duration;

use sig_canon::{Query, append_param};
use sig_core::scheme::{Draft, Place, Seal, key_id_without, signing_time};
use sig_core::{Error, Malformed, Part};
use sig_encode::{Buffer, Sink, Text};

use super::Signer;
use super::canonical::{Canonical, UNSIGNED_PAYLOAD};
use super::scope::Scope;
use super::terms::{ADDITIONAL, ALGORITHM, EXPIRES, Terms, VERSION, judge_url, read_stamp};
use crate::Location;
use crate::fields::{BODY_HASH, DATE, TOKEN, fill_param, raw_query};
use crate::marks::{Carrier, V4};
use crate::preparation::{self, token_for_url};
use crate::time::stamp;

impl Signer {
    pub(super) fn sign_draft(
        &self,
        draft: &mut Draft<'_>,
        wanted: Carrier,
        lifetime: Duration,
    ) -> Result<(), Error> {
        preparation::remove_old_signature(draft)?;
        let (carrier, options) = (V4.carrier_for(draft.uri(), wanted), draft.options());
        preparation::fill(draft, carrier, self.credentials.expose_token())?;
        if carrier == Carrier::Url {
            return draft.finish(self.seal_url(draft, lifetime)?);
        }
        if !options.is_as_is() {
            draft.header(DATE).map(read_stamp).transpose()?;
            draft.fill_header(DATE, || Ok(stamp(signing_time(options)?)))?;
            draft.fill_constant(BODY_HASH, UNSIGNED_PAYLOAD);
        }
        draft.finish(self.seal_header(draft)?)
    }

    /// `KEY_ID/SCOPE`
    pub(super) fn credential(&self, scope: &Scope) -> Result<Buffer<128>, Malformed> {
        Ok(Buffer::of(&[key_id_without(self.credentials.key_id(), b",/")?, b"/", scope.text()]))
    }

    fn seal_header(&self, draft: &Draft<'_>) -> Result<Seal, Error> {
        let location = self.locate(draft)?;
        let stamp = draft.header(DATE).ok_or_else(|| Malformed::Missing(Part::header(DATE)))?;
        let (scope, additional) = (Scope::new(stamp, &location)?, self.additional.as_deref());
        let terms = Terms { stamp: stamp.into(), scope, additional: additional.map(Cow::Borrowed) };
        let mut canonical = Canonical::new(draft.method(), location, terms);
        draft.read_query(&mut canonical.params)?;
        let signature = self.signature(draft, &mut canonical)?;

        let credential = self.credential(&canonical.terms.scope)?;
        let mut header = Buffer::<256>::of(&[ALGORITHM.as_bytes(), b" Credential=", &credential]);
        if let Some(additional) = additional {
            header.put(b",AdditionalHeaders=");
            header.put(additional.as_bytes());
        }
        header.put(b",Signature=");
        header.put(&signature);
        let place = Place::Authorization(&header);
        draft.seal(place, &[&canonical.headers], &signature, |steps| canonical.record(steps))
    }

    fn seal_url(&self, draft: &Draft<'_>, lifetime: Duration) -> Result<Seal, Error> {
        let (location, now) = (self.locate(draft)?, stamp(signing_time(draft.options())?));
        let seconds = lifetime.as_secs().to_string();
        let credential;
        let (mut params, mut sent) = (Query::new(), Buffer::of(&[raw_query(draft.uri())]));
        draft.read_query(&mut params)?;
        if params.get(V4.key_param).is_none() {
            let own_stamp = params.get(DATE).map(Text::decoded_bytes);
            credential =
                self.credential(&Scope::new(own_stamp.as_deref().unwrap_or(&now), &location)?)?;
            fill_param(&mut params, &mut sent, V4.key_param, &credential);
        }
        fill_param(&mut params, &mut sent, DATE, &now);
        fill_param(&mut params, &mut sent, EXPIRES, seconds.as_bytes());
        fill_param(&mut params, &mut sent, VERSION, ALGORITHM.as_bytes());
        if let Some(additional) = &self.additional {
            fill_param(&mut params, &mut sent, ADDITIONAL, additional.as_bytes());
        }
        if let Some(token) = token_for_url(draft, self.credentials.expose_token()) {
            fill_param(&mut params, &mut sent, TOKEN, token);
        }

        let (key_id, terms) = Terms::in_url(&params)?;
        let mut canonical = Canonical::new(draft.method(), location, terms);
        canonical.params = params;
        let signature = self.signature(draft, &mut canonical)?;
        if !draft.options().is_as_is() {
            self.judge_url(&key_id, &canonical)?;
        }
        append_param(&mut sent, V4.signature_param, &signature);
        let place = Place::Query(&sent);
        draft.seal(place, &[&canonical.headers], &signature, |steps| canonical.record(steps))
    }

    fn locate<'a>(&self, draft: &'a Draft<'_>) -> Result<Location<'a>, Malformed> {
        self.addressing.of_draft(draft).map_err(|error| self.addressing.with_region_wanted(error))
    }

    /// Completes `canonical`, which has its parameters, and signs it.
    fn signature<'a>(
        &self,
        draft: &'a Draft<'_>,
        canonical: &mut Canonical<'a>,
    ) -> Result<[u8; 64], Malformed> {
        canonical.add_headers(draft.headers())?;
        let unique = canonical.sort_params();
        if !draft.options().is_as_is() {
            unique?;
            canonical.judge_body_hash(false)?;
        }
        Ok(canonical.signature(self.keys.key(&canonical.terms.scope.parts())))
    }

    /// Checks what the caller may have put in the URL.
    fn judge_url(&self, key_id: &str, canonical: &Canonical<'_>) -> Result<(), Malformed> {
        if key_id != self.credentials.key_id() {
            let rule = "for the key id of the credentials";
            return Err(Malformed::Invalid(Part::parameter(V4.key_param), rule));
        }
        canonical.terms.judge(&canonical.location)?;
        let has_token =
            canonical.headers.get(TOKEN).is_some() || canonical.params.get(TOKEN).is_some();
        judge_url(&canonical.params, has_token)?;
        canonical.judge_twins()
    }
}
