//! What the costliest inputs cost `sig explain`. Each runs in a process of its own, on Linux.

mod inputs;

use std::env;
use std::fs::read_to_string;
use std::process::Command;

use sig_explain::{Inquiry, Paste};

const MOST_SECONDS: f64 = 2.0;
const MOST_MIB: u64 = 256;

fn main() {
    let wanted = env::args().nth(1).unwrap_or_default();
    if let Some((name, make)) = inputs::ALL.iter().find(|(name, _)| *name == wanted) {
        return measure(name, make());
    }
    println!("{:<30}{:>8}{:>8}  cause", "input", "seconds", "MiB");
    for (name, _) in inputs::ALL {
        assert!(Command::new(env::current_exe().unwrap()).arg(name).status().unwrap().success());
    }
}

/// Does what the command does. The peak of memory counts the input too.
fn measure(name: &str, (pasted, own_text): inputs::Input) {
    let start = processor_seconds();
    let (paste, own_text) = (Paste::read(&pasted), Paste::plain_text(own_text.as_bytes()));
    let (inquiry, key) = (Inquiry::from_paste(&paste), sig_testkit::credentials());
    std::hint::black_box(inquiry.vendor());
    let cause = inquiry.signed(&own_text).credentials(&key).explain().cause();

    let (seconds, mib) = (processor_seconds() - start, sig_bench::peak_mib("self").unwrap());
    let over = if seconds > MOST_SECONDS || mib > MOST_MIB { "  PAST THE BOUND" } else { "" };
    println!("{name:<30}{seconds:>8.2}{mib:>8}  {cause}{over}");
}

/// In user and kernel mode, which Linux counts in hundredths.
fn processor_seconds() -> f64 {
    let stat = read_to_string("/proc/self/stat").unwrap();
    let fields = stat.rsplit(')').next().unwrap().split_whitespace();
    fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
}
