//! An empty folder in which to run the binary.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_wattq");

/// M/M/1 with setup, whose mean response time is 1 / (1 - rate) + 2.
pub const SERVER: &str = r#"
[params]
rate = 0.5
[arrivals]
rate = "rate"
[jobs]
size = { dist = "exponential", mean = 1 }
[station]
setup = { dist = "exponential", mean = 2 }
power = { busy = 200, idle = 120, off = 10 }
"#;

/// A fixed size that is soon done.
pub const BRIEFLY: &str = "[run]\njobs = 5000\nreplications = 8\n";
/// A fixed size that would take days.
pub const ENDLESSLY: &str = "[run]\njobs = 1e11\nwarmup = 0\n";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Sandbox(TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    /// The signal that it died of.
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Holds `s.toml`, made of these parts.
    pub fn with(parts: &[&str]) -> Self {
        let sandbox = Self::new();
        sandbox.write("s.toml", parts.concat());
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files under a folder, at any depth, in order.
    pub fn files(&self, folder: &str) -> Vec<PathBuf> {
        let entries = walkdir::WalkDir::new(self.path(folder)).sort_by_file_name().into_iter().flatten();
        entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// `wattq` with these arguments, which spaces separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn start(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(self.start(arguments))
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Outcome {
        let mut child = self.start(arguments);
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        Outcome::of(child)
    }
}

impl Outcome {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        #[cfg(unix)]
        let signal = std::os::unix::process::ExitStatusExt::signal(&output.status);
        #[cfg(not(unix))]
        let signal = None;
        Self {
            status: output.status.code(),
            signal,
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Standard output, after checking the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Checks that it printed no result, and died of Ctrl-C or else ended with 130.
    #[track_caller]
    pub fn was_stopped_by(self, signal: &str) {
        let ending = if signal == "INT" { (None, Some(2)) } else { (Some(130), None) };
        assert_eq!(((self.status, self.signal), self.stdout.as_str()), (ending, ""), "{}", self.stderr);
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.exits(0)).unwrap()
    }

    /// Checks for exit status 2, no result, and an error that holds these words.
    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        assert!(words.iter().all(|word| self.stderr.contains(word)), "wanted {words:?} in: {}", self.stderr);
        assert_eq!(self.exits(2), "");
    }
}
