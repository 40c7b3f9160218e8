//! `sig serve --timeout` counts the time that a client keeps it waiting, and no other.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::thread::sleep;
use std::time::{Duration, Instant};

use bytes::Bytes;
use h2::client::{Connection, SendRequest};
use sig_core::http::Request;
use tokio::net::TcpStream;

use crate::serve::{forged_form, raw};
use crate::server::Server;
use crate::sig;

/// Short of the default time-out.
const SOON: Duration = Duration::from_secs(8);
const MOMENT: Duration = Duration::from_millis(100);

fn impatient() -> Server {
    Server::start_as(sig(&["serve", "--timeout", "2"]))
}

#[test]
fn a_client_that_stalls_is_dropped() {
    let server = impatient();
    let upload = raw("testsecret", &["cos", "http://a/b", "-XPUT", "-dabc"]);
    let starts = ["", "GET / HT", upload.strip_suffix('c').unwrap(), "GET / HTTP/1.1\r\n\r\n"];
    let began = Instant::now();
    for mut stream in starts.map(|start| server.send(start)) {
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        assert!(!reply.contains("200 OK"), "{reply}");
        assert!((Duration::from_secs(2)..SOON).contains(&began.elapsed()));
    }
}

#[test]
fn a_head_may_not_trickle_and_a_body_may() {
    let server = impatient();
    let upload = raw("testsecret", &["cos", "http://a/b", "-XPUT", &format!("-d{:040}", 0)]);
    let mut uploading = server.send(&upload[..upload.len() - 40]);
    let mut heading = server.send("GET /");
    let mut is_open = true;
    for _ in 0..40 {
        sleep(MOMENT);
        uploading.write_all(b"0").unwrap();
        is_open = heading.write_all(b"a").is_ok();
    }
    let mut status = [0; 12];
    uploading.read_exact(&mut status).unwrap();
    assert_eq!((&status, is_open), (b"HTTP/1.1 200", false));
}

/// A silent Redis holds each request for a second.
#[test]
fn the_servers_own_time_does_not_count() {
    let redis = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("redis://{}", redis.local_addr().unwrap());
    let server = Server::start_as(sig(&["serve", "--timeout", "1", "--redis", &url]));
    let (request, mut replies) = (raw("testsecret", &["rpc", "http://a/"]), String::new());
    let mut stream = server.connect();
    sleep(MOMENT);
    stream.write_all(request.repeat(2).as_bytes()).unwrap();
    stream.read_to_string(&mut replies).unwrap();
    assert_eq!(replies.matches("HTTP/1.1 503").count(), 2, "{replies}");
}

#[test]
fn a_slow_reader_gets_the_whole_reply_and_one_that_stops_does_not() {
    let server = impatient();
    let form = forged_form(500_000);
    let mut stopped = server.send(&form);
    stopped.peek(&mut [0]).unwrap();
    let (mut slow, mut reply, mut rest) = (server.send(&form), Vec::new(), Vec::new());
    while (&mut slow).take(50_000).read_to_end(&mut reply).unwrap() > 0 {
        sleep(MOMENT);
    }
    assert!(reply.len() > 2_500_000 && reply.ends_with(b"</Error>\n"), "{}", reply.len());
    stopped.read_to_end(&mut rest).unwrap();
    assert!(rest.len() < 2_500_000);
}

async fn http2(server: &Server) -> (SendRequest<Bytes>, Connection<TcpStream>) {
    let stream = TcpStream::connect(server.url.strip_prefix("http://").unwrap()).await.unwrap();
    h2::client::handshake(stream).await.unwrap()
}

#[tokio::test]
async fn pings_keep_no_connection_or_stream_open() {
    let server = impatient();
    let (mut client, mut connection) = http2(&server).await;
    let mut pings = connection.ping_pong().unwrap();
    tokio::spawn(connection);
    let form =
        Request::post(&server.url).header("content-type", "application/x-www-form-urlencoded");
    let (reply, _unsent) = client.send_request(form.body(()).unwrap(), false).unwrap();
    let pinging = async {
        while pings.ping(h2::Ping::opaque()).await.is_ok() {
            tokio::time::sleep(MOMENT).await;
        }
    };
    let (reply, ()) =
        tokio::time::timeout(SOON, async { tokio::join!(reply, pinging) }).await.unwrap();
    assert_eq!(reply.unwrap().status(), 400);
}

#[tokio::test]
async fn a_connection_has_at_most_a_hundred_streams() {
    let server = Server::start();
    let (mut client, connection) = http2(&server).await;
    tokio::spawn(connection);
    let request = Request::get(&server.url).body(()).unwrap();
    client.send_request(request, true).unwrap().0.await.unwrap();
    assert_eq!(client.current_max_send_streams(), 100);
}
