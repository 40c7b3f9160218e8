use axum::Router;
use axum::body::Body;
use axum::http::StatusCode;
use futures_util::StreamExt;
use sig_server::{AnyScheme, Policy, VerifyLayer};

use crate::wire::SCHEMES;

/// Prints its port, and serves until it is killed.
pub async fn run(guarded: bool) {
    let mut app = Router::new().fallback(drain);
    if guarded {
        let verifiers = SCHEMES.map(|subject| (subject.verifier)(Policy::new()));
        let schemes = verifiers.into_iter().fold(AnyScheme::new(), AnyScheme::with);
        app = app.layer(VerifyLayer::new(schemes, sig_testkit::credentials()));
    }
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("{}", listener.local_addr().unwrap().port());
    axum::serve(listener, app).await.unwrap();
}

async fn drain(body: Body) -> StatusCode {
    let is_whole = body.into_data_stream().all(async |piece| piece.is_ok()).await;
    if is_whole { StatusCode::OK } else { StatusCode::BAD_REQUEST }
}
