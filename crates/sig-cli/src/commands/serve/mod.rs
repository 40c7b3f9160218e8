//! `sig serve`

mod accept;
mod checksums;
mod connections;
mod exchange;
mod keys;
mod log;
mod patient_body;
mod refusals;
mod refuse;
mod spelling;
mod storage;
mod store;
mod xml;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use sig_server::{RedisNonceStore, VerifyLayer};
use tokio::net::TcpListener;
use tower::{Layer, service_fn};

use crate::outcome::Outcome;
use crate::schemes::{self, VerifierSettings};

pub struct Job {
    pub listen: String,
    pub keys_file: Option<PathBuf>,
    pub profile: Option<String>,
    pub settings: VerifierSettings,
    pub redis: Option<String>,
    pub timeout: Duration,
}

pub fn run(job: &Job) -> Result<Outcome> {
    let timeout = job.timeout;
    let keys = keys::Keys::load(job.keys_file.as_deref(), job.profile.as_deref())?;
    let layer = VerifyLayer::new(schemes::verifiers(&job.settings), keys)
        .on_refusal(refuse::refuse)
        .body_timeout(6 * timeout);
    let redis = job
        .redis
        .as_deref()
        .map(RedisNonceStore::new)
        .transpose()
        .map_err(|error| anyhow!(error))?;

    let runtime = tokio::runtime::Runtime::new()?;
    runtime.block_on(async {
        let listener = TcpListener::bind(&job.listen)
            .await
            .with_context(|| format!("cannot listen on {}", job.listen))?;
        // Before the first line, since whoever reads that may stop us at once.
        let stop = connections::stop_signal()?;
        writeln!(io::stdout(), "listening on http://{}", listener.local_addr()?)?;
        let cloud = accept::Cloud::new().await?;
        let accept = service_fn(move |request| cloud.clone().accept(request));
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
