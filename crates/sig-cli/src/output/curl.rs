//! A curl command that sends exactly what was signed.

use anyhow::{Context, Result, bail};
use sig_core::http::Method;
use sig_core::http::header::{ACCEPT, CONTENT_LENGTH, CONTENT_TYPE};

use super::shell::{printable, printf, word};
use crate::payload::{Payload, UNSEEN};
use crate::request::url;
use crate::signing::Signed;

/// Linux passes no argument longer than 128 KiB.
const LONGEST_ARGUMENT: usize = 100_000;

pub fn command(signed: &Signed) -> Result<String> {
    let (request, headers) = (&signed.request, signed.request.headers());
    let url = url(request).context("curl needs a host: give a whole URL, or a Host header")?;
    let method = match *request.method() {
        Method::HEAD => "--head".to_owned(),
        _ => format!("-X {}", word(request.method().as_str().as_bytes())),
    };
    // Without these, curl would expand brackets and remove dot segments.
    let mut lines = vec![format!("curl --globoff --path-as-is {method} {}", word(url.as_bytes()))];

    let mut header = |parts: &[&[u8]]| lines.push(format!("-H {}", word(&parts.concat())));
    for (name, value) in headers {
        // To curl, `Name;` is an empty header, and `Name:` is none, not even its own.
        header(&[name.as_ref(), if value.is_empty() { b";" } else { b": " }, value.as_bytes()]);
    }
    if signed.scheme.signs_absent_accept && !headers.contains_key(ACCEPT) {
        header(&[b"accept:"]);
    }
    if request.body().is_empty() {
        // Some servers insist on a length. A presigned upload gets its body from whoever runs this.
        let wants_length =
            matches!(*request.method(), Method::POST | Method::PUT) && !signed.presigned;
        if wants_length && !headers.contains_key(CONTENT_LENGTH) {
            header(&[b"content-length: 0"]);
        }
        return Ok(lines.join(" \\\n  "));
    }
    if !headers.contains_key(CONTENT_TYPE) {
        header(&[b"content-type:"]);
    }

    match request.body() {
        // This streams the file, but would add its name to a path that ends in a slash.
        Payload::Large { file, .. } if !request.uri().path().ends_with('/') => {
            lines.push(format!("--upload-file {}", word(file.as_os_str().as_encoded_bytes())));
        }
        Payload::Large { file, .. } | Payload::Memory { file: Some(file), .. } => {
            lines.push(format!(
                "--data-binary {}",
                word(&[b"@", file.as_os_str().as_encoded_bytes()].concat())
            ));
        }
        Payload::Memory { bytes, .. }
            if bytes.len() < LONGEST_ARGUMENT && printable(bytes).is_some() =>
        {
            lines.push(format!("--data-raw {}", word(bytes)));
        }
        Payload::Memory { bytes, .. } => {
            lines[0].insert_str(0, &format!("{} | ", printf(bytes)));
            lines.push("--data-binary @-".to_owned());
        }
        Payload::Unseen => bail!(UNSEEN),
    }
    Ok(lines.join(" \\\n  "))
}
