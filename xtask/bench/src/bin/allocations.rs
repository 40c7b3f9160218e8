//! Prints each case's allocations as JSON. It is a program of its own, so that counting slows no
//! timed run.

use std::collections::BTreeMap;

fn main() {
    let mut counts = BTreeMap::new();
    for mut case in sig_bench::all() {
        // The first call may derive a key, which later ones find.
        case.ours.time(1);
        case.ours.run(1, &mut |once| {
            counts.insert(case.name.clone(), allocation_counter::measure(once).count_total);
        });
    }
    println!("{}", serde_json::json!(counts));
}
