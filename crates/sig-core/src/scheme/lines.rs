use smallvec::SmallVec;

/// Header lines as plain pairs. Names seldom share a length, so a search that starts at the first
/// name of the right length is quicker than hashing.
pub(super) struct Lines<'a> {
    lines: SmallVec<[(&'a str, &'a [u8]); 24]>,
    /// By length of name, modulo 32: no such name comes before this index.
    starts: [u8; 32],
}

impl<'a> Lines<'a> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { lines: SmallVec::new(), starts: [u8::MAX; 32] }
    }

    #[inline(always)]
    pub fn push(&mut self, name: &'a str, value: &'a [u8]) {
        let start = &mut self.starts[name.len() % 32];
        *start = u8::try_from(self.lines.len()).unwrap_or(u8::MAX).min(*start);
        self.lines.push((name, value));
    }

    pub fn remove(&mut self, name: &str) {
        if self.contains(name) {
            self.lines.retain(|line| line.0 != name);
            self.starts = [0; 32];
        }
    }

    #[inline]
    pub fn all(&self) -> &[(&'a str, &'a [u8])] {
        &self.lines
    }

    #[inline(always)]
    pub fn contains(&self, name: &str) -> bool {
        self.candidates(name).iter().any(|line| line.0 == name)
    }

    /// The first value of `name`, trimmed.
    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<&'a [u8]> {
        self.values(name).next()
    }

    /// Each value of `name`, trimmed.
    #[inline(always)]
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a [u8]> {
        let lines = self.candidates(name).iter().filter(move |line| line.0 == name);
        lines.map(|line| line.1.trim_ascii())
    }

    #[inline(always)]
    fn candidates(&self, name: &str) -> &[(&'a str, &'a [u8])] {
        self.lines.get(usize::from(self.starts[name.len() % 32])..).unwrap_or_default()
    }
}
