use std::borrow::Cow;
use std::time::Duration;

use sig_core::http::request::Parts;
use sig_core::scheme::{
    ClaimBuilder, Key, Proof, Received, Validity, has_authorization, header_text, read_fields,
    read_path, same, select_headers, sha256, split_list, unsigned_header,
};
use sig_core::{Body, Claim, Policy, Rejection, Steps, Verify};

use crate::SCHEME;
use crate::canonical::{
    ALGORITHM, BODY_HASH, Canonical, DATE, NONCE, TOKEN, must_sign, wrong_body_hash,
};

const WINDOW: Duration = Duration::from_secs(15 * 60);
/// Shared with algorithms that we do not have, such as `ACS3-HMAC-SM3`.
const FAMILY: &str = "ACS3-";

/// Verifies ACS3 requests, through [`Verify`].
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    policy: Policy,
    allow_unsigned_parts: bool,
}

impl Verifier {
    /// A verifier with the default policy.
    pub fn new() -> Self {
        Self::default()
    }

    /// A verifier with `policy`.
    pub fn with_policy(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    /// Accepts an unsigned Host or `x-acs-` header, as the vendor's Java core SDK leaves Host. Anyone
    /// who sees a request can then send it to another host, or add such a header to it.
    ///
    /// The time must still be signed, and an unsigned nonce counts as none.
    #[must_use]
    pub fn allow_unsigned_parts(self) -> Self {
        Self { allow_unsigned_parts: true, ..self }
    }
}

impl Verify for Verifier {
    fn read<'a>(&self, parts: &'a Parts, body: Body<'a>) -> Result<Claim<'a>, Rejection> {
        let request = Received::new(parts, body, &self.policy)?;
        let fields = request.authorization_with(FAMILY, ALGORITHM)?;
        let [key_id, names, signature] =
            read_fields(fields, b',', &["Credential", "SignedHeaders", "Signature"])?;

        // With the header there, the body need not be hashed until the signature holds.
        let body = request.limited_body()?;
        let (body_hash, digest) = match request.header(BODY_HASH)? {
            Some(hash) => (hash, Some(sha256::declared(hash).ok_or_else(wrong_body_hash)?)),
            None => (&sha256::body_hash(body)?[..], None),
        };

        let mut canonical = Canonical::new(&parts.method, read_path(parts.uri.path())?, body_hash);
        request.read_query(&mut canonical.query)?;
        select_headers(&mut canonical.headers, request.headers(), split_list(names, b';'))?;
        let must_sign = |name: &str| match self.allow_unsigned_parts {
            true => name == DATE,
            false => must_sign(name),
        };
        if let Some(part) = unsigned_header(&canonical.headers, request.headers(), must_sign) {
            return Err(Rejection::UnsignedPart(part));
        }
        canonical.sort();
        if !self.allow_unsigned_parts {
            canonical.required("host")?;
        }

        ClaimBuilder::new(SCHEME, key_id, Validity::around(canonical.time()?, WINDOW, &self.policy))
            .token(request.header(TOKEN)?.map(Cow::Borrowed))
            .nonce(header_text(&canonical.headers, NONCE)?)
            .covers_listed_headers(names)
            .covers_body(true)
            .digest(digest)
            .build(&request, Box::new(Signed { canonical, signature }))
    }

    fn recognize(&self, parts: &Parts, _: Body<'_>) -> Option<&'static str> {
        has_authorization(parts, FAMILY).then_some(SCHEME)
    }

    fn buffer_limit(&self, parts: &Parts) -> Option<usize> {
        has_authorization(parts, FAMILY).then(|| self.policy.body_limit())
    }
}

struct Signed<'a> {
    canonical: Canonical<'a>,
    signature: &'a str,
}

impl Proof for Signed<'_> {
    fn holds(&self, secret: &str) -> bool {
        same(&self.canonical.signature(Key::new(&[secret.as_bytes()])), self.signature.as_bytes())
    }

    fn record(&self, steps: &mut Steps) {
        self.canonical.record(steps);
    }
}
