//! What a host tells.

use std::net::Ipv4Addr;

#[derive(Clone, Copy)]
pub enum Endpoint<'a> {
    /// One of the vendor's. An accelerated one has no region.
    Vendor {
        bucket: Option<&'a str>,
        region: Option<&'a str>,
    },
    /// An address, or `localhost`.
    Local,
    Custom,
}

impl<'a> Endpoint<'a> {
    /// `host` must be in lower case, and may have a port.
    pub fn of(host: &'a str) -> Self {
        let without_digits = host.trim_end_matches(|last: char| last.is_ascii_digit());
        let name = without_digits.strip_suffix(':').unwrap_or(host);
        let name = name.strip_suffix('.').unwrap_or(name);
        match name.strip_suffix(".aliyuncs.com") {
            Some(labels) => Self::of_vendor(labels).unwrap_or(Self::Custom),
            None if name == "localhost" || name.starts_with('[') => Self::Local,
            None if name.parse::<Ipv4Addr>().is_ok() => Self::Local,
            None => Self::Custom,
        }
    }

    /// Reads the labels from the right, since a bucket may itself be called `oss-…`.
    fn of_vendor(labels: &'a str) -> Option<Self> {
        let mut labels = labels.rsplit(['.']);
        let region = match labels.next()? {
            "oss-cloudbox" | "oss-cloudbox-control" => {
                Some(labels.nth(1).filter(|id| id.starts_with("cb-"))?)
            }
            "oss-accelerate" | "oss-accelerate-overseas" => None,
            "oss" => Some(labels.next().filter(|region| !region.starts_with("oss-"))?),
            last => Some(last.strip_suffix("-internal").unwrap_or(last).strip_prefix("oss-")?),
        };
        let bucket = labels.next();
        labels.next().is_none().then_some(Self::Vendor { bucket, region })
    }
}
