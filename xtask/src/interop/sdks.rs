//! Installs the pinned SDKs, and runs their drivers.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::calls::Call;
use crate::process::output;

pub struct Installed {
    scripts: PathBuf,
    folder: PathBuf,
    python_versions: HashMap<String, String>,
    node_versions: HashMap<String, String>,
}

impl Installed {
    pub fn new(root: &Path, folder: &Path) -> Result<Self> {
        let scripts = root.join("xtask/interop");
        output(Command::new("python3").args(["-m", "venv"]).arg(folder.join("python")))?;
        output(
            Command::new(folder.join("python/bin/pip"))
                .args(["install", "--quiet", "--requirement"])
                .arg(scripts.join("requirements.txt")),
        )?;
        fs::copy(scripts.join("package.json"), folder.join("package.json"))?;
        output(
            Command::new("npm")
                .args(["install", "--silent", "--no-audit", "--ignore-scripts"])
                .current_dir(folder),
        )?;

        let requirements = fs::read_to_string(scripts.join("requirements.txt"))?;
        let pins = requirements.lines().filter_map(|line| line.split_once("=="));
        let mut package: serde_json::Value =
            serde_json::from_slice(&fs::read(scripts.join("package.json"))?)?;
        Ok(Self {
            python_versions: pins
                .map(|(name, version)| (name.to_owned(), version.to_owned()))
                .collect(),
            node_versions: serde_json::from_value(package["dependencies"].take())?,
            folder: folder.to_owned(),
            scripts,
        })
    }

    pub fn version(&self, sdk: &str) -> Result<&String> {
        self.python_versions
            .get(sdk)
            .or(self.node_versions.get(sdk))
            .with_context(|| format!("{sdk} is not pinned"))
    }

    /// Makes each call to `port` on loopback, and returns its error code by key id. The few
    /// that need `--allow-unsigned` go to `relaxed_port`.
    pub fn drive(
        &self,
        calls: &[Call],
        port: u16,
        relaxed_port: u16,
    ) -> Result<HashMap<String, Option<String>>> {
        let (node, python): (Vec<_>, Vec<_>) =
            calls.iter().partition(|call| self.node_versions.contains_key(call.sdk));
        let mut codes = HashMap::new();
        for (program, script, calls) in [
            (self.folder.join("python/bin/python"), "drive.py", python),
            ("node".into(), "drive.cjs", node),
        ] {
            let input = self.folder.join("calls.json");
            fs::write(&input, serde_json::to_vec(&calls)?)?;
            // With no keys, profiles or proxies of this machine in reach, the SDKs have only the
            // static fake keys.
            let mut command = Command::new(program);
            command
                .env_clear()
                .envs(std::env::var_os("PATH").map(|path| ("PATH", path)))
                .env("HOME", &self.folder)
                .env("RELAXED_PORT", relaxed_port.to_string())
                .env("PYTHONDONTWRITEBYTECODE", "1")
                .current_dir(&self.folder);
            command
                .env("NODE_PATH", self.folder.join("node_modules"))
                .env("ALIBABA_CLOUD_ECS_METADATA_DISABLED", "true");
            command.arg(self.scripts.join(script)).arg(port.to_string()).stdin(File::open(input)?);
            let outcomes: Vec<Option<String>> = serde_json::from_str(&output(&mut command)?)?;
            ensure!(outcomes.len() == calls.len(), "{script} did not make every call");
            codes.extend(calls.iter().map(|call| call.key_id.clone()).zip(outcomes));
        }
        Ok(codes)
    }
}
