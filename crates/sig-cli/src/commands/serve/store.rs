//! Where the object stores differ.

use sig_canon::raw_params;
use sig_core::http::request::Parts;
use sig_encode::Text;

use super::xml::Xml;
use crate::dialect::{Dialect, host};

pub struct Store {
    /// What its own headers start with.
    pub header_prefix: &'static str,
    /// The grants of what only its owner may read.
    pub private_acl: fn() -> Xml,
    pub address: fn(&Parts) -> Address,
}

/// What a request is about.
pub struct Address {
    /// `None` for the service as a whole.
    pub bucket: Option<String>,
    /// Empty for the bucket as a whole.
    pub key: String,
}

static COS: Store = Store {
    header_prefix: "x-cos-",
    private_acl: || {
        let grant = Xml::default().nest("Grantee", Xml::of(&[("ID", "0")]));
        Xml::default().nest("Grant", grant.text("Permission", "FULL_CONTROL"))
    },
    address: cos_address,
};

impl Store {
    pub fn of(dialect: Dialect) -> Option<&'static Self> {
        (dialect == Dialect::Cos).then_some(&COS)
    }
}

fn cos_address(parts: &Parts) -> Address {
    let path = parts.uri.path().strip_prefix('/').unwrap_or_default();
    let key = Text::from_path(path.as_bytes()).map(Text::decoded).unwrap_or_default().into_owned();
    let labels: Vec<_> = host(parts).split('.').collect();
    let bucket = match labels[..] {
        ["service", "cos", ..] | ["cos", _, "myqcloud" | "tencentcos", _] if key.is_empty() => None,
        [bucket, "cos" | "cos-internal", ..] => Some(bucket),
        // An address or a custom domain names no bucket. Only these tell the two listings apart.
        _ => {
            let of_objects = ["prefix", "delimiter", "encoding-type", "list-type"];
            let is_of_objects = raw_params(parts.uri.query().unwrap_or_default().as_bytes())
                .any(|(name, _)| of_objects.iter().any(|known| name == *known));
            (is_of_objects || !key.is_empty()).then_some("bucket")
        }
    };
    Address { bucket: bucket.map(str::to_owned), key }
}
