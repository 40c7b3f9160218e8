//! The clients that hold the key.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use md5::{Digest, Md5};
use sig_core::http::Request;
use sig_core::{Body, Credentials};
use sig_testkit::{Subject, credentials};
use tokio::io::AsyncWriteExt;
use tokio::time::sleep;

use crate::wire::{FORM, SCHEMES, connect, reply, signed_head};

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
    let subject = SCHEMES[index % SCHEMES.len()];
    let forger = Credentials::new("testid", "forged").unwrap();
    let [honest, forger] =
        [credentials(), forger].map(|key| (subject.signer)(key, &Default::default()).unwrap());
    let call = |signer| {
        signed_head(
            signer,
            Request::get("/?Action=DescribeRegions&Version=2014-05-26"),
            Body::EMPTY,
        )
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

    let mut stream = connect(port).await;
    let (mut requests, mut wrong) = (0, 0);
    while Instant::now() < end {
        let valid = call(&honest);
        for (request, expected) in [&valid, &valid, &call(&forger)].into_iter().zip(&answers) {
            stream.write_all(request.as_bytes()).await.unwrap();
            requests += 1;
            wrong += u64::from(reply(&mut stream).await.unwrap() != *expected);
        }
    }
    (requests, wrong)
}

/// Sends valid requests with a small body at an easy pace, on a connection for each scheme. Returns
/// how long each took, sorted, and the number of wrong answers.
pub async fn steady(port: u16, end: Instant) -> (Vec<Duration>, usize) {
    let converse = |subject: Subject| async move {
        let signer = (subject.signer)(credentials(), &Default::default()).unwrap();
        let body = format!("Text={}", "a".repeat(2000));
        let (mut stream, mut answers) = (connect(port).await, Vec::new());
        while Instant::now() < end {
            let post = Request::post("/").header("content-type", FORM);
            let post = post.header("content-length", body.len());
            let (request, start) =
                (signed_head(&signer, post, (&body).into()) + &body, Instant::now());
            stream.write_all(request.as_bytes()).await.unwrap();
            answers.push((reply(&mut stream).await.unwrap().0, start.elapsed()));
            sleep(Duration::from_millis(5)).await;
        }
        answers
    };
    let answers = join_all(SCHEMES.map(converse)).await.concat();
    let mut times: Vec<_> = answers.iter().map(|(_, time)| *time).collect();
    times.sort();
    (times, answers.iter().filter(|(status, _)| *status != 200).count())
}

/// Streams 1 GiB of zeros, and returns the status.
pub async fn upload(port: u16, right_digest: bool) -> u16 {
    let mebibyte = vec![0; 1 << 20];
    let digest = (0..if right_digest { 1024 } else { 1 })
        .fold(Md5::new(), |hash, _| hash.chain_update(&mebibyte));
    let request = Request::put("/large").header("content-length", 1 << 30);
    let head = signed_head(
        &sig_cos::Signer::new(credentials()),
        request,
        Body::Md5(digest.finalize().into()),
    );

    let mut stream = connect(port).await;
    stream.write_all(head.as_bytes()).await.unwrap();
    for _ in 0..1024 {
        stream.write_all(&mebibyte).await.unwrap();
    }
    reply(&mut stream).await.unwrap().0
}
