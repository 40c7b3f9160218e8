use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

use sig_encode::Sink;
use smallvec::SmallVec;

use crate::write_joined;

/// The headers that a signature covers. Names must be given in lower case; values are trimmed.
#[derive(Clone, Debug, Default)]
pub struct Headers<'a>(SmallVec<[Header<'a>; 16]>);

/// One canonical header. `Debug` hides the value, which may be a token.
#[derive(Clone)]
pub struct Header<'a> {
    name: &'a str,
    value: Cow<'a, [u8]>,
    rewritten: bool,
}

/// The order in which the values of a repeated header are joined with commas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Join {
    /// As they were sent.
    InOrder,
    /// By their bytes.
    Sorted,
}

impl<'a> Headers<'a> {
    /// No headers.
    #[inline]
    pub fn new() -> Self {
        Self(SmallVec::new())
    }

    /// Adds one header.
    #[inline]
    pub fn push(&mut self, name: &'a str, value: &'a [u8]) {
        let trimmed = value.trim_ascii();
        let rewritten = trimmed.len() < value.len();
        self.0.push(Header { name, value: Cow::Borrowed(trimmed), rewritten });
    }

    /// Sorts by name, and joins the values of each repeated name.
    #[inline]
    pub fn sort_and_join(&mut self, join: Join) {
        self.0.sort_by_key(|header| header.name);
        self.join_neighbours(join);
    }

    /// Joins the values of equal names that stand next to each other.
    #[inline]
    pub fn join_neighbours(&mut self, join: Join) {
        if self.windows(2).any(|pair| pair[0].name == pair[1].name) {
            self.0 = self.chunk_by(|a, b| a.name == b.name).map(|run| joined(run, join)).collect();
        }
    }

    /// Sorts by name in the given order.
    pub fn sort_by(&mut self, order: impl Fn(&str, &str) -> Ordering) {
        self.0.sort_by(|a, b| order(a.name, b.name));
    }

    /// Turns tab, CR, LF and form feed into spaces.
    #[inline]
    pub fn blank_controls(&mut self) {
        let is_control = |byte: u8| matches!(byte, b'\t' | b'\r' | b'\n' | 0x0C);
        for header in &mut self.0 {
            if header.value.iter().copied().any(is_control) {
                let blank = |&byte: &u8| if is_control(byte) { b' ' } else { byte };
                header.value = header.value.iter().map(blank).collect();
                header.rewritten = true;
            }
        }
    }

    /// The canonical value of the header called `name`.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Cow<'a, [u8]>> {
        self.iter().find(|header| header.name == name).map(|header| &header.value)
    }

    /// The headers whose canonical value is not the one given. A signer sends these instead.
    #[inline]
    pub fn rewritten(&self) -> Vec<(String, Vec<u8>)> {
        let mut rewritten = Vec::new();
        for header in self.iter().filter(|header| header.rewritten) {
            rewritten.push((header.name.to_owned(), header.value.to_vec()));
        }
        rewritten
    }

    /// Writes `name:value\n` for each header.
    pub fn write_lines(&self, out: &mut impl Sink) {
        for header in self.iter() {
            out.put(header.name.as_bytes());
            out.put(b":");
            out.put(&header.value);
            out.put(b"\n");
        }
    }

    /// Writes the names, joined by `;`.
    pub fn write_names(&self, out: &mut impl Sink) {
        write_joined(out, self.iter(), b";", |out, header| out.put(header.name.as_bytes()));
    }
}

fn joined<'a>(run: &[Header<'a>], join: Join) -> Header<'a> {
    if let [only] = run {
        return only.clone();
    }
    let mut values: Vec<&[u8]> = run.iter().map(Header::value).collect();
    if join == Join::Sorted {
        values.sort_unstable();
    }
    Header { name: run[0].name, value: Cow::Owned(values.join(&b',')), rewritten: true }
}

impl<'a> Header<'a> {
    /// The name, in lower case.
    #[inline]
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The canonical value.
    #[inline]
    pub fn value(&self) -> &[u8] {
        &self.value
    }
}

impl<'a> Extend<(&'a str, &'a [u8])> for Headers<'a> {
    #[inline]
    fn extend<I: IntoIterator<Item = (&'a str, &'a [u8])>>(&mut self, headers: I) {
        for (name, value) in headers {
            self.push(name, value);
        }
    }
}

impl<'a> Deref for Headers<'a> {
    type Target = [Header<'a>];

    #[inline]
    fn deref(&self) -> &[Header<'a>] {
        &self.0
    }
}

impl fmt::Debug for Header<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Header").field("name", &self.name).finish_non_exhaustive()
    }
}
