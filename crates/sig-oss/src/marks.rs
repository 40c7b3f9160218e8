//! How each version's signature shows in a request.

use sig_canon::raw_params;
use sig_core::http::Uri;
use sig_core::http::request::Parts;
use sig_core::scheme::{has_authorization, may_have_param};
use sig_core::{Malformed, Rejection};

use crate::fields::{DATE, TOKEN, raw_query};

pub struct Marks {
    /// What its Authorization header starts with.
    pub header: &'static str,
    /// The parameter that names the key in a URL.
    pub key_param: &'static str,
    pub signature_param: &'static str,
    /// The other parameters that a retry replaces.
    pub renewed: &'static [&'static str],
}

pub const V4: Marks = Marks {
    header: "OSS4-",
    key_param: "x-oss-credential",
    signature_param: "x-oss-signature",
    renewed: &["x-oss-signature-version", DATE, "x-oss-expires", "x-oss-additional-headers", TOKEN],
};

pub const V1: Marks = Marks {
    header: "OSS ",
    key_param: "OSSAccessKeyId",
    signature_param: "Signature",
    renewed: &["Expires", "security-token"],
};

/// Where a request has its signature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carrier {
    Header,
    Url,
}

impl Marks {
    pub fn is_in(&self, parts: &Parts) -> bool {
        self.carriers(parts).next().is_some()
    }

    /// Any API may have a parameter called `Signature`, so that alone is no mark.
    pub fn is_in_url(&self, uri: &Uri) -> bool {
        has_param(uri, self.signature_param)
            && (self.signature_param.starts_with("x-oss-") || has_param(uri, self.key_param))
    }

    /// Where this version's signature is. There may be no second one, of either version.
    pub fn carrier(&self, parts: &Parts) -> Result<Carrier, Rejection> {
        let own = self.carriers(parts).next().ok_or(Rejection::Unsigned)?;
        match V4.carriers(parts).chain(V1.carriers(parts)).count() {
            1 => Ok(own),
            _ => Err(Malformed::SignedTwice.into()),
        }
    }

    /// Where a new signature goes. A URL that names a key is one that the caller has begun.
    pub fn carrier_for(&self, uri: &Uri, wanted: Carrier) -> Carrier {
        if has_param(uri, self.key_param) { Carrier::Url } else { wanted }
    }

    fn carriers(&self, parts: &Parts) -> impl Iterator<Item = Carrier> {
        let in_header = has_authorization(parts, self.header).then_some(Carrier::Header);
        in_header.into_iter().chain(self.is_in_url(&parts.uri).then_some(Carrier::Url))
    }
}

fn has_param(uri: &Uri, wanted: &str) -> bool {
    uri.query().is_some()
        && may_have_param(uri, wanted)
        && raw_params(raw_query(uri)).any(|(name, _)| name == wanted)
}
