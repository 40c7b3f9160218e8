//! A running `sig serve`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use tempfile::NamedTempFile;

pub struct Server {
    pub child: Child,
    pub url: String,
    log: NamedTempFile,
}

impl Server {
    pub fn start() -> Self {
        Self::start_as(crate::sig(&["serve"]))
    }

    pub fn start_as(mut command: Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        command
            .args(["--listen", "127.0.0.1:0"])
            .stdout(Stdio::piped())
            .stderr(log.reopen().unwrap());
        let mut server = Self { child: command.spawn().unwrap(), url: String::new(), log };
        let first =
            BufReader::new(server.child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        server.url = first.strip_prefix("listening on ").unwrap().to_owned();
        server
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    /// How many requests it has accepted, given that it has refused none.
    #[track_caller]
    pub fn accepted(&self) -> usize {
        let log = self.log();
        assert!(log.lines().all(|line| line.ends_with(" valid")), "{log}");
        log.lines().count()
    }

    pub fn connect(&self) -> TcpStream {
        TcpStream::connect(self.url.strip_prefix("http://").unwrap()).unwrap()
    }

    /// Sends a raw request, and returns the raw reply.
    pub fn exchange(&self, request: &str) -> String {
        let (mut stream, mut reply) = (self.connect(), String::new());
        stream
            .write_all(request.replacen("\r\n", "\r\nconnection: close\r\n", 1).as_bytes())
            .unwrap();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}
