//! A bounded load on loopback. The server is this program again, as a child, so that its memory can
//! be read.

mod client;
mod server;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const DURATION: Duration = Duration::from_secs(60);

fn main() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    match std::env::args().nth(1).as_deref() {
        Some("guarded") => runtime.block_on(server::run(true)),
        Some("open") => runtime.block_on(server::run(false)),
        _ => runtime.block_on(report()),
    }
}

async fn report() {
    println!(
        "{:<20}{:>12}{:>12}{:>15}{:>18}",
        "server", "requests", "a second", "wrong answers", "peak memory, MiB"
    );
    for (name, kind) in [("without the layer", "open"), ("with the layer", "guarded")] {
        let server = Server::start(kind);
        let (requests, wrong) = client::load(server.port, kind == "guarded", DURATION).await;
        println!(
            "{name:<20}{requests:>12}{:>12}{wrong:>15}{:>18}",
            requests / DURATION.as_secs(),
            server.peak_memory()
        );
        assert_eq!(wrong, 0, "there were wrong answers");
    }

    let server = Server::start("guarded");
    let statuses =
        [client::upload(server.port, true).await, client::upload(server.port, false).await];
    println!(
        "\n1 GiB COS uploads with a right and a wrong Content-MD5: {statuses:?}, peak memory {} MiB",
        server.peak_memory()
    );
    assert_eq!(statuses, [200, 400]);
}

struct Server {
    child: Child,
    port: u16,
}

impl Server {
    fn start(kind: &str) -> Self {
        let mut child = Command::new(std::env::current_exe().unwrap())
            .arg(kind)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, port: line.parse().unwrap() }
    }

    /// Only Linux tells.
    fn peak_memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id()))
            .unwrap_or_default();
        let kib = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
        });
        kib.map_or("unknown".to_owned(), |kib| kib.div_ceil(1024).to_string())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}
