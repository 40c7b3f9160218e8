//! A bounded load on loopback. The server is this program again, as a child, so that its memory can
//! be read.

mod client;
mod hostile;
mod server;
mod wire;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use tokio::runtime::{Builder, Runtime};

/// The two servers take turns, so that a busy host slows both alike.
const TURNS: u64 = 20;
const TURN: Duration = Duration::from_secs(1);
const ATTACK: Duration = Duration::from_secs(15);
/// The layer's budget, and 64 MiB.
const MOST_MEMORY_MIB: u64 = 256 + 64;

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("open") => one_thread().block_on(server::run(false)),
        Some("guarded") => one_thread().block_on(server::run(true)),
        Some("threaded") => Runtime::new().unwrap().block_on(server::run(true)),
        filter => one_thread().block_on(async {
            let is_wanted = |part: &str| part.contains(filter.unwrap_or_default());
            if is_wanted("rates") {
                rates().await;
            }
            if is_wanted("hostile") {
                under_attack().await;
            }
            if is_wanted("uploads") {
                uploads().await;
            }
        }),
    }
}

fn one_thread() -> Runtime {
    Builder::new_current_thread().enable_all().build().unwrap()
}

async fn rates() {
    let servers = [Server::start("open"), Server::start("guarded")];
    let (mut requests, mut wrong) = ([0; 2], 0);
    for index in (0..TURNS).flat_map(|_| 0..2) {
        let counts = client::load(servers[index].port, index == 1, TURN).await;
        requests[index] += counts.0;
        wrong += counts.1;
    }
    for (index, name) in ["Without the layer", "With the layer"].into_iter().enumerate() {
        let (rate, memory) = (requests[index] / TURNS, mebibytes(servers[index].peak_memory()));
        let share = 100 * requests[index] / requests[0];
        let cost = servers[index].cpu_nanoseconds().map(|total| total / requests[index]);
        let cost = cost.map_or("unknown".to_owned(), |cost| format!("{cost} ns"));
        println!(
            "{name}: {rate} requests a second ({share}%), CPU for each {cost}, peak memory {memory}"
        );
    }
    println!("Wrong answers: {wrong}\n");
    assert_eq!(wrong, 0, "there were wrong answers");
}

async fn under_attack() {
    for (name, is_hostile) in [("Quiet", false), ("Under attack", true)] {
        let server = Server::start("threaded");
        let (port, end) = (server.port, Instant::now() + ATTACK);
        let attacker = is_hostile
            .then(|| thread::spawn(move || one_thread().block_on(hostile::attack(port, end))));
        let (times, wrong) = client::steady(port, end).await;
        let statuses = attacker.map(|attacker| attacker.join().unwrap()).unwrap_or_default();
        let count = |status| statuses.iter().filter(|other| **other == status).count();
        let wrong = wrong + statuses.len() - count(403) - count(503);

        let [median, slow] = [50, 99].map(|percent| times[times.len() * percent / 100]);
        let memory = server.peak_memory();
        println!(
            "{name}: {} good requests, median {median:.2?}, 99th percentile {slow:.2?}, peak memory {}",
            times.len(),
            mebibytes(memory)
        );
        println!(
            "Hostile ones: {} got 403, {} got 503. Wrong answers: {wrong}\n",
            count(403),
            count(503)
        );
        assert_eq!(wrong, 0, "there were wrong answers");
        assert_eq!(count(503) > 0, is_hostile, "only the attack must reach the budget");
        assert!(memory.is_none_or(|memory| memory <= MOST_MEMORY_MIB), "it took too much memory");
    }
}

async fn uploads() {
    let server = Server::start("guarded");
    let statuses =
        [client::upload(server.port, true).await, client::upload(server.port, false).await];
    println!(
        "1 GiB COS uploads with a right and a wrong Content-MD5: {statuses:?}, peak memory {}",
        mebibytes(server.peak_memory())
    );
    assert_eq!(statuses, [200, 400]);
}

fn mebibytes(memory: Option<u64>) -> String {
    memory.map_or("unknown".to_owned(), |memory| format!("{memory} MiB"))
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

    /// Of its main thread. Only Linux tells.
    fn cpu_nanoseconds(&self) -> Option<u64> {
        let counts =
            std::fs::read_to_string(format!("/proc/{}/schedstat", self.child.id())).ok()?;
        counts.split(' ').next()?.parse().ok()
    }

    /// In MiB.
    fn peak_memory(&self) -> Option<u64> {
        sig_bench::peak_mib(&self.child.id().to_string())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}
