use std::time::{Duration, Instant};

use md5::{Digest, Md5};
use sig_core::http::Request;
use sig_core::{Body, Credentials, Sign};
use sig_testkit::{credentials, subjects};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

const CONNECTIONS: usize = 64;

/// Returns the number of requests, and of wrong answers.
pub async fn load(port: u16, guarded: bool, duration: Duration) -> (u64, u64) {
    let end = Instant::now() + duration;
    let tasks: Vec<_> =
        (0..CONNECTIONS).map(|index| tokio::spawn(converse(port, index, guarded, end))).collect();
    let (mut requests, mut wrong) = (0, 0);
    for task in tasks {
        let counts = task.await.unwrap();
        (requests, wrong) = (requests + counts.0, wrong + counts.1);
    }
    (requests, wrong)
}

/// One connection keeps to one scheme, and sends in turn a valid request, its replay, and a forged
/// one.
async fn converse(port: u16, index: usize, guarded: bool, end: Instant) -> (u64, u64) {
    let subject = subjects::ALL[index % subjects::ALL.len()];
    let forger = Credentials::new("testid", "forged").unwrap();
    let [honest, forger] =
        [credentials(), forger].map(|key| (subject.signer)(key, &Default::default()).unwrap());
    let call = |signer| {
        head(signer, Request::get("/?Action=DescribeRegions&Version=2014-05-26"), Body::EMPTY)
    };
    let refused = |reason: &str| {
        if guarded { (403, format!(r#"{{"reason":"{reason}"}}"#)) } else { (200, String::new()) }
    };
    let accepted = (200, String::new());
    let answers = [
        accepted.clone(),
        if subject.has_nonce { refused("replayed") } else { accepted },
        refused("signature-mismatch"),
    ];

    let mut stream = BufReader::new(TcpStream::connect(("127.0.0.1", port)).await.unwrap());
    let (mut requests, mut wrong) = (0, 0);
    while Instant::now() < end {
        let valid = call(&honest);
        for (request, expected) in [&valid, &valid, &call(&forger)].into_iter().zip(&answers) {
            stream.write_all(request.as_bytes()).await.unwrap();
            requests += 1;
            wrong += u64::from(reply(&mut stream).await != *expected);
        }
    }
    (requests, wrong)
}

/// Streams 1 GiB of zeros, and returns the status.
pub async fn upload(port: u16, right_digest: bool) -> u16 {
    let mebibyte = vec![0; 1 << 20];
    let digest = (0..if right_digest { 1024 } else { 1 })
        .fold(Md5::new(), |hash, _| hash.chain_update(&mebibyte));
    let request = Request::put("/large").header("content-length", 1 << 30);
    let head =
        head(&sig_cos::Signer::new(credentials()), request, Body::Md5(digest.finalize().into()));

    let mut stream = BufReader::new(TcpStream::connect(("127.0.0.1", port)).await.unwrap());
    stream.write_all(head.as_bytes()).await.unwrap();
    for _ in 0..1024 {
        stream.write_all(&mebibyte).await.unwrap();
    }
    reply(&mut stream).await.0
}

fn head(signer: &impl Sign, request: sig_core::http::request::Builder, body: Body<'_>) -> String {
    let mut request = request.header("host", "cvm.example.com").body(body).unwrap();
    signer.sign(&mut request).unwrap();
    let lines = request
        .headers()
        .iter()
        .flat_map(|(name, value)| [name.as_str(), ": ", value.to_str().unwrap(), "\r\n"]);
    format!("{} {} HTTP/1.1\r\n{}\r\n", request.method(), request.uri(), lines.collect::<String>())
}

async fn reply(stream: &mut BufReader<TcpStream>) -> (u16, String) {
    let mut head = String::with_capacity(256);
    while !head.ends_with("\r\n\r\n") {
        assert_ne!(stream.read_line(&mut head).await.unwrap(), 0, "the server hung up");
    }
    let mut body =
        vec![0; sig_testkit::reference::between(&head, "content-length: ", '\r').parse().unwrap()];
    stream.read_exact(&mut body).await.unwrap();
    (head[9..12].parse().unwrap(), String::from_utf8(body).unwrap())
}
