use std::fmt;

use hmac::EagerHash;

use super::{Cache, Key};

/// How many scopes a thread may use in turn without deriving a key again.
const SCOPES: usize = 8;

/// The keys that are derived from one secret, each for a scope such as a day and a service. It
/// derives a key once and keeps it. Clones share the keys, which are zeroed with the last of them.
#[derive(Clone)]
pub struct KeyChain<D: EagerHash> {
    root: Key<D>,
    derived: Cache<Derived<D>>,
}

struct Derived<D: EagerHash> {
    scope: Vec<Vec<u8>>,
    key: Key<D>,
}

impl<D: EagerHash> KeyChain<D> {
    /// The keys that are derived from `root`.
    pub fn new(root: Key<D>) -> Self {
        Self { root, derived: Cache::new(SCOPES) }
    }

    /// The key that [`Key::derive`] gives over each part of `scope` in turn.
    pub fn key(&self, scope: &[&[u8]]) -> Key<D> {
        let derive = || Derived {
            scope: scope.iter().map(|part| part.to_vec()).collect(),
            key: scope.iter().fold(self.root.clone(), |key, part| key.derive(part)),
        };
        self.derived.with(|kept| kept.scope == scope, derive, |kept| kept.key.clone())
    }
}

impl<D: EagerHash> fmt::Debug for KeyChain<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyChain").finish_non_exhaustive()
    }
}
