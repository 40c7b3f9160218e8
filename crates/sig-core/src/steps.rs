use std::fmt;

/// The intermediate strings of one signature, in the order they are computed.
///
/// Each scheme's page lists its steps. A step may hold a token, so `Debug` shows only the names.
/// None holds a secret or a key derived from one.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Steps(Vec<(&'static str, String)>);

impl Steps {
    /// The step called `name`, such as `string_to_sign` or `signature`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|(step, _)| *step == name).map(|(_, text)| text)
    }

    /// Each step's name and text.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(name, text)| (*name, text.as_str()))
    }

    /// Appends a step with the text that `write` writes. Schemes call this.
    pub fn record(&mut self, name: &'static str, write: impl FnOnce(&mut Vec<u8>)) {
        self.0.push((name, sig_encode::collect(write)));
    }
}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}
