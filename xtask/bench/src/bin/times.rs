//! Prints the times of the cases whose name holds the argument, as JSON.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use sig_bench::{Case, Work};

/// Each case has many short turns, spread over the whole run, so that a busy spell cannot cover
/// them all.
const ROUNDS: usize = 60;
const TURN: Duration = Duration::from_millis(25);

fn main() {
    let filter = std::env::args().nth(1).unwrap_or_default();
    let cases = sig_bench::all().into_iter().filter(|case| case.name.contains(&filter));
    let mut races: Vec<_> = cases.map(Race::new).collect();
    for _ in 0..ROUNDS {
        races.iter_mut().for_each(Race::take_turn);
    }
    let mut rows: Vec<_> = races.iter().map(Race::row).collect();
    if "threads".contains(&filter) {
        rows.extend(
            sig_bench::threads::all()
                .into_iter()
                .map(|(case, ns)| json!({"case": case, "ns": ns.round()})),
        );
    }
    println!("{}", json!(rows));
}

struct Race {
    name: String,
    peer: Option<&'static str>,
    batch: usize,
    /// Ours, the floor and the peer, each with its best batch so far.
    contenders: Vec<(Work, Duration)>,
}

impl Race {
    fn new(mut case: Case) -> Self {
        let (peer, peer_work) = case.peer.unzip();
        let batch = if case.floor.time(8) > Duration::from_micros(50) { 1 } else { 8 };
        let contenders = [case.ours, case.floor].into_iter().chain(peer_work);
        Self {
            name: case.name,
            peer,
            batch,
            contenders: contenders.map(|work| (work, Duration::MAX)).collect(),
        }
    }

    fn take_turn(&mut self) {
        let start = Instant::now();
        while start.elapsed() < TURN {
            for (work, best) in &mut self.contenders {
                *best = work.time(self.batch).min(*best);
            }
        }
    }

    fn row(&self) -> Value {
        let per_call =
            |(_, best): &(Work, Duration)| (best.as_secs_f64() * 1e9 / self.batch as f64).round();
        let ns = |index: usize| self.contenders.get(index).map(per_call);
        json!({"case": self.name, "ns": ns(0), "floor_ns": ns(1), "peer": self.peer, "peer_ns": ns(2)})
    }
}
