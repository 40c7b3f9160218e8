//! Prints the instructions of one call of each case whose name holds the argument, as JSON. It runs
//! itself under callgrind, whose profiles stay beside the program, in `callgrind/`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::json;

const CALLS: usize = 20;
const INNER: &str = "--under-callgrind";

fn main() {
    let filter = env::args().nth(1).unwrap_or_default();
    let cases = sig_bench::all().into_iter().filter(|case| case.name.contains(&filter));
    if env::args().any(|argument| argument == INNER) {
        for mut case in cases {
            case.ours.time(CALLS);
            case.ours.run(CALLS, &mut counted);
        }
        return;
    }

    let program = env::current_exe().unwrap();
    let profiles = program.with_file_name("callgrind");
    fs::create_dir_all(&profiles).unwrap();
    run_under_callgrind(&program, &filter, &profiles.join("dump"));
    let rows = cases.zip(1..).map(|(case, number)| {
        let profile = profiles.join(&case.name);
        fs::rename(profiles.join(format!("dump.{number}")), &profile).unwrap();
        (case.name, total(&profile) / CALLS)
    });
    println!("{}", json!(rows.collect::<Vec<_>>()));
}

/// Callgrind starts a new profile at each call of this.
#[inline(never)]
fn counted(batch: &mut dyn FnMut()) {
    batch();
    // Or the call above would be a jump, and this function would never be seen to return.
    std::hint::black_box(());
}

fn run_under_callgrind(program: &Path, filter: &str, dump: &Path) {
    let status = Command::new("valgrind")
        .args(["--quiet", "--tool=callgrind"])
        .args(["--zero-before=instructions::counted", "--dump-after=instructions::counted"])
        // Valgrind hides the SHA extensions, and the code that stands in would swamp all else.
        .args(["--toggle-collect=sha?::*soft*::compress", "--collect-atstart=yes"])
        .arg(format!("--callgrind-out-file={}", dump.display()))
        .arg(program)
        .args([filter, INNER])
        .status()
        .expect("valgrind must be installed");
    assert!(status.success(), "valgrind ended with {status}");
}

fn total(profile: &Path) -> usize {
    let text = fs::read_to_string(profile).unwrap();
    text.lines().find_map(|line| line.strip_prefix("totals: ")?.parse().ok()).unwrap()
}
