//! `sig serve`, over raw sockets.

use std::io::{Read, Write};
use std::time::Duration;

use crate::server::Server;
use crate::{run, sig, sig_with};

fn raw(secret: &str, args: &[&str]) -> String {
    run(sig_with("testid", secret, &[&["sign", "-o", "http"], args].concat())).ok()
}

#[test]
fn it_answers_in_each_clouds_format() {
    let server = Server::start();
    for (args, accepted, status, refused) in [
        (
            &["rpc", "http://a/"][..],
            "<Response><RequestId>",
            400,
            "string to sign is:GET&amp;%2F&amp;AccessKeyId%3Dtestid",
        ),
        (
            &["rpc", "http://a/", "-d", "Format=json"],
            r#"{"RequestId":"#,
            400,
            "string to sign is:POST&%2F&AccessKeyId",
        ),
        (
            &["acs", "http://a/"],
            r#"{"RequestId":"#,
            400,
            r"string to sign is:GET\napplication/json\n",
        ),
        (
            &["acs3", "http://a/"],
            r#"{"RequestId":"#,
            400,
            r"], server CanonicalRequest is [GET\n/\n",
        ),
        (
            &["cos", "http://a/<b>&%00"],
            "<Response>",
            403,
            "<FormatString>get\n/&lt;b&gt;&amp;\u{FFFD}\n",
        ),
        (
            &["tc3", "http://a/"],
            r#"{"Response":{"RequestId":"#,
            200,
            r#"{"Error":{"Code":"AuthFailure.SignatureFailure""#,
        ),
    ] {
        let reply = server.exchange(&raw("testsecret", args));
        assert!(reply.starts_with("HTTP/1.1 200") && reply.contains(accepted), "{reply}");
        let reply = server.exchange(&raw("other", args));
        assert!(
            reply.starts_with(&format!("HTTP/1.1 {status}")) && reply.contains(refused),
            "{reply}"
        );
    }
}

#[test]
fn replays_and_wrong_bodies_are_refused_and_no_token_is_logged() {
    let server = Server::start();
    let once = raw("testsecret", &["rpc", "http://a/?SecurityToken=TOKEN"]);
    assert!(server.exchange(&once).starts_with("HTTP/1.1 200"));
    assert!(server.exchange(&once).contains("SignatureNonceUsed"));
    assert!(server.exchange(&once.replacen("GET", "POST", 1)).contains("SignatureDoesNotMatch"));

    let upload = raw(
        "testsecret",
        &[
            "cos",
            "http://a/b",
            "-XPUT",
            "-HContent-MD5: mQ/fVh815F3k6TAUm8m0eg==",
            "-dObjectContent",
        ],
    );
    assert!(server.exchange(&upload).starts_with("HTTP/1.1 200"));
    assert!(
        server.exchange(&upload.replace("ObjectContent", "ObjectContenT")).contains("BadDigest")
    );
    assert!(server.exchange("GET / HTTP/1.1\r\n\r\n").contains("MissingSignature"));
    let log = server.log();
    assert!(
        log.contains("cause:    wrong-method")
            && !log.contains("TOKEN")
            && !log.contains("testsecret"),
        "{log}"
    );
}

#[test]
fn a_client_that_stalls_is_dropped() {
    let server = Server::start_as(sig(&["serve", "--timeout", "1"]));
    let upload = raw("testsecret", &["cos", "http://a/b", "-XPUT", "-dabc"]);
    let streams = ["", "GET / HT", upload.strip_suffix('c').unwrap()].map(|start| {
        let mut stream = server.connect();
        stream.write_all(start.as_bytes()).unwrap();
        stream
    });
    for mut stream in streams {
        let mut reply = String::new();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        assert!(!reply.contains("200 OK"), "{reply}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_it_cleanly() {
    let mut server = Server::start();
    let _idle = server.connect();
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", server.child.id())])
        .status()
        .unwrap();
    assert_eq!(server.child.wait().unwrap().code(), Some(0));
}

#[test]
fn header_names_go_out_in_title_case() {
    let reply = Server::start().exchange("GET / HTTP/1.1\r\n\r\n");
    assert!(reply.contains("\r\nContent-Length: ") && reply.contains("\r\nContent-Type: "));
}
