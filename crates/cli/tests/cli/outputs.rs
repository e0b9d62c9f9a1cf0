//! Output files and pipes. An endless scenario shows that a check comes before the simulation.

use crate::sandbox::{BRIEFLY, ENDLESSLY, Outcome, SERVER, Sandbox};

#[test]
fn an_unusable_path_is_refused_before_the_simulation() {
    let sandbox = Sandbox::with(&[SERVER, ENDLESSLY]);
    sandbox.write("folder.json/kept", "");
    for (path, cause) in [
        ("missing/r.json", "does not exist"),
        ("s.toml/r.json", "cannot write"),
        ("folder.json", "not a plain file"),
        ("r.pdf", ".html"),
    ] {
        sandbox.run(&format!("run s.toml --out fine.csv --out {path}")).refuses(&[path, cause]);
    }
    assert_eq!(sandbox.files("").len(), 2, "nothing is left behind");
}

#[test]
fn no_input_is_overwritten() {
    let log = "time,size\n0,1\n2,1\n";
    let sandbox =
        Sandbox::with(&["[arrivals]\ntrace = { file = 'log.csv', time = 'time', size = 'size' }\n[station]"]);
    sandbox.write("log.csv", log);
    sandbox.run("run s.toml --out ./log.csv").refuses(&["log.csv", "overwrite"]);
    assert_eq!(sandbox.read("log.csv"), log);
    sandbox.run("run s.toml --out r.json").exits(0);
    sandbox.run("report r.json --out r.json").refuses(&["overwrite"]);
}

#[test]
fn a_run_that_fails_leaves_the_old_file() {
    let sandbox = Sandbox::with(&[SERVER]);
    sandbox.write("r.json", "old");
    sandbox.run("run s.toml --set rate=2 --out r.json").refuses(&["load"]);
    assert_eq!(sandbox.read("r.json"), "old");
}

#[test]
fn files_hold_what_standard_output_would() {
    let sandbox = Sandbox::with(&[SERVER, BRIEFLY]);
    sandbox.write("r.json", "old");
    assert_eq!(
        sandbox.run("run s.toml --format json --out r.json --out r.CSV").exits(0),
        sandbox.read("r.json")
    );
    assert_eq!(sandbox.run("run s.toml --format csv").exits(0), sandbox.read("r.CSV"));
    assert_eq!(sandbox.files("").len(), 3, "no draft is left");
}

#[test]
fn a_closed_pipe_ends_quietly_and_files_are_still_written() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.start("predict - --quiet --out r.json");
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), SERVER.as_bytes()).unwrap();
    let outcome = Outcome::of(child);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
    assert!(sandbox.read("r.json").contains("response_time"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let sandbox = Sandbox::with(&[SERVER]);
    Outcome::of(sandbox.command("predict s.toml").stdout(full).spawn().unwrap())
        .refuses(&["standard output"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::with(&[SERVER]);
    sandbox.write("real.json", "old");
    std::fs::set_permissions(sandbox.path("real.json"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.json", sandbox.path("link.json")).unwrap();
    assert_eq!(
        sandbox.run("predict s.toml --format json --out link.json").exits(0),
        sandbox.read("real.json")
    );
    assert_eq!(sandbox.path("real.json").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
