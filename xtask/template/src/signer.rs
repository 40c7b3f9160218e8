//! Step 2: what is filled in, and where the signature goes.

use sha2::Sha256;
use sig_core::scheme::{Draft, Key, Place, Seal, sha256, signing_time};
use sig_core::{Credentials, Error, Sign};
use sig_encode::{Buffer, Plus};

use crate::canonical::{Canonical, DATE, NONCE, PREFIX, TOKEN};

/// Signs TEMPLATE requests, through [`Sign`].
#[derive(Clone, Debug)]
pub struct Signer {
    credentials: Credentials,
    key: Key<Sha256>,
}

impl Signer {
    /// A signer for one key.
    pub fn new(credentials: Credentials) -> Self {
        Self { key: Key::new(&[credentials.expose_secret().as_bytes()]), credentials }
    }
}

impl Sign for Signer {
    fn draft_signature(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
        self.prepare(draft)?;
        draft.finish(self.seal(draft)?)
    }
}

impl Signer {
    /// Takes out an old signature, and fills in what the request lacks.
    fn prepare(&self, draft: &mut Draft<'_>) -> Result<(), Error> {
        let options = draft.options();
        draft.remove_authorization(&[DATE, NONCE, TOKEN]);
        draft.fill_token(TOKEN, self.credentials.expose_token())?;
        if options.is_as_is() {
            return Ok(());
        }
        draft.tidy_target(Plus::Keep)?;
        draft.fill_header(DATE, || Ok(signing_time(options)?.iso()))?;
        draft.fill_nonce(NONCE)
    }

    /// The steps of the crate's page, in its order.
    fn seal(&self, draft: &Draft<'_>) -> Result<Seal, Error> {
        let body_hash = sha256::body_hash(draft.body())?;
        let mut canonical = Canonical::new(draft.method(), draft.uri().path(), body_hash);
        draft.read_query(&mut canonical.query)?;
        canonical.complete(draft.headers())?;

        let signature = canonical.signature(&self.key);

        let key_id = self.credentials.key_id().as_bytes();
        let header = Buffer::<128>::of(&[PREFIX.as_bytes(), key_id, b":", &signature]);
        let record = |steps: &mut _| canonical.record(steps);
        draft.seal(Place::Authorization(&header), &[&canonical.headers], &signature, record)
    }
}
