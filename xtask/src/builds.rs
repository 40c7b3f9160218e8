//! `cargo xtask bench --builds`: what each crate costs a program that depends on nothing else.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::layers;
use crate::process::{cargo, output};

const PEERS: [(&str, &str); 4] = [
    ("alibabacloud", "=0.1.1"),
    ("reqsign-aliyun-oss", "~3.2"),
    ("reqsign-tencent-cos", "~3.1"),
    ("tencentcloud-sign-sdk", "=0.1.0"),
];

pub fn run(root: &Path) -> Result<()> {
    let ours = layers::scheme_crates(root)?.into_iter().map(|name| {
        let source = format!("{{ path = '../../crates/{name}' }}");
        (name, source)
    });
    let peers = PEERS.map(|(name, version)| (name.to_owned(), format!("'{version}'")));
    let program = root.join("target/builds");

    println!("{:<24}{:>15}{:>22}", "crate", "outside crates", "clean debug build, s");
    for (name, source) in ours.chain(peers) {
        if program.exists() {
            fs::remove_dir_all(&program)?;
        }
        fs::create_dir_all(program.join("src"))?;
        fs::write(program.join("src/main.rs"), "fn main() {}")?;
        let manifest = format!(
            "[package]\nname = 'program'\nedition = '2024'\n[workspace]\n[dependencies]\n{name} = {source}\n"
        );
        fs::write(program.join("Cargo.toml"), manifest)?;

        // Listing the crates also downloads them, which keeps that out of the time.
        let tree = output(cargo(&program).args([
            "tree",
            "--quiet",
            "--edges=normal,build",
            "--prefix=none",
        ]))?;
        let crates = tree.lines().skip(2).filter(|line| !line.starts_with("sig-"));
        let crates: BTreeSet<_> = crates.map(|line| line.trim_end_matches(" (*)")).collect();
        let start = Instant::now();
        output(cargo(&program).args(["build", "--quiet", "--target-dir", "target"]))?;
        println!("{name:<24}{:>15}{:>22.1}", crates.len(), start.elapsed().as_secs_f64());
    }
    Ok(())
}
