//! `sig send`, with slow servers and with proxies.

use std::io::{Read, Write, copy, sink};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle, sleep};
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::server::Server;
use crate::{Ran, run, sig};

const OK: &[u8] = b"HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok";

/// A server for one connection, and its address.
fn serve<T: Send + 'static>(
    converse: impl FnOnce(&mut TcpStream) -> T + Send + 'static,
) -> (String, JoinHandle<T>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (address, thread::spawn(move || converse(&mut listener.accept().unwrap().0)))
}

fn read(stream: &mut TcpStream, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    stream.read_exact(&mut bytes).unwrap();
    bytes
}

fn read_head(stream: &mut TcpStream) -> String {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        head.push(read(stream, 1)[0].into());
    }
    head
}

fn upload(address: &str, length: u64, timeout: &str) -> Ran {
    let file = NamedTempFile::new().unwrap();
    file.as_file().set_len(length).unwrap();
    let (url, data) = (format!("http://{address}/a"), format!("-d@{}", file.path().display()));
    run(sig(&["send", "cos", &url, "-XPUT", &data, "--timeout", timeout]))
}

#[test]
fn a_server_that_falls_silent_is_given_up() {
    for (length, reply, outcome) in [
        (0, &OK[..0], "no reply came"),
        (17 << 20, &OK[..0], "no reply came"),
        (0, &OK[..OK.len() - 1], "the reply is incomplete"),
    ] {
        // It hangs up before the default would apply.
        let (address, _) = serve(move |stream| {
            read_head(stream);
            stream.write_all(reply).unwrap();
            sleep(Duration::from_secs(20));
        });
        let ran = upload(&address, length, "2");
        assert!(ran.code == 2 && ran.stderr.contains("timed out"), "{ran:?}");
        assert!(ran.stderr.contains(outcome), "{ran:?}");
    }
}

#[test]
fn a_transfer_that_keeps_moving_outlasts_the_time_out() {
    let (address, _) = serve(|stream| {
        read_head(stream);
        for _ in 0..40 {
            sleep(Duration::from_millis(100));
            copy(&mut stream.take(2 << 20), &mut sink()).unwrap();
        }
        stream.write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 40\r\n\r\n").unwrap();
        for _ in 0..40 {
            sleep(Duration::from_millis(100));
            stream.write_all(b"a").unwrap();
        }
    });
    assert_eq!(upload(&address, 80 << 20, "3").ok(), "a".repeat(40));
}

fn send_through(variable: &str, proxy: &str, url: &str) -> Ran {
    let mut command = sig(&["send", "cos", url]);
    command.env(variable, proxy);
    run(command)
}

#[test]
fn loopback_skips_the_proxy() {
    let server = Server::start();
    for variable in ["http_proxy", "ALL_PROXY"] {
        let (hangs_up, _) = serve(|_| {});
        send_through(variable, &hangs_up, &server.url).ok();
    }
    assert_eq!(server.accepted(), 2);
}

#[test]
fn an_http_proxy_gets_the_whole_url_and_its_password() {
    let (address, proxy) = serve(|stream| (read_head(stream), stream.write_all(OK)).0);
    let ran = send_through("http_proxy", &format!("a:b@{address}"), "http://cloud.invalid/a");
    assert_eq!(ran.ok(), "ok");
    let head = proxy.join().unwrap();
    assert!(head.starts_with("GET http://cloud.invalid/a ") && head.contains("Basic YTpi"));
}

/// The messages are those of RFC 1928.
#[test]
fn a_socks_proxy_gets_the_name() {
    let (address, proxy) = serve(|stream| {
        assert_eq!(read(stream, 3), [5, 1, 0]);
        stream.write_all(&[5, 0]).unwrap();
        assert_eq!(read(stream, 20), b"\x05\x01\x00\x03\x0Dcloud.invalid\x00\x50");
        stream.write_all(&[5, 0, 0, 1, 127, 0, 0, 1, 0, 0]).unwrap();
        (read_head(stream), stream.write_all(OK)).0
    });
    let ran = send_through("all_proxy", &format!("socks5://{address}"), "http://cloud.invalid/a");
    assert_eq!(ran.ok(), "ok");
    assert!(proxy.join().unwrap().starts_with("GET /a "));
}

#[test]
fn a_proxy_that_fails_is_named_without_its_password() {
    for scheme in ["http", "socks5"] {
        let (hangs_up, _) = serve(|_| {});
        let proxy = format!("{scheme}://a:testsecret@{hangs_up}");
        send_through("all_proxy", &proxy, "http://cloud.invalid/").fails_with("all_proxy");
    }
}
