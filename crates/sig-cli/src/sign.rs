//! `sig sign`

use anyhow::{Result, ensure};
use sig_core::http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use sig_core::http::{HeaderValue, Request};
use sig_core::{Credentials, DecodeError, Malformed, Options, Part, Sign, Steps};
use sig_encode::Text;

use crate::args::{Form, Signing};
use crate::input::request_file::declared_length;
use crate::payload::Payload;
use crate::schemes::Scheme;
use crate::{Outcome, credentials, output, request};

pub struct Signed {
    pub scheme: &'static Scheme,
    pub request: Request<Payload>,
    pub steps: Steps,
    pub credentials: Credentials,
    pub presigned: bool,
}

pub fn run(args: &Signing, form: Option<Form>) -> Result<Outcome> {
    let signed = sign(args)?;
    let form = form.unwrap_or_else(|| output::default_form(&signed));
    output::print(&signed, form)?;
    Ok(Outcome::Done)
}

pub fn sign(args: &Signing) -> Result<Signed> {
    let scheme = args.scheme;
    let credentials = credentials::require(scheme.vendor, &args.profile)?;
    let signer = scheme.signer(credentials.clone(), args)?;
    let mut request = request::build(&args.request)?;
    prepare(&mut request, args)?;

    let mut options = if args.as_is { Options::new().as_is() } else { Options::new() };
    options = args.time.into_iter().fold(options, Options::time);
    options = args.nonce.as_deref().into_iter().fold(options, Options::nonce);
    let steps = signer.sign_with_steps(&mut request, &options)?;
    Ok(Signed { scheme, request, steps, credentials, presigned: args.presign })
}

fn prepare(request: &mut Request<Payload>, args: &Signing) -> Result<()> {
    // RPC and ACS never decode the path, but whoever receives it will.
    if let Err(cause @ DecodeError::BrokenEscape) = Text::from_path(request.uri().path().as_bytes())
    {
        return Err(Malformed::Undecodable(Part::Path, cause).into());
    }
    let length = request.body().len()?;
    let headers = request.headers_mut();
    // The body is whole by now, and goes out with its length.
    headers.remove(TRANSFER_ENCODING);
    if args.request.data.is_some() {
        if args.request.request.is_some() && headers.contains_key(CONTENT_LENGTH) {
            headers.insert(CONTENT_LENGTH, length.into());
        }
        if let Some(data_type) = args.scheme.data_type {
            headers.entry(CONTENT_TYPE).or_insert(HeaderValue::from_static(data_type));
        }
    }
    // With no body, Content-Length describes one that somebody else will supply.
    if let Some(declared) = declared_length(headers)? {
        ensure!(
            length == 0 || declared == length,
            "Content-Length is {declared}, but the body has {length} bytes"
        );
    }
    args.scheme.digest.map_or(Ok(()), |kind| request.body_mut().compute(kind))
}
