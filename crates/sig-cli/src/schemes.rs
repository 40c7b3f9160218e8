//! All that the command knows about each scheme. A new scheme is one more entry in [`ALL`].

use std::time::Duration;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use sig_core::{AnyScheme, Credentials, Sign, Vendor, Verify};

use crate::args::Signing;
use crate::payload::Digest;
use crate::serve::Dialect;

pub struct Scheme {
    pub name: &'static str,
    about: &'static str,
    pub vendor: Vendor,
    /// Those of the scheme-specific flags that it takes.
    flags: &'static [&'static str],
    signer: fn(Credentials, &Signing) -> Result<Box<dyn Sign>>,
    verifier: fn() -> Box<dyn Verify>,
    /// What stands in for a body that is too large for memory.
    pub digest: Option<Digest>,
    /// The Content-Type of `-d`, where the signer would choose none.
    pub data_type: Option<&'static str>,
    /// Whether it signs that there is no Accept header, so that no client may add one.
    pub signs_absent_accept: bool,
    /// How its cloud answers.
    pub dialect: Dialect,
}

pub static ALL: [Scheme; 5] = [
    Scheme {
        name: sig_rpc::SCHEME,
        about: "Alibaba Cloud RPC: a signed query",
        vendor: Vendor::Alibaba,
        flags: &["--nonce"],
        signer: |credentials, _| Ok(Box::new(sig_rpc::Signer::new(credentials))),
        verifier: || Box::new(sig_rpc::Verifier::new()),
        digest: None,
        data_type: Some("application/x-www-form-urlencoded"),
        signs_absent_accept: false,
        dialect: Dialect::AlibabaRpc,
    },
    Scheme {
        name: sig_acs::SCHEME,
        about: "Alibaba Cloud ROA: Authorization: acs",
        vendor: Vendor::Alibaba,
        flags: &["--nonce"],
        signer: |credentials, _| Ok(Box::new(sig_acs::Signer::new(credentials))),
        verifier: || Box::new(sig_acs::Verifier::new()),
        digest: Some(Digest::Md5),
        data_type: None,
        signs_absent_accept: true,
        dialect: Dialect::Alibaba,
    },
    Scheme {
        name: sig_cos::SCHEME,
        about: "Tencent Cloud COS: q-sign-algorithm=sha1",
        vendor: Vendor::Tencent,
        flags: &["--sign-header", "--presign", "--expires", "--key-time"],
        signer: cos_signer,
        verifier: || Box::new(sig_cos::Verifier::new()),
        digest: None,
        data_type: None,
        signs_absent_accept: false,
        dialect: Dialect::Cos,
    },
    Scheme {
        name: sig_acs3::SCHEME,
        about: "Alibaba Cloud V3: ACS3-HMAC-SHA256",
        vendor: Vendor::Alibaba,
        flags: &["--nonce", "--sign-header"],
        signer: |credentials, args| {
            Ok(Box::new(with_list(
                sig_acs3::Signer::new(credentials),
                args,
                sig_acs3::Signer::signed_headers,
            )))
        },
        verifier: || Box::new(sig_acs3::Verifier::new()),
        digest: Some(Digest::Sha256),
        data_type: None,
        signs_absent_accept: false,
        dialect: Dialect::Alibaba,
    },
    Scheme {
        name: sig_tc3::SCHEME,
        about: "Tencent Cloud API 3.0: TC3-HMAC-SHA256",
        vendor: Vendor::Tencent,
        flags: &["--sign-header", "--service"],
        signer: |credentials, args| {
            let signer =
                with_list(sig_tc3::Signer::new(credentials), args, sig_tc3::Signer::signed_headers);
            Ok(Box::new(args.service.as_deref().into_iter().fold(signer, sig_tc3::Signer::service)))
        },
        verifier: || Box::new(sig_tc3::Verifier::new()),
        digest: Some(Digest::Sha256),
        data_type: None,
        signs_absent_accept: false,
        dialect: Dialect::Tencent,
    },
];

impl Scheme {
    pub fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|scheme| scheme.name == name)
    }

    pub fn parser() -> impl TypedValueParser<Value = &'static Self> {
        let names = ALL.iter().map(|scheme| PossibleValue::new(scheme.name).help(scheme.about));
        PossibleValuesParser::new(names).try_map(|name| Self::named(&name).ok_or("no such scheme"))
    }

    pub fn signer(&self, credentials: Credentials, args: &Signing) -> Result<Box<dyn Sign>> {
        let given = [
            ("--nonce", args.nonce.is_some()),
            ("--sign-header", !args.sign_headers.is_empty()),
            ("--presign", args.presign),
            ("--expires", args.expires.is_some()),
            ("--key-time", args.key_time.is_some()),
            ("--service", args.service.is_some()),
        ];
        if let Some((flag, _)) =
            given.iter().find(|(flag, given)| *given && !self.flags.contains(flag))
        {
            bail!("{flag} does not apply to {}", self.name);
        }
        (self.signer)(credentials, args)
    }
}

pub fn verifiers() -> AnyScheme {
    ALL.iter().fold(AnyScheme::new(), |all, scheme| all.with((scheme.verifier)()))
}

fn cos_signer(credentials: Credentials, args: &Signing) -> Result<Box<dyn Sign>> {
    let mut signer =
        with_list(sig_cos::Signer::new(credentials), args, sig_cos::Signer::signed_headers);
    if let Some(key_time) = args.key_time {
        signer = signer.key_time(key_time)?;
    }
    if let Some(seconds) = args.expires {
        signer = signer.lifetime(Duration::from_secs(seconds));
    }
    Ok(Box::new(if args.presign { signer.in_query() } else { signer }))
}

fn with_list<S>(signer: S, args: &Signing, signed_headers: fn(S, Vec<String>) -> S) -> S {
    if args.sign_headers.is_empty() {
        signer
    } else {
        signed_headers(signer, args.sign_headers.clone())
    }
}
