use http::HeaderName;

/// The name of a header that a scheme fills in. A string is checked at each use, and a constant
/// [`HeaderName`] when it is compiled.
pub trait Name {
    /// The name, in lower case.
    fn text(&self) -> &str;

    /// The name, as `http` wants it. A string that is no lower-case name is a bug, and panics.
    fn into_header_name(self) -> HeaderName;
}

impl Name for &'static str {
    #[inline]
    fn text(&self) -> &str {
        self
    }

    #[inline]
    fn into_header_name(self) -> HeaderName {
        HeaderName::from_static(self)
    }
}

/// What a loop over a table of names gives.
impl Name for &&'static str {
    fn text(&self) -> &str {
        self
    }

    fn into_header_name(self) -> HeaderName {
        HeaderName::from_static(self)
    }
}

impl Name for HeaderName {
    #[inline]
    fn text(&self) -> &str {
        self.as_str()
    }

    #[inline]
    fn into_header_name(self) -> HeaderName {
        self
    }
}
