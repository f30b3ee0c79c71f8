//! An empty folder to run the binary in.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const BINARY: &str = env!("CARGO_BIN_EXE_premise");

/// Only so that a hang fails rather than waits. No test measures speed.
pub const PATIENCE: Duration = Duration::from_secs(180);

pub struct Desk(tempfile::TempDir);

#[derive(Debug, PartialEq)]
pub struct Output {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A file of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn premise(arguments: &[&str]) -> Output {
    Desk::new().premise(arguments)
}

pub fn json(arguments: &[&str]) -> Value {
    Desk::new().json(arguments)
}

impl Desk {
    pub fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Desk {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn premise(&self, arguments: &[&str]) -> Output {
        self.run(BINARY, arguments)
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        let output = self.premise(&[arguments, &["--format", "json"]].concat());
        serde_json::from_str(&output.out).unwrap_or_else(|error| panic!("{error}: {output:?}"))
    }

    /// A line of `sh`, in which `premise` is the binary under test.
    pub fn shell(&self, line: &str) -> Output {
        self.run("sh", &["-c", line])
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Output {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let output = assert_cmd::Command::new(program)
            .args(arguments)
            .current_dir(self.0.path())
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
            .env_remove("NO_COLOR")
            .timeout(PATIENCE)
            .output()
            .unwrap_or_else(|error| panic!("{program}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Output { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Output {
    /// Asserts the exit code, and gives standard output.
    #[track_caller]
    pub fn exits(&self, code: i32) -> &str {
        assert_eq!(self.code, Some(code), "{}\n{}", head(&self.out), head(&self.err));
        &self.out
    }

    /// Asserts the exit code, and that the results hold these words.
    #[track_caller]
    pub fn says(&self, code: i32, words: &str) -> &Output {
        assert!(self.exits(code).contains(words), "no `{words}` in:\n{}", head(&self.out));
        self
    }

    /// Asserts that the input was refused with these words, and that there were no results.
    #[track_caller]
    pub fn refuses(&self, words: &str) -> &Output {
        assert_eq!(self.exits(2), "");
        assert!(self.err.contains(words), "no `{words}` in:\n{}", head(&self.err));
        self
    }
}

fn head(text: &str) -> String {
    text.chars().take(4_000).collect()
}
