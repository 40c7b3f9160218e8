use anyhow::{Context, Result, ensure};
use sig_core::http::HeaderMap;
use sig_core::http::header::CONTENT_LENGTH;

pub fn declared_length(headers: &HeaderMap) -> Result<Option<u64>> {
    let mut values = headers.get_all(CONTENT_LENGTH).into_iter();
    let Some(first) = values.next() else { return Ok(None) };
    ensure!(values.all(|other| other == first), "it has two different Content-Length headers");
    let digits = first.to_str().ok().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
    digits
        .and_then(|digits| digits.parse().ok())
        .map(Some)
        .context("Content-Length is not a number")
}
