//! A scratch folder to run the command in.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flip"));
        command
            .args(args)
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.feed(args, "")
    }

    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        // A file, because a pipe would fill while nothing reads the output.
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).unwrap();
        file.rewind().unwrap();
        self.command(args).stdin(file).output().unwrap().into()
    }

    pub fn repl(&self, script: &str) -> Run {
        self.feed(&["repl"], script)
    }

    /// Types the lines of `transcript` that have a prompt, and expects the whole of it back.
    #[track_caller]
    pub fn replay(&self, transcript: &str) {
        let typed = |line| {
            let prompts = ["flip> ", "paused> ", "  ... ", "yes or no> ", "value> "];
            prompts
                .iter()
                .find_map(|prompt| str::strip_prefix(line, prompt))
        };
        let script: Vec<_> = transcript.lines().filter_map(typed).collect();
        let printed = self.feed(&["repl", "--echo"], script.join("\n")).success();
        assert_eq!(printed, transcript.trim_start().replace("\r\n", "\n"));
    }
}

/// Runs the command on standard input alone.
pub fn feed(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    Sandbox::new().feed(args, input)
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// The output of a run that exited with 0 and had nothing to remark.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!((self.code, &*self.err), (Some(0), ""), "{self:?}");
        self.out
    }

    /// Expects exit status 2 and `message` among the errors, and gives the output.
    #[track_caller]
    pub fn failure(self, message: &str) -> String {
        assert!(
            self.code == Some(2) && self.err.contains(message),
            "{self:?}"
        );
        self.out
    }
}
