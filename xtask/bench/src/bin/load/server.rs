use axum::Router;
use axum::body::Body;
use axum::http::StatusCode;
use futures_util::StreamExt;
use sig_server::{AnyScheme, MemoryNonceStore, VerifyLayer};

/// Prints its port, and serves until it is killed.
pub async fn run(guarded: bool) {
    let mut app = Router::new().fallback(drain);
    if guarded {
        let schemes = AnyScheme::new()
            .with(sig_rpc::Verifier::new())
            .with(sig_acs::Verifier::new())
            .with(sig_cos::Verifier::new())
            .with(sig_acs3::Verifier::new())
            .with(sig_tc3::Verifier::new());
        // No nonce expires within the minute, and the default store would rightly fill up.
        app = app.layer(
            VerifyLayer::new(schemes, sig_testkit::credentials())
                .nonce_store(MemoryNonceStore::with_capacity(10_000_000)),
        );
    }
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("{}", listener.local_addr().unwrap().port());
    axum::serve(listener, app).await.unwrap();
}

async fn drain(body: Body) -> StatusCode {
    let is_whole = body.into_data_stream().all(async |piece| piece.is_ok()).await;
    if is_whole { StatusCode::OK } else { StatusCode::BAD_REQUEST }
}
