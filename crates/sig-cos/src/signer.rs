use std::time::Duration;

use sha1::Sha1;
use sig_canon::{raw_params, write_query_without};
use sig_core::http::Request;
use sig_core::scheme::{
    Draft, HeaderList, Key, choose_headers, key_id_without, md5, read_path, signing_time,
};
use sig_core::{Body, Credentials, Error, Malformed, Options, Part, Sign, Vendor};
use sig_encode::{Buffer, Plus, Sink, Text};

use crate::canonical::Canonical;
use crate::fields::{CI_TOKEN, NAMES, TOKEN, is_signature_param, is_token};
use crate::unsigned_headers::is_signed_by_default;
use crate::{KeyTime, SignKey};

const DEFAULT_LIFETIME: Duration = Duration::from_secs(900);

/// Signs COS requests, through [`Sign`], and presigns URLs and browser uploads.
#[derive(Clone, Debug)]
pub struct Signer {
    pub(crate) credentials: Credentials,
    source: KeySource,
    lifetime: Option<Duration>,
    signed_headers: Option<HeaderList>,
    in_query: bool,
}

#[derive(Clone, Debug)]
enum KeySource {
    Secret(Key<Sha1>),
    Fixed(SignKey),
}

impl Signer {
    /// A signer for one key. Its signatures are valid from a minute ago until 15 minutes from now.
    pub fn new(credentials: Credentials) -> Self {
        let secret = Key::new(&[credentials.expose_secret().as_bytes()]);
        Self::with_source(credentials, KeySource::Secret(secret))
    }

    /// A signer for the key in [Tencent Cloud's environment variables](Vendor::Tencent).
    pub fn from_env() -> Result<Self, Error> {
        Ok(Self::new(Credentials::from_env(Vendor::Tencent)?))
    }

    /// A signer that has no secret. Its signatures are valid for the SignKey's KeyTime.
    /// `token` is that of a temporary key.
    pub fn from_sign_key(
        key_id: &str,
        sign_key: SignKey,
        token: Option<&str>,
    ) -> Result<Self, Error> {
        let mut credentials = Credentials::new(key_id, sign_key.expose())?;
        if let Some(token) = token {
            credentials = credentials.with_token(token)?;
        }
        Ok(Self::with_source(credentials, KeySource::Fixed(sign_key)))
    }

