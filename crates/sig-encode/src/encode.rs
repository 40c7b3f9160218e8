use percent_encoding::percent_encode_byte;

use crate::{Sink, Text, collect};

/// Keeps `A-Z a-z 0-9 - _ . ~` and writes every other byte as `%XY`.
pub fn encode(text: &str) -> String {
    collect(|out| Text::plain(text).write_encoded(out))
}

/// Like [`encode`], but keeps `/`. Dot segments and double slashes stay as they are.
pub fn encode_path(path: &str) -> String {
    path.split('/').map(encode).collect::<Vec<_>>().join("/")
}

/// A set of bytes, as a table: one load per byte is what makes clean runs cheap to find.
pub(crate) struct ByteSet([bool; 256]);

pub(crate) static UNRESERVED: ByteSet = ByteSet::alphanumeric_and(b"-_.~");

impl ByteSet {
    pub(crate) const fn alphanumeric_and(marks: &[u8]) -> Self {
        let mut set = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            set[byte as usize] = byte.is_ascii_alphanumeric();
            byte += 1;
        }
        let mut index = 0;
        while index < marks.len() {
            set[marks[index] as usize] = true;
            index += 1;
        }
        Self(set)
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// The length of the longest prefix of `bytes` that lies in the set.
    #[inline]
    pub(crate) fn run(&self, bytes: &[u8]) -> usize {
        let mut length = 0;
        for chunk in bytes.as_chunks::<4>().0 {
            if !chunk.iter().fold(true, |all, &byte| all & self.contains(byte)) {
                break;
            }
            length += 4;
        }
        length + bytes[length..].iter().take_while(|&&byte| self.contains(byte)).count()
    }
}

#[inline]
pub(crate) fn escape(byte: u8) -> [u8; 3] {
    let escape = percent_encode_byte(byte).as_bytes();
    [escape[0], escape[1], escape[2]]
}

#[inline]
pub(crate) fn write_byte(out: &mut impl Sink, byte: u8) {
    if UNRESERVED.contains(byte) { out.put(&[byte]) } else { out.put(&escape(byte)) }
}

#[inline]
pub(crate) fn write_byte_twice(out: &mut impl Sink, byte: u8) {
    if UNRESERVED.contains(byte) {
        out.put(&[byte]);
    } else {
        let [_, high, low] = escape(byte);
        out.put(&[b'%', b'2', b'5', high, low]);
    }
}
