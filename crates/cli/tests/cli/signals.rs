//! Ctrl-C and SIGTERM.

use std::io::Write;
use std::process::{Child, Command};

use crate::sandbox::{ENDLESSLY, Outcome, SERVER, Sandbox};

pub fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Once more than a pipe holds has been written, the child is past its start and is reading.
fn started(sandbox: &Sandbox) -> Child {
    let mut child = sandbox.start("run - --out r.json");
    let padding = "# padding\n".repeat(20_000);
    child.stdin.as_mut().unwrap().write_all([SERVER, ENDLESSLY, &padding].concat().as_bytes()).unwrap();
    child
}

#[test]
fn a_signal_stops_an_endless_run_and_leaves_no_file() {
    for signal in ["INT", "TERM"] {
        let sandbox = Sandbox::new();
        let mut child = started(&sandbox);
        drop(child.stdin.take());
        send(signal, &child);
        Outcome::of(child).was_stopped_by(signal);
        assert!(sandbox.files("").is_empty());
    }
}

#[test]
fn a_signal_stops_a_wait_for_input() {
    let sandbox = Sandbox::new();
    let mut child = started(&sandbox);
    let _still_open = child.stdin.take();
    send("INT", &child);
    Outcome::of(child).was_stopped_by("INT");
}
