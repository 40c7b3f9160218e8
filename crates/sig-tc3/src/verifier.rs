use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use sig_canon::{Headers, Join, Query};
use sig_core::http::request::Parts;
use sig_core::scheme::{
    ClaimBuilder, Key, Proof, Received, Validity, has_authorization, read_fields, same,
    select_headers, sha256, split_list,
};
use sig_core::{Body, Claim, Malformed, Part, Policy, Rejection, Steps, Verify};

use crate::canonical::{
    ALGORITHM, BODY_HASH, Canonical, Scope, TERMINATOR, TIMESTAMP, TOKEN, UNSIGNED_PAYLOAD,
    root_key,
};
use crate::{SCHEME, node_sdk};

const WINDOW: Duration = Duration::from_secs(5 * 60);
const FAMILY: &str = "TC3-";

/// Verifies TC3 requests, through [`Verify`].
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    policy: Policy,
    service: Option<Arc<str>>,
}

impl Verifier {
    /// A verifier with the default policy, for any service.
    pub fn new() -> Self {
        Self::default()
    }

    /// A verifier with `policy`, for any service.
    pub fn with_policy(policy: Policy) -> Self {
        Self { policy, service: None }
    }

    /// Rejects requests that were signed for another service.
    #[must_use]
    pub fn service(self, service: &str) -> Self {
        Self { service: Some(service.into()), ..self }
    }

    /// Reads `KEY_ID/DATE/SERVICE/tc3_request`.
    fn read_credential<'a>(
        &self,
        credential: &'a str,
        timestamp: Option<&'a [u8]>,
    ) -> Result<(&'a str, Scope<'a>), Malformed> {
        let invalid = |rule| Malformed::Invalid(Part::Field("Credential"), rule);
        let mut fields = credential.split('/');
        let [Some(key_id), Some(date), Some(service), Some(TERMINATOR), None] =
            std::array::from_fn(|_| fields.next())
        else {
            return Err(invalid("KEY_ID/DATE/SERVICE/tc3_request"));
        };
        let scope = Scope::new(timestamp, service.as_bytes())?;
        if scope.date != date.as_bytes() {
            return Err(invalid("dated with the UTC day of X-TC-Timestamp"));
        }
        if self.service.as_deref().is_some_and(|ours| ours != service) {
            return Err(invalid("for this service"));
        }
        Ok((key_id, scope))
    }
}

impl Verify for Verifier {
    fn read<'a>(&self, parts: &'a Parts, body: Body<'a>) -> Result<Claim<'a>, Rejection> {
        let request = Received::new(parts, body, &self.policy)?;
        let fields = request.authorization_with(FAMILY, ALGORITHM)?;
        let [credential, names, signature] =
            read_fields(fields, b',', &["Credential", "SignedHeaders", "Signature"])?;
        let (key_id, scope) = self.read_credential(credential, request.header(TIMESTAMP)?)?;
        request.read_query(&mut Query::new())?;

        let covers_body = request.header(BODY_HASH)? != Some(UNSIGNED_PAYLOAD);
        let hashed =
            if covers_body { request.limited_body()? } else { Body::Bytes(UNSIGNED_PAYLOAD) };
        if covers_body && is_marker(hashed)? {
            return Err(Rejection::UnsignedPart(Part::Body));
        }
        let validity = Validity::around(scope.time, WINDOW, &self.policy);
        let mut canonical =
            Canonical::new(&parts.method, &parts.uri, scope, sha256::body_hash(hashed)?);
        select_headers(&mut canonical.headers, request.headers(), split_list(names, b';'))?;
        canonical.headers.sort_and_join(Join::InOrder);
        if let Some(part) = canonical.unsigned_part() {
            return Err(Rejection::UnsignedPart(part));
        }

        let (mut portless, mut covered) = (None, Cow::Borrowed(names));
        if let Some(bare_host) = node_sdk::bare_host(&request) {
            let other = portless.insert(Box::new(canonical.clone()));
            other.headers = Headers::new();
            let bare = |(name, value)| (name, if name == "host" { bare_host } else { value });
            select_headers(
                &mut other.headers,
                request.headers().map(bare),
                split_list(names, b';'),
            )?;
            other.headers.sort_and_join(Join::InOrder);
            covered =
                Vec::from_iter(names.split(';').filter(|name| *name != "host")).join(";").into();
        }
        ClaimBuilder::new(SCHEME, key_id, validity)
            .token(request.header(TOKEN)?.map(Cow::Borrowed))
            .covers_listed_headers(covered)
            .covers_body(covers_body)
            .build(&request, Box::new(Signed { canonical, portless, signature }))
    }

    fn recognize(&self, parts: &Parts, _: Body<'_>) -> Option<&'static str> {
        has_authorization(parts, FAMILY).then_some(SCHEME)
    }

    fn buffer_limit(&self, parts: &Parts) -> Option<usize> {
        let unsigned = parts.headers.get(BODY_HASH).is_some_and(|value| value == UNSIGNED_PAYLOAD);
        (has_authorization(parts, FAMILY) && !unsigned).then(|| self.policy.body_limit())
    }
}

/// Whether `body` is the text that stands in for an unsigned one. It signs alike, so anyone could
/// have put it in the place of the header.
fn is_marker(body: Body<'_>) -> Result<bool, Malformed> {
    Ok(match body {
        Body::Bytes(bytes) => bytes == UNSIGNED_PAYLOAD,
        digest => sha256::body_hash(digest)? == sha256::body_hash(Body::Bytes(UNSIGNED_PAYLOAD))?,
    })
}

struct Signed<'a> {
    canonical: Canonical<'a>,
    /// The Node SDK's form, which may have been signed instead.
    portless: Option<Box<Canonical<'a>>>,
    signature: &'a str,
}

impl Proof for Signed<'_> {
    fn holds(&self, secret: &str) -> bool {
        let key = self.canonical.scope.parts().into_iter().fold(root_key(secret), Key::derive);
        let fits = |canonical: &Canonical<'_>, key| {
            same(&canonical.signature(key), self.signature.as_bytes())
        };
        self.portless.as_ref().is_some_and(|other| fits(other, key.clone()))
            || fits(&self.canonical, key)
    }

    fn record(&self, steps: &mut Steps) {
        self.canonical.record(steps);
    }
}
