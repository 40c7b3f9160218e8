//! Step 3: where the signature is found, and what it covers.

use std::time::Duration;

use sig_core::http::request::Parts;
use sig_core::scheme::{
    ClaimBuilder, Key, Proof, Received, UnixTime, Validity, has_authorization, header_text, same,
    sha256,
};
use sig_core::{Body, Claim, Malformed, Part, Policy, Rejection, Steps, Verify};

use crate::SCHEME;
use crate::canonical::{Canonical, DATE, NONCE, PREFIX, TOKEN, is_signed};

const WINDOW: Duration = Duration::from_secs(15 * 60);

/// Verifies TEMPLATE requests, through [`Verify`].
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    policy: Policy,
}

impl Verifier {
    /// A verifier with the default policy.
    pub fn new() -> Self {
        Self::default()
    }

    /// A verifier with `policy`.
    pub fn with_policy(policy: Policy) -> Self {
        Self { policy }
    }
}

impl Verify for Verifier {
    fn read<'a>(&self, parts: &'a Parts, body: Body<'a>) -> Result<Claim<'a>, Rejection> {
        let request = Received::new(parts, body, &self.policy)?;
        let invalid = |name, rule| Malformed::Invalid(Part::header(name), rule);
        let fields = request.authorization(PREFIX)?.rsplit_once(':');
        let (key_id, signature) =
            fields.ok_or_else(|| invalid("authorization", "KEY_ID:SIGNATURE"))?;
        let time = request.header(DATE)?.and_then(UnixTime::parse_iso);
        let time = time.ok_or_else(|| invalid(DATE, "a UTC time"))?;

        let body_hash = sha256::body_hash(request.limited_body()?)?;
        let mut canonical = Canonical::new(&parts.method, parts.uri.path(), body_hash);
        request.read_query(&mut canonical.query)?;
        canonical.complete(request.headers())?;

        ClaimBuilder::new(SCHEME, key_id, Validity::around(time, WINDOW, &self.policy))
            .token(canonical.headers.get(TOKEN).cloned())
            .nonce(header_text(&canonical.headers, NONCE)?)
            .covers_headers(is_signed)
            .covers_body(true)
            .build(&request, Box::new(Signed { canonical, signature }))
    }

    fn recognize(&self, parts: &Parts, _: Body<'_>) -> Option<&'static str> {
        has_authorization(parts, PREFIX).then_some(SCHEME)
    }

    fn buffer_limit(&self, parts: &Parts) -> Option<usize> {
        has_authorization(parts, PREFIX).then(|| self.policy.body_limit())
    }
}

struct Signed<'a> {
    canonical: Canonical<'a>,
    signature: &'a str,
}

impl Proof for Signed<'_> {
    fn holds(&self, secret: &str) -> bool {
        same(&self.canonical.signature(&Key::new(&[secret.as_bytes()])), self.signature.as_bytes())
    }

    fn record(&self, steps: &mut Steps) {
        self.canonical.record(steps);
    }
}
