use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::fmt;

/// Parameters whose values may be lists and maps, flattened to names like `Tag.1.Key`.
///
/// ```
/// use sig_rpc::Params;
///
/// let tag = Params::new().with("Key", "env").with("Value", "prod");
/// let params = Params::new().with("Id", ["i-1", "i-2"]).with("Tag", [tag]).with("DryRun", true);
///
/// let flat: Vec<_> = params.iter().map(|(name, value)| format!("{name}={value}")).collect();
/// assert_eq!(flat, ["Id.1=i-1", "Id.2=i-2", "Tag.1.Key=env", "Tag.1.Value=prod", "DryRun=true"]);
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Params(Vec<(String, String)>);

/// A value for [`Params`]: text, a number, a `bool`, an `Option`, or a list or map of those.
pub trait ParamValue {
    /// Adds this value to `params` under `name`.
    fn flatten(&self, name: &str, params: &mut Params);
}

/// A name and a value, as [`Signer::sign_params`](crate::Signer::sign_params) takes them: a tuple
/// of two texts, or a reference to one.
pub trait Pair {
    /// The two texts.
    fn name_and_value(&self) -> (&str, &str);
}

impl<N: AsRef<str>, V: AsRef<str>> Pair for (N, V) {
    fn name_and_value(&self) -> (&str, &str) {
        (self.0.as_ref(), self.1.as_ref())
    }
}

impl<P: Pair> Pair for &P {
    fn name_and_value(&self) -> (&str, &str) {
        (**self).name_and_value()
    }
}

impl Params {
    /// No parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a parameter. Lists count from 1, and `None` adds nothing.
    pub fn with(mut self, name: &str, value: impl ParamValue) -> Self {
        self.push(name, value);
        self
    }

    /// [`with`](Self::with), in place.
    pub fn push(&mut self, name: &str, value: impl ParamValue) {
        value.flatten(name, self);
    }

    /// The flat pairs, in the order they were added.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(Pair::name_and_value)
    }

    fn push_members<N: fmt::Display>(
        &mut self,
        name: &str,
        members: impl IntoIterator<Item = (N, impl ParamValue)>,
    ) {
        for (member, value) in members {
            self.push(&format!("{name}.{member}"), value);
        }
    }
}

impl IntoIterator for Params {
    type Item = (String, String);
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + Send>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.0.into_iter())
    }
}

impl<'a> IntoIterator for &'a Params {
    type Item = (&'a str, &'a str);
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl fmt::Debug for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Names only: a value may be a token.
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}

macro_rules! printed_value {
    ($($printable:ty),*) => {$(
        impl ParamValue for $printable {
            fn flatten(&self, name: &str, params: &mut Params) {
                params.0.push((name.to_owned(), self.to_string()));
            }
        }
    )*};
}

printed_value!(
    str,
    String,
    Cow<'_, str>,
    bool,
    u8,
    u16,
    u32,
    u64,
    usize,
    i8,
    i16,
    i32,
    i64,
    isize,
    f32,
    f64
);

impl<T: ParamValue + ?Sized> ParamValue for &T {
    fn flatten(&self, name: &str, params: &mut Params) {
        (**self).flatten(name, params);
    }
}

impl<T: ParamValue> ParamValue for Option<T> {
    fn flatten(&self, name: &str, params: &mut Params) {
        if let Some(value) = self {
            value.flatten(name, params);
        }
    }
}

impl<T: ParamValue> ParamValue for [T] {
    fn flatten(&self, name: &str, params: &mut Params) {
        params.push_members(name, (1usize..).zip(self));
    }
}

impl<T: ParamValue, const N: usize> ParamValue for [T; N] {
    fn flatten(&self, name: &str, params: &mut Params) {
        self.as_slice().flatten(name, params);
    }
}

impl<T: ParamValue> ParamValue for Vec<T> {
    fn flatten(&self, name: &str, params: &mut Params) {
        self.as_slice().flatten(name, params);
    }
}

impl ParamValue for Params {
    fn flatten(&self, name: &str, params: &mut Params) {
        params.push_members(name, self);
    }
}

impl<K: fmt::Display, V: ParamValue> ParamValue for BTreeMap<K, V> {
    fn flatten(&self, name: &str, params: &mut Params) {
        params.push_members(name, self);
    }
}

impl<K: fmt::Display, V: ParamValue, S> ParamValue for HashMap<K, V, S> {
    fn flatten(&self, name: &str, params: &mut Params) {
        params.push_members(name, self);
    }
}
