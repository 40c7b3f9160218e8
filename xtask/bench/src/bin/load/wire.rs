//! HTTP/1.1 by hand, so that the client costs little beside the server.

use std::io;

use sig_core::http::request::Builder;
use sig_core::{Body, Sign};
use sig_testkit::Subject;
use sig_testkit::reference::between;
use sig_testkit::subjects::{ACS, ACS3, COS, RPC, TC3};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::net::TcpStream;

pub const SCHEMES: [Subject; 5] = [RPC, ACS, COS, ACS3, TC3];
pub const FORM: &str = "application/x-www-form-urlencoded";

pub type Connection = BufReader<TcpStream>;

pub async fn connect(port: u16) -> Connection {
    let stream = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
    stream.set_nodelay(true).unwrap();
    BufReader::new(stream)
}

pub fn signed_head(signer: &impl Sign, request: Builder, body: Body<'_>) -> String {
    let mut request = request.header("host", "cvm.example.com").body(body).unwrap();
    signer.sign(&mut request).unwrap();
    let lines = request
        .headers()
        .iter()
        .flat_map(|(name, value)| [name.as_str(), ": ", value.to_str().unwrap(), "\r\n"]);
    format!("{} {} HTTP/1.1\r\n{}\r\n", request.method(), request.uri(), lines.collect::<String>())
}

/// The status and the body.
pub async fn reply(stream: &mut Connection) -> io::Result<(u16, String)> {
    let mut head = String::with_capacity(256);
    while !head.ends_with("\r\n\r\n") {
        if stream.read_line(&mut head).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    let mut body = vec![0; between(&head, "content-length: ", '\r').parse().unwrap()];
    stream.read_exact(&mut body).await?;
    Ok((head[9..12].parse().unwrap(), String::from_utf8(body).unwrap()))
}
