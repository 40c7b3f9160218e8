//! Two servers that share a real Redis.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use anyhow::Result;
use sig_testkit::reference::{between, sha256_hex};

use super::servers::{Server, Sig, eventually};

pub fn run(sig: &Sig, check: &mut impl FnMut(&str, bool)) -> Result<()> {
    let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
    let redis = sig.redis(port)?;
    let args = ["--redis", &format!("redis://127.0.0.1:{port}")];
    let replicas @ [first, second] =
        &[sig.serve("replica-1", &args)?, sig.serve("replica-2", &args)?];
    let answers = |server: &Server, scheme, status: &str| {
        let reply = sig.sign(scheme).and_then(|request| server.exchange(&request));
        reply.is_ok_and(|reply| reply.starts_with(&format!("HTTP/1.1 {status}")))
    };
    let all_answer = |status| {
        replicas
            .iter()
            .all(|server| ["rpc", "cos"].iter().all(|scheme| answers(server, scheme, status)))
    };

    let request = sig.sign("rpc")?;
    check("one replica accepts a request", first.exchange(&request)?.starts_with("HTTP/1.1 200"));
    check(
        "the other refuses it as a replay",
        second.exchange(&request)?.contains("SignatureNonceUsed"),
    );

    // A later release must find this one's entries, so their form is pinned here.
    let key =
        format!("sig:nonce:v1:testid:{}", sha256_hex(between(&request, "SignatureNonce=", '&')));
    let lifetime: i64 =
        between(&redis.exchange(&format!("TTL {key}\r\nQUIT\r\n"))?, ":", '\r').parse()?;
    check(
        "its entry has the documented key, and outlives the request",
        (901..=961).contains(&lifetime),
    );

    // Not through `exchange`, whose QUIT would wait for the pause to end.
    let mut control = TcpStream::connect(("127.0.0.1", port))?;
    control.write_all(b"CLIENT PAUSE 5000\r\n")?;
    control.read_exact(&mut [0; b"+OK\r\n".len()])?;
    check("while Redis is slow, the answer is 503", answers(first, "rpc", "503"));
    check("once it is quick again, requests pass", eventually(|| all_answer("200")));

    drop(redis);
    check("with Redis killed, nothing gets in", all_answer("503") && all_answer("503"));
    let _restarted = sig.redis(port)?;
    check("with Redis back, the replicas recover by themselves", eventually(|| all_answer("200")));
    Ok(())
}
