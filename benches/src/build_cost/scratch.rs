//! Throwaway crates that depend on flipmatch, and what Cargo spends on them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

pub struct Scratch {
    folder: PathBuf,
}

impl Scratch {
    /// A crate beside this program, with these features of flipmatch on.
    pub fn new(name: &str, features: &[&str]) -> Result<Self> {
        let benches = Path::new(env!("CARGO_MANIFEST_DIR"));
        let folder = std::env::current_exe()?
            .with_file_name("scratch")
            .join(name);
        fs::create_dir_all(folder.join("src"))?;
        let runtime = benches.join("../runtime").display().to_string();
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
             flipmatch = {{ path = {runtime:?}, features = {features:?} }}\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(benches.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let scratch = Self { folder };
        scratch.write("fn main() {}")?;
        scratch.cargo("fetch")?;
        Ok(scratch)
    }

    pub fn write(&self, main: &str) -> Result<()> {
        Ok(fs::write(self.folder.join("src/main.rs"), main)?)
    }

    /// What the command prints.
    pub fn cargo(&self, command: &str) -> Result<String> {
        let output = Command::new(env!("CARGO"))
            .args([command, "--quiet"])
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("RUSTC_WRAPPER")
            .output()?;
        let errors = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "`cargo {command}` failed: {errors:.2000}"
        );
        Ok(String::from_utf8(output.stdout)?)
    }

    /// The processor seconds of the command, with all the compilers that it starts.
    pub fn seconds(&self, command: &str) -> Result<f64> {
        let before = seconds_of_children()?;
        self.cargo(command)?;
        Ok(seconds_of_children()? - before)
    }

    /// The least seconds that the command takes on each program, over turns, with the
    /// dependencies built.
    pub fn least_seconds<const N: usize>(
        &self,
        command: &str,
        programs: &[String; N],
    ) -> Result<[f64; N]> {
        self.cargo(command)?;
        let mut least = [f64::INFINITY; N];
        for _ in 0..3 {
            for (program, least) in programs.iter().zip(&mut least) {
                self.write(program)?;
                *least = least.min(self.seconds(command)?);
            }
        }
        Ok(least)
    }
}

fn seconds_of_children() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let microseconds = (usage.user_time() + usage.system_time()).num_microseconds();
    Ok(std::time::Duration::from_micros(microseconds.try_into()?).as_secs_f64())
}
