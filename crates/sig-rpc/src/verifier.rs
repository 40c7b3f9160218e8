use std::time::Duration;

use sig_canon::{Query, raw_params};
use sig_core::http::Method;
use sig_core::http::header::CONTENT_TYPE;
use sig_core::http::request::Parts;
use sig_core::scheme::{ClaimBuilder, Proof, Received, Validity, may_have_param, same};
use sig_core::{Body, Claim, Limit, Malformed, Part, Policy, Rejection, Steps, Verify};
use sig_encode::Text;

use crate::common::{Common, KEY_ID, METHOD, NONCE, SIGNATURE, TIMESTAMP, VERSION};
use crate::form::{check_form_method, drop_copies, form_bytes, is_form};
use crate::{SCHEME, canonical};

const WINDOW: Duration = Duration::from_secs(15 * 60);

/// Verifies RPC requests, through [`Verify`].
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
        let mut params = Query::new();
        request.read_query(&mut params)?;
        let has_form = is_form(request.header("content-type")?)?;
        if has_form {
            let (body, mut form) = (request.limited_body()?, Query::new());
            check_form_method(&parts.method, body)?;
            request.read_form(&mut form, form_bytes(body)?)?;
            let limit = self.policy.parameter_limit();
            if params.len() + form.len() > limit {
                return Err(Rejection::TooLarge(Limit::Parameters(limit)));
            }
            drop_copies(&mut form, &params);
            // The form may be far the longer, so it stays where it is.
            params.iter().for_each(|param| form.push(param.name, param.value));
            params = form;
        }

        let signature = params.get(SIGNATURE).ok_or(Rejection::Unsigned)?;
        let count = params.len();
        params.retain(|param| !param.is(SIGNATURE));
        if params.len() + 1 < count {
            return Err(Malformed::SignedTwice.into());
        }
        params.sort_unique()?;

        let mut common = Common::default();
        common.read(&params)?;
        let missing = |name| Malformed::Missing(Part::parameter(name));
        let key_id = match common.key_id {
            Some(key_id) => key_id,
            None if is_oss_url(parts) => return Err(Rejection::Unsigned),
            None => return Err(missing(KEY_ID).into()),
        };
        let time = common.time.ok_or_else(|| missing(TIMESTAMP))?;
        let nonce = common.nonce.ok_or_else(|| missing(NONCE))?;
        common.has_method.then_some(()).ok_or_else(|| missing(METHOD.0))?;
        common.has_version.then_some(()).ok_or_else(|| missing(VERSION.0))?;

        ClaimBuilder::new(SCHEME, key_id.decoded(), Validity::around(time, WINDOW, &self.policy))
            .token(common.token.map(Text::decoded_bytes))
            .nonce(Some(nonce.decoded()))
            .covers_path(false)
            .covers_body(has_form)
            .build(&request, Box::new(Signed { method: &parts.method, params, signature }))
    }

    fn recognize(&self, parts: &Parts, body: Body<'_>) -> Option<&'static str> {
        // What is past a limit is not searched, but left to `read` to refuse.
        let is_signed = |raw: &[u8]| {
            let mut params = raw_params(raw).enumerate();
            params.any(|(index, (name, _))| {
                name == SIGNATURE || index >= self.policy.parameter_limit()
            })
        };
        let form = match body {
            Body::Bytes(form) if has_form(parts) => form,
            _ => &[],
        };
        let query = parts.uri.query().unwrap_or_default().as_bytes();
        let is_worth_a_search =
            query.len() > self.policy.parameter_limit() || may_have_param(&parts.uri, SIGNATURE);
        let signed = (is_worth_a_search && is_signed(query))
            || form.len() > self.policy.body_limit()
            || is_signed(form);
        (signed && !is_oss_url(parts)).then_some(SCHEME)
    }

    fn buffer_limit(&self, parts: &Parts) -> Option<usize> {
        has_form(parts).then(|| self.policy.body_limit())
    }
}

/// An OSS V1 URL has a `Signature` too, but names its key otherwise.
fn is_oss_url(parts: &Parts) -> bool {
    let has = |wanted| {
        let mut params = raw_params(parts.uri.query().unwrap_or_default().as_bytes());
        params.any(|(name, _)| name == wanted)
    };
    may_have_param(&parts.uri, "OSS") && has("OSSAccessKeyId") && !has(KEY_ID)
}

fn has_form(parts: &Parts) -> bool {
    is_form(parts.headers.get(CONTENT_TYPE).map(|value| value.as_bytes())) == Ok(true)
}

struct Signed<'a> {
    method: &'a Method,
    params: Query<'a>,
    signature: Text<'a>,
}

impl Proof for Signed<'_> {
    fn holds(&self, secret: &str) -> bool {
        let expected = canonical::signature(canonical::key(secret), self.method, &self.params);
        same(&expected, &self.signature.decoded_short::<32>())
    }

    fn record(&self, steps: &mut Steps) {
        canonical::record(steps, self.method, &self.params);
    }
}