    /// Makes signatures valid until `lifetime` after they are made, and never beyond a fixed
    /// KeyTime.
    #[must_use]
    pub fn lifetime(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    /// Signs with this KeyTime instead of one from the clock. A [`lifetime`](Self::lifetime) must
    /// then meet it. It fails if the signer's SignKey has another.
    pub fn key_time(self, key_time: KeyTime) -> Result<Self, Error> {
        Ok(Self { source: KeySource::Fixed(self.sign_key(key_time)?), ..self })
    }

    /// Signs exactly these headers. Leave out `host`, and the signature works on any bucket of the
    /// key.
    #[must_use]
    pub fn signed_headers(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { signed_headers: Some(HeaderList::new(names)), ..self }
    }

    /// Makes [`Sign`] put the signature and token in the query, as [`presign`](Self::presign) does.
    #[must_use]
    pub fn in_query(self) -> Self {
        Self { in_query: true, ..self }
    }

    /// A URL with which anyone can make `request` for `lifetime`. They must send its method and
    /// headers.
    pub fn presign<B>(&self, request: &Request<B>, lifetime: Duration) -> Result<String, Error> {
        self.presign_with(request, lifetime, &Options::new())
    }

    /// [`presign`](Self::presign) at a given time, or as is.
    pub fn presign_with<B>(
        &self,
        request: &Request<B>,
        lifetime: Duration,
        options: &Options<'_>,
    ) -> Result<String, Error> {
        let mut copy = Request::new(Body::Streamed);
        *copy.method_mut() = request.method().clone();
        *copy.uri_mut() = request.uri().clone();
        *copy.headers_mut() = request.headers().clone();
        self.clone().lifetime(lifetime).in_query().sign_with(&mut copy, options)?;
        Ok(copy.uri().to_string())
    }

    /// The SignKey for `key_time`, to hand to a client that must not hold the secret.
    /// It fails if the signer is fixed to another KeyTime.
    pub fn sign_key(&self, key_time: KeyTime) -> Result<SignKey, Error> {
        self.derive(key_time, &key_time.text())
    }

    fn derive(&self, key_time: KeyTime, text: &[u8]) -> Result<SignKey, Error> {
        match &self.source {
            KeySource::Secret(secret) => Ok(SignKey::derive(secret.clone(), key_time, text)),
            KeySource::Fixed(sign_key) if sign_key.key_time() == key_time => Ok(sign_key.clone()),
            KeySource::Fixed(_) => {
                Err(Malformed::Invalid(Part::Field("the KeyTime"), "that of the signer's SignKey")
                    .into())
            }
        }
    }

    /// The KeyTime to derive the key for, and the span within it for which to sign.
    pub(crate) fn times(&self, options: &Options<'_>) -> Result<(KeyTime, KeyTime), Error> {
        let from_now = |lifetime| KeyTime::lasting(signing_time(options)?, lifetime);
        match (&self.source, self.lifetime) {
            (KeySource::Secret(_), lifetime) => {
                from_now(lifetime.unwrap_or(DEFAULT_LIFETIME)).map(|span| (span, span))
            }
            (KeySource::Fixed(key), None) => Ok((key.key_time(), key.key_time())),
            (KeySource::Fixed(key), Some(lifetime)) => {
                match key.key_time().overlap(from_now(lifetime)?) {
                    Some(sign_time) => Ok((key.key_time(), sign_time)),
                    None => {
                        Err(Malformed::Invalid(Part::Field("the lifetime"), "within the KeyTime")
                            .into())
                    }
                }
            }
        }
    }

    fn with_source(credentials: Credentials, source: KeySource) -> Self {
        Self { credentials, source, lifetime: None, signed_headers: None, in_query: false }
    }

    fn fill(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
        draft.tidy_target(Plus::Escape)?;
        md5::fill(draft, matches!(draft.body(), Body::Md5(_)))?;
        match self.credentials.expose_token() {
            _ if raw_params(raw_query(draft)).any(|(name, _)| name == TOKEN) => Ok(()),
            Some(token) if self.in_query && draft.header(TOKEN).is_none() => {
                let mut query = Buffer::<512>::of(&[raw_query(draft)]);
                append_param(&mut query, TOKEN, token.as_bytes());
                draft.set_query(&query)
            }
            token => draft.fill_token(TOKEN, token),
        }
    }
}

impl Sign for Signer {
    fn draft_signature(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
        let as_is = draft.options().is_as_is();
        let key_id = key_id_without(self.credentials.key_id(), b"&")?;
        let (key_span, sign_span) = self.times(draft.options())?;
        let key_time = key_span.text();
        let sign_time = if sign_span == key_span { key_time.clone() } else { sign_span.text() };
        let sign_key = self.derive(key_span, &key_time)?;
        let has_ci_token = draft.header(CI_TOKEN).is_some();
        remove_old_signature(draft)?;
        // These mark the caller's own as sensitive, and renew the second on a retry.
        draft.fill_token(TOKEN, None)?;
        draft.fill_token(CI_TOKEN, self.credentials.expose_token().filter(|_| has_ci_token))?;
        if !as_is {
            self.fill(draft)?;
        }

        let (mut header_list, mut param_list) = (Buffer::<128>::new(), Buffer::<128>::new());
        let (signature, steps, rewritten) = {
            let mut canonical = Canonical::new(draft.method(), read_path(draft.uri().path())?);
            draft.read_query(&mut canonical.params)?;
            let exact = self.signed_headers.as_ref();
            choose_headers(&mut canonical.headers, draft.headers(), exact, is_signed_by_default)?;
            let unique = canonical.sort();
            if !as_is {
                unique?;
                if canonical.params.get("").is_some() {
                    let rule = "free of parameters without a name";
                    return Err(Malformed::Invalid(Part::Query, rule).into());
                }
                if exact.is_none() && canonical.headers.get("host").is_none() {
                    return Err(Malformed::Missing(Part::header("host")).into());
                }
            }
            canonical.write_header_list(&mut header_list);
            canonical.write_param_list(&mut param_list);
            let signature = sign_key.mac(&canonical.string_to_sign(&sign_time));
            let steps = draft.steps(&signature, |steps| {
                steps.record("key_time", |out| out.put(&key_time));
                canonical.record(steps, &sign_time);
            });
            (signature, steps, canonical.headers.rewritten())
        };

        draft.keep_steps(steps);
        draft.write_back(rewritten)?;
        let values: [&[u8]; 7] =
            [b"sha1", key_id, &sign_time, &key_time, &header_list, &param_list, &signature];
        if self.in_query { write_to_query(draft, values) } else { write_to_header(draft, values) }
    }
}

fn remove_old_signature(draft: &mut Draft<'_>) -> Result<(), Error> {
    let in_header = draft.remove_header("authorization");
    let in_query =
        raw_params(raw_query(draft)).any(|(name, value)| is_signature_param(name, value));
    if !(in_header || in_query) {
        return Ok(());
    }
    let renews = !draft.options().is_as_is();
    if renews {
        draft.remove_header(TOKEN);
        draft.remove_header(CI_TOKEN);
        if matches!(draft.body(), Body::Md5(_)) {
            draft.remove_header("content-md5");
        }
    }
    let is_stale = |name: Text<'_>, value: &[u8]| {
        is_signature_param(name, value) || (renews && is_token(name))
    };
    if raw_params(raw_query(draft)).any(|(name, value)| is_stale(name, value)) {
        let mut query = Buffer::<512>::new();
        write_query_without(&mut query, raw_query(draft), is_stale);
        draft.set_query(&query)?;
    }
    Ok(())
}

fn write_to_header(draft: &mut Draft<'_>, values: [&[u8]; 7]) -> Result<(), Error> {
    let mut authorization = Buffer::<384>::new();
    for (name, value) in NAMES.into_iter().zip(values) {
        start_param(&mut authorization, name);
        authorization.put(value);
    }
    draft.set_authorization(&authorization)
}

fn write_to_query(draft: &mut Draft<'_>, values: [&[u8]; 7]) -> Result<(), Error> {
    let mut query = Buffer::<512>::of(&[raw_query(draft)]);
    for (name, value) in NAMES.into_iter().zip(values) {
        append_param(&mut query, name, value);
    }
    draft.set_query(&query)
}

fn append_param(query: &mut Buffer<512>, name: &str, value: &[u8]) {
    start_param(query, name);
    Text::plain(value).write_encoded(query);
}

#[inline(always)]
fn start_param<const N: usize>(out: &mut Buffer<N>, name: &str) {
    if !out.is_empty() {
        out.put(b"&");
    }
    out.put(name.as_bytes());
    out.put(b"=");
}

fn raw_query<'a>(draft: &'a Draft<'_>) -> &'a [u8] {
    draft.uri().query().unwrap_or_default().as_bytes()
}
