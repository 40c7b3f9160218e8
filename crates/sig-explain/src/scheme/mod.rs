//! All that is known about each scheme, one file for each. Nothing outside this folder names one.

mod acs;
mod acs3;
mod cos;
mod oss1;
mod oss4;
mod rpc;
mod tc3;

mod alibaba;
pub mod foreign;
mod header_lines;
pub mod macs;
mod oss;
mod six_parts;
mod tencent;

use std::fmt;

use sig_core::{AnyScheme, Part, Vendor, Verify};
use sig_oss::Addressing;

use crate::Cause;
use crate::client::Client;
use crate::message::{Message, decoded};
use crate::mistakes::{Edits, Mistake};
use crate::reply::{Codes, Echo};
use crate::request::{SignedRequest, Span};

/// A scheme that is known by a parameter comes last, since any request may have one of that name.
pub static ALL: [&Scheme; 7] =
    [&acs::ACS, &acs3::ACS3, &tc3::TC3, &cos::COS, &oss4::OSS4, &oss1::OSS1, &rpc::RPC];

pub struct Scheme {
    pub name: &'static str,
    pub vendor: Vendor,
    pub verifier: fn(&Addressing) -> Box<dyn Verify>,

    /// Takes a request apart.
    pub read: fn(&Message<'_>) -> Option<SignedRequest>,
    /// Whether a form's parameters count as the query's.
    pub reads_form: bool,
    /// How the names of the service's own headers start.
    pub header_prefix: &'static str,
    /// The parameters and headers that a signer adds.
    pub filled: &'static [&'static str],
    /// What it means that a verifier wants this part signed, and it is not.
    pub unsigned: fn(&Part) -> Cause,
    pub span: fn(&SignedRequest) -> Span,
    /// How many seconds a request's time may be off.
    pub window: u64,

    /// Writes the text that holds the request: the string to sign, or the one that is hashed for it.
    pub text: fn(&Client<'_>) -> String,
    pub path: Spelling,
    /// Whether the service reads a bare `+` in a path as a space.
    pub path_is_form: bool,
    pub params: Spelling,
    pub headers: Spelling,
    /// Whether Content-Type is signed even if no list names it.
    pub signs_content_type: bool,
    /// Whether the text as a whole is escaped once more.
    pub escapes_twice: bool,

    /// Where the string to sign holds the text's hash, instead of being the text.
    pub hashing: Option<Hashing>,
    /// Makes the key from the secret, and with it the signature of a string to sign.
    pub sign: fn(&Client<'_>, &str, &[u8]) -> String,
    pub signature: SignatureForm,
    /// Whether the signature travels in a query, where a bare `+` is a space.
    pub signs_in_query: fn(&SignedRequest) -> bool,

    /// The signs by which its service refuses.
    pub codes: Codes,
    /// Signs that a reply is about this scheme and no other.
    pub marks: &'static [&'static str],
    /// Finds the server's text in one reading of a reply.
    pub echo: fn(&str) -> Option<Echo>,
    /// Takes a text apart again.
    pub parse: fn(&str) -> Option<SignedRequest>,
    /// The headers whose values follow the method in the text, a line each.
    pub line_headers: &'static [&'static str],

    /// The mistakes that only this scheme allows.
    pub mistakes: fn(&Edits<'_>) -> Vec<Mistake>,
    /// A fault that the request shows by itself, and that no verifier of ours minds.
    pub flaw: fn(&SignedRequest) -> Option<(Cause, String)>,
    /// What else goes wrong in this scheme whatever the values are, the commonest first.
    pub usual: &'static [Cause],
    /// The flags that `sig send` needs for the request to a host.
    pub send_flags: fn(&SignedRequest, &str) -> Flags,
}

/// Names and values.
pub type Flags = Vec<(&'static str, String)>;

pub struct Hashing {
    pub hash: fn(&[u8]) -> String,
    /// From the request and the hash.
    pub string_to_sign: fn(&SignedRequest, &str) -> String,
}

/// How a part of the request stands in the text.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Plain,
    Escaped,
    AsSent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SignatureForm {
    /// Of an HMAC-SHA1.
    Base64,
    /// With this many digits.
    Hex(usize),
}

impl Scheme {
    pub fn named(name: &str) -> Option<&'static Self> {
        ALL.into_iter().find(|scheme| scheme.name == name)
    }

    /// What the service takes a path, or a part of one, to mean.
    pub fn read_path(&self, raw: &str) -> String {
        if self.path_is_form { decoded(&raw.replace('+', " ")) } else { decoded(raw) }
    }

    pub fn fills(&self, name: &str) -> bool {
        self.filled.contains(&name)
    }
}

impl SignatureForm {
    pub fn fits(self, text: &str) -> bool {
        match self {
            Self::Base64 => text.strip_suffix('=').is_some_and(|it| self.count(it) == Some(27)),
            Self::Hex(length) => self.count(text) == Some(length),
        }
    }

    /// Whether `text` could be a signature that is cut short, perhaps within an escape.
    pub fn may_start_with(self, text: &str) -> bool {
        let whole = if let Self::Hex(length) = self { length } else { 28 };
        let (start, escape) = text.split_once('%').unwrap_or((text, ""));
        escape.len() < 2 && self.count(start).is_some_and(|digits| digits < whole)
    }

    /// How many digits `text` has, if it has nothing else.
    fn count(self, text: &str) -> Option<usize> {
        let is_digit = |byte: u8| match self {
            Self::Base64 => byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/'),
            Self::Hex(_) => matches!(byte, b'0'..=b'9' | b'a'..=b'f'),
        };
        text.bytes().all(is_digit).then_some(text.len())
    }
}

impl fmt::Display for SignatureForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Base64 => f.write_str("28 characters of Base64"),
            Self::Hex(length) => write!(f, "{length} lower-case hex digits"),
        }
    }
}

pub fn verifiers(addressing: &Addressing) -> AnyScheme {
    ALL.iter().fold(AnyScheme::new(), |all, scheme| all.with((scheme.verifier)(addressing)))
}

/// The value of `name` in a list such as `a=1, b=2`.
fn listed(list: &str, separator: char, name: &str) -> Option<String> {
    list.split(separator)
        .find_map(|field| Some(field.trim().strip_prefix(name)?.strip_prefix('=')?.to_owned()))
}
