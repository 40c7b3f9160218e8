//! What a client without a key can do. Each part has a fixed number of connections, and ends on time.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bytes::Bytes;
use h2::client::SendRequest;
use sig_core::http::Request;
use sig_core::{Body, Credentials};
use tokio::io::AsyncWriteExt;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout_at};

use crate::wire::{FORM, connect, reply, signed_head};

const LARGE: usize = 16 << 20;
const SMALL: usize = 60 << 10;
/// How long a body holds back its last byte, and a client waits before it tries again.
const PAUSE: Duration = Duration::from_secs(2);

/// Returns the status of each answer.
pub async fn attack(port: u16, end: Instant) -> Vec<u16> {
    // Every byte is encoded twice over before it is hashed.
    let form = Bytes::from([&b"a="[..], &vec![b'+'; LARGE - 2]].concat());
    let post = |length: &str| {
        format!("POST / HTTP/1.1\r\nhost: a\r\ncontent-type: {FORM}\r\n{length}\r\n\r\n")
    };
    let unsigned = post(&format!("content-length: {LARGE}"));
    let chunked = post("transfer-encoding: chunked") + &format!("{LARGE:x}\r\n");
    let forged = signed_head(
        &sig_rpc::Signer::new(Credentials::new("testid", "forged").unwrap()),
        Request::post("/").header("content-type", FORM).header("content-length", LARGE),
        Body::Bytes(b"a=1"),
    );

    let (mut parts, statuses) = (JoinSet::new(), Arc::new(Mutex::new(Vec::new())));
    for (count, head, body, tail) in [
        (20, &unsigned, &form, "+"),
        (20, &forged, &form, "+"),
        (20, &chunked, &form, "+\r\n0\r\n\r\n"),
        (300, &unsigned, &Bytes::from("+"), ""),
    ] {
        for _ in 0..count {
            let (head, body) = (head.clone(), body.slice(..body.len() - 1));
            let once = move || post_over_http1(port, head.clone(), body.clone(), tail);
            parts.spawn(repeat(once, statuses.clone()));
        }
    }
    for (connections, streams, length) in [(1, 60, LARGE), (5, 200, SMALL)] {
        for _ in 0..connections {
            let (client, connection) = h2::client::handshake(connect(port).await).await.unwrap();
            parts.spawn(async { drop(connection.await) });
            for _ in 0..streams {
                let (client, body) = (client.clone(), form.slice(..length - 1));
                let once = move || post_over_http2(client.clone(), body.clone());
                parts.spawn(repeat(once, statuses.clone()));
            }
        }
    }
    let _ = timeout_at(end.into(), parts.join_all()).await;
    std::mem::take(&mut statuses.lock().unwrap())
}

async fn repeat<F, E>(once: impl Fn() -> F, statuses: Arc<Mutex<Vec<u16>>>)
where
    F: Future<Output = Result<u16, E>>,
{
    loop {
        // The server may hang up on a client that it has refused.
        let status = once().await.ok();
        statuses.lock().unwrap().extend(status);
        sleep(PAUSE).await;
    }
}

async fn post_over_http1(port: u16, head: String, body: Bytes, tail: &str) -> io::Result<u16> {
    let mut stream = connect(port).await;
    stream.write_all(head.as_bytes()).await?;
    stream.write_all(&body).await?;
    sleep(PAUSE).await;
    stream.write_all(tail.as_bytes()).await?;
    Ok(reply(&mut stream).await?.0)
}

async fn post_over_http2(client: SendRequest<Bytes>, body: Bytes) -> Result<u16, h2::Error> {
    let request = Request::post("http://a/").header("content-type", FORM).body(()).unwrap();
    let (reply, mut stream) = client.ready().await?.send_request(request, false)?;
    stream.send_data(body, false)?;
    sleep(PAUSE).await;
    let _ = stream.send_data("+".into(), true);
    Ok(reply.await?.status().as_u16())
}
