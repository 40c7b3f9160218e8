use reqwest::{Request, Response};
use reqwest_middleware::{Error, Middleware, Next, Result};
use sig_core::Body;
use sig_core::http::Extensions;

use crate::ClientSigner;

/// Add it last, so that it sees each attempt in its final form. A streamed body's digest goes in
/// `with_extension`.
#[async_trait::async_trait]
impl Middleware for ClientSigner {
    async fn handle(
        &self,
        mut request: Request,
        extensions: &mut Extensions,
        next: Next<'_>,
    ) -> Result<Response> {
        let digest = extensions.get().copied().unwrap_or(Body::Streamed);
        let key = self.await_key().await.map_err(Error::middleware)?;
        self.sign_reqwest(key, &mut request, digest).map_err(Error::middleware)?;
        next.run(request, extensions).await
    }
}
