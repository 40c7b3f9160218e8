use sig_core::{Malformed, Part};
use sig_encode::Buffer;

use crate::Location;
use crate::addressing::product_in;

pub const TERMINATOR: &[u8] = b"aliyun_v4_request";

/// `DAY/REGION/PRODUCT/aliyun_v4_request`
pub struct Scope {
    text: Buffer<64>,
    slashes: [usize; 3],
}

impl Scope {
    /// The scope of a request to `location` on the day of `stamp`.
    pub fn new(stamp: &[u8], location: &Location<'_>) -> Result<Self, Malformed> {
        let region = location.region.as_deref().ok_or(Malformed::SettingNeeded(&["region"]))?;
        let day = stamp.get(..8).unwrap_or(stamp);
        Ok(Self::of([day, region, location.product().as_bytes(), TERMINATOR]))
    }

    /// Any four parts.
    pub fn read(text: &[u8]) -> Result<Self, Malformed> {
        let mut parts = text.split(|byte| *byte == b'/');
        match std::array::from_fn(|_| parts.next()) {
            [Some(day), Some(region), Some(product), Some(last), None] => {
                Ok(Self::of([day, region, product, last]))
            }
            _ => Err(unreadable()),
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The four parts, over which the key is derived.
    pub fn parts(&self) -> [&[u8]; 4] {
        let (text, [a, b, c]) = (self.text(), self.slashes);
        [&text[..a], &text[a + 1..b], &text[b + 1..c], &text[c + 1..]]
    }

    /// Checks that it is the one for `stamp` and `location`.
    pub fn judge(&self, stamp: &[u8], location: &Location<'_>) -> Result<(), Malformed> {
        let [day, region, product, terminator] = self.parts();
        let region_fits = match location.region.as_deref() {
            Some(ours) => region == ours,
            None if location.is_local => !region.is_empty() && !region.starts_with(b"oss-"),
            None => return Err(Malformed::SettingNeeded(&["region"])),
        };
        let invalid = |field, rule| Err(Malformed::Invalid(Part::Field(field), rule));
        if terminator != TERMINATOR {
            Err(unreadable())
        } else if stamp.get(..8) != Some(day) {
            invalid("the scope's day", "that of x-oss-date")
        } else if !region_fits {
            invalid("the scope's region", "the bucket's, without oss- in front")
        } else if product != product_in(region).as_bytes() {
            invalid("the scope's product", "oss, or oss-cloudbox for a CloudBox")
        } else {
            Ok(())
        }
    }

    #[inline]
    fn of([day, region, product, last]: [&[u8]; 4]) -> Self {
        let second = day.len() + 1 + region.len();
        Self {
            text: Buffer::of(&[day, b"/", region, b"/", product, b"/", last]),
            slashes: [day.len(), second, second + 1 + product.len()],
        }
    }
}

fn unreadable() -> Malformed {
    let rule = "KEY_ID/DAY/REGION/PRODUCT/aliyun_v4_request";
    Malformed::Invalid(Part::Field("the credential"), rule)
}
