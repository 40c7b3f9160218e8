//! `cargo xtask bench`

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::process::{cargo, output};

#[derive(Serialize, Deserialize)]
struct Row {
    case: String,
    ns: f64,
    floor_ns: Option<f64>,
    peer: Option<String>,
    peer_ns: Option<f64>,
    allocations: Option<u64>,
}

/// Runs a program of the benchmark package, and returns what it prints.
fn run_program(root: &Path, program: &str, argument: &str) -> Result<String> {
    let package = ["--manifest-path", "xtask/bench/Cargo.toml", "--target-dir", "target/bench"];
    output(
        cargo(root)
            .args(["run", "--release"])
            .args(package)
            .args(["--bin", program, "--", argument]),
    )
}

pub fn run(root: &Path, filter: &str, json: bool) -> Result<()> {
    let allocations: HashMap<String, u64> =
        serde_json::from_str(&run_program(root, "allocations", "")?)?;
    let mut rows: Vec<Row> = serde_json::from_str(&run_program(root, "times", filter)?)?;
    rows.iter_mut().for_each(|row| row.allocations = allocations.get(&row.case).copied());
    if json {
        println!("{}", serde_json::to_string_pretty(&rows)?);
    } else {
        print_table(&rows);
    }
    Ok(())
}

pub fn instructions(root: &Path, filter: &str) -> Result<()> {
    let rows: Vec<(String, u64)> =
        serde_json::from_str(&run_program(root, "instructions", filter)?)?;
    println!("{:<23}{:>13}", "case", "instructions");
    rows.iter().for_each(|(case, count)| println!("{case:<23}{count:>13}"));
    Ok(())
}

pub fn load(root: &Path, filter: &str) -> Result<()> {
    print!("{}", run_program(root, "load", filter)?);
    Ok(())
}

pub fn explain(root: &Path) -> Result<()> {
    print!("{}", run_program(root, "explain", "")?);
    Ok(())
}

fn print_table(rows: &[Row]) {
    let line = |[case, ns, floor, ratio, allocations, peer]: [String; 6]| {
        println!(
            "{}",
            format!("{case:<23}{ns:>9}{floor:>10}{ratio:>9}{allocations:>13}  {peer}").trim_end()
        );
    };
    line(["case", "ns", "floor ns", "x floor", "allocations", "peer"].map(str::to_owned));
    for row in rows {
        let peer = row.peer.as_ref().zip(row.peer_ns);
        let cells = [
            Some(row.case.clone()),
            Some(row.ns.to_string()),
            row.floor_ns.map(|floor| floor.to_string()),
            row.floor_ns.map(|floor| format!("{:.2}", row.ns / floor)),
            row.allocations.map(|count| count.to_string()),
            peer.map(|(peer, ns)| format!("{peer}: {ns} ns, {:.1}x ours", ns / row.ns)),
        ];
        line(cells.map(Option::unwrap_or_default));
    }
}
