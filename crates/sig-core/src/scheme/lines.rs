use smallvec::SmallVec;

/// A request's headers as plain pairs, with lower-case names.
pub(super) struct Lines<'a>(SmallVec<[(&'a str, &'a [u8]); 24]>);

impl<'a> Lines<'a> {
    #[inline]
    pub fn new() -> Self {
        Self(SmallVec::new())
    }

    #[inline]
    pub fn push(&mut self, name: &'a str, value: &'a [u8]) {
        self.0.push((name, value));
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|line| line.0 != name);
    }

    #[inline]
    pub fn all(&self) -> &[(&'a str, &'a [u8])] {
        &self.0
    }

    #[inline]
    pub fn contains(&self, name: &str) -> bool {
        self.0.iter().any(|line| line.0 == name)
    }

    /// The first value of `name`, trimmed.
    #[inline]
    pub fn find(&self, name: &str) -> Option<&'a [u8]> {
        self.values(name).next()
    }

    /// Each value of `name`, trimmed.
    #[inline]
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a [u8]> {
        let lines = self.0.iter().filter(move |line| line.0 == name);
        lines.map(|line| line.1.trim_ascii())
    }
}
