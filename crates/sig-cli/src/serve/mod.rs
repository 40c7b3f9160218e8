//! `sig serve`

mod connections;
mod dialect;
mod handler;
mod keys;
mod patient_body;
mod refusals;

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
pub use dialect::Dialect;
use sig_server::{RedisNonceStore, VerifyLayer};
use tokio::net::TcpListener;
use tower::{Layer, service_fn};

use crate::args::Serve;
use crate::{Outcome, schemes};

pub fn run(args: &Serve) -> Result<Outcome> {
    let timeout = Duration::from_secs(args.timeout);
    let layer = VerifyLayer::new(schemes::verifiers(), keys::Keys::load(args)?)
        .on_refusal(handler::refuse)
        .body_timeout(6 * timeout);
    let redis = args
        .redis
        .as_deref()
        .map(RedisNonceStore::new)
        .transpose()
        .map_err(|error| anyhow!(error))?;

    let runtime = tokio::runtime::Runtime::new()?;
    runtime.block_on(async {
        let listener = TcpListener::bind(&args.listen)
            .await
            .with_context(|| format!("cannot listen on {}", args.listen))?;
        // Before the first line, since whoever reads that may stop us at once.
        let stop = connections::stop_signal()?;
        writeln!(io::stdout(), "listening on http://{}", listener.local_addr()?)?;
        let accept = service_fn(handler::accept);
        match redis {
            Some(store) => {
                connections::serve(listener, layer.nonce_store(store).layer(accept), timeout, stop)
                    .await
            }
            None => connections::serve(listener, layer.layer(accept), timeout, stop).await,
        }
        Ok(Outcome::Done)
    })
}
