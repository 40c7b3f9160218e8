use std::fmt;
use std::ops::{Deref, DerefMut};

/// Where canonical text goes. The same code writes to a hash when signing and to a buffer when
/// inspecting.
pub trait Sink {
    /// Appends `bytes`.
    fn put(&mut self, bytes: &[u8]);
}

impl Sink for Vec<u8> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// Gathers what `write` writes into a string. Bytes that are not UTF-8 become U+FFFD.
pub fn collect(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}

/// A sink that keeps up to `N` bytes on the stack and moves to the heap beyond that.
#[derive(Clone)]
pub struct Buffer<const N: usize> {
    length: usize,
    stack: [u8; N],
    heap: Vec<u8>,
}

impl<const N: usize> Buffer<N> {
    /// An empty buffer.
    #[inline]
    pub fn new() -> Self {
        Self { length: 0, stack: [0; N], heap: Vec::new() }
    }

    /// A buffer that holds `parts`, joined.
    #[inline]
    pub fn of(parts: &[&[u8]]) -> Self {
        let mut buffer = Self::new();
        for part in parts {
            buffer.put(part);
        }
        buffer
    }

    #[cold]
    fn spill(&mut self, bytes: &[u8]) {
        if let Some(on_stack) = self.stack.get(..self.length) {
            self.heap.reserve(2 * N + bytes.len());
            self.heap.extend_from_slice(on_stack);
        }
        self.heap.extend_from_slice(bytes);
    }
}

impl<const N: usize> Sink for Buffer<N> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        let end = self.length + bytes.len();
        match self.stack.get_mut(self.length..end) {
            Some(room) => room.copy_from_slice(bytes),
            None => self.spill(bytes),
        }
        self.length = end;
    }
}

impl<const N: usize> Deref for Buffer<N> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.stack.get(..self.length).unwrap_or(&self.heap)
    }
}

impl<const N: usize> DerefMut for Buffer<N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        self.stack.get_mut(..self.length).unwrap_or(&mut self.heap)
    }
}

impl<const N: usize> Default for Buffer<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> fmt::Debug for Buffer<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer").field("length", &self.length).finish_non_exhaustive()
    }
}

/// A sink that lower-cases ASCII on its way to another.
#[derive(Debug)]
pub struct Lowercase<'a, S>(pub &'a mut S);

impl<S: Sink> Sink for Lowercase<'_, S> {
    fn put(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(64) {
            let mut lower = [0; 64];
            lower[..chunk.len()].copy_from_slice(chunk);
            lower.make_ascii_lowercase();
            self.0.put(&lower[..chunk.len()]);
        }
    }
}
