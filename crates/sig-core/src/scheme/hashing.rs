use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ctutils::CtEq;
use hmac::digest::{Digest, FixedOutput, Output, Update};
use hmac::{EagerHash, Hmac, KeyInit};
use sig_encode::Sink;
use zeroize::Zeroize;

/// A hash or MAC that canonical text streams into.
pub struct Hashing<'a, H> {
    hasher: &'a mut H,
    /// Hashing many blocks in one call is much quicker than feeding the hash piece by piece.
    pending: &'a mut [u8; 512],
    length: usize,
}

impl<H: Update> Sink for Hashing<'_, H> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        let end = self.length + bytes.len();
        match self.pending.get_mut(self.length..end) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.length = end;
            }
            None => self.flush(bytes),
        }
    }
}

impl<H: Update> Hashing<'_, H> {
    #[cold]
    fn flush(&mut self, bytes: &[u8]) {
        self.hasher.update(&self.pending[..self.length]);
        self.hasher.update(bytes);
        self.length = 0;
    }
}

impl<H: FixedOutput> Hashing<'_, H> {
    /// The hash of what `write` writes.
    #[inline]
    pub fn digest(write: impl FnOnce(&mut Hashing<'_, H>)) -> Output<H>
    where
        H: Default,
    {
        Self::run(H::default(), write)
    }

    #[inline]
    fn run(mut hasher: H, write: impl FnOnce(&mut Hashing<'_, H>)) -> Output<H> {
        let mut out = Hashing { hasher: &mut hasher, pending: &mut [0; 512], length: 0 };
        write(&mut out);
        out.hasher.update(&out.pending[..out.length]);
        hasher.finalize_fixed()
    }
}

/// An HMAC that is keyed once and used many times. Its state is zeroed on drop.
#[derive(Clone)]
pub struct Key<D: EagerHash>(Hmac<D>);

impl<D: EagerHash> Key<D> {
    /// Keys an HMAC with `parts` joined, leaving no copy of them on the heap.
    #[inline]
    pub fn new(parts: &[&[u8]]) -> Self {
        // HMAC pads a short key with zeros and hashes a long one, so this block is an equal key.
        let mut block = hmac::digest::Key::<Hmac<D>>::default();
        if parts.iter().map(|part| part.len()).sum::<usize>() <= block.len() {
            let mut end = 0;
            for part in parts {
                block[end..end + part.len()].copy_from_slice(part);
                end += part.len();
            }
        } else {
            let hash = parts.iter().fold(D::new(), Digest::chain_update).finalize();
            block.iter_mut().zip(&hash).for_each(|(slot, byte)| *slot = *byte);
        }
        let key = Self(Hmac::new(&block));
        block.as_mut_slice().zeroize();
        key
    }

    /// The MAC of what `write` writes.
    #[inline]
    pub fn mac(&self, write: impl FnOnce(&mut Hashing<'_, Hmac<D>>)) -> Output<Hmac<D>> {
        self.clone().into_mac(write)
    }

    /// [`mac`](Self::mac), for a key that is used once.
    #[inline]
    pub fn into_mac(self, write: impl FnOnce(&mut Hashing<'_, Hmac<D>>)) -> Output<Hmac<D>> {
        Hashing::run(self.0, write)
    }

    /// [`into_mac`](Self::into_mac), for text that is already in one piece.
    #[inline]
    pub fn into_mac_of(self, text: &[u8]) -> Output<Hmac<D>> {
        self.0.chain(text).finalize_fixed()
    }

    /// The next key of a chain: the raw MAC of `link`.
    #[inline]
    #[must_use]
    pub fn derive(self, link: &[u8]) -> Self {
        let mut mac = self.into_mac_of(link);
        let key = Self::new(&[&mac]);
        mac.as_mut_slice().zeroize();
        key
    }
}

/// Lower-case hex. `N` must be twice the length of `bytes`.
#[inline]
pub fn hex<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut text = [0; N];
    let encoded = base16ct::lower::encode(bytes, &mut text).map(<[u8]>::len);
    debug_assert_eq!(encoded, Ok(N));
    text
}

/// Padded Base64. `N` must be its exact length.
#[inline]
pub fn base64<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut text = [0; N];
    let encoded = STANDARD.encode_slice(bytes, &mut text);
    debug_assert_eq!(encoded, Ok(N));
    text
}

/// Whether two signatures or tokens are equal, in a time that depends only on their lengths.
#[inline]
pub fn same(expected: &[u8], presented: &[u8]) -> bool {
    expected.ct_eq(presented).to_bool()
}

impl<H> fmt::Debug for Hashing<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hashing").finish_non_exhaustive()
    }
}

impl<D: EagerHash> fmt::Debug for Key<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Key").finish_non_exhaustive()
    }
}
