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
        ("r.docx", ".html"),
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

#[cfg(unix)]
#[test]
fn links_to_nothing_yet_are_written_through() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with(&[SERVER]);
    sandbox.write("runs/old.json", "");
    symlink("runs/latest.json", sandbox.path("link.json")).unwrap();
    symlink("today.json", sandbox.path("runs/latest.json")).unwrap();
    let printed = sandbox.run("predict s.toml --format json --out link.json").exits(0);
    assert_eq!(printed, sandbox.read("runs/today.json"));
    assert!(sandbox.path("link.json").is_symlink() && sandbox.path("runs/latest.json").is_symlink());

    symlink("absent/r.json", sandbox.path("astray.json")).unwrap();
    sandbox.run("predict s.toml --out astray.json").refuses(&["absent/r.json", "folder does not exist"]);
    symlink("circle.json", sandbox.path("circle.json")).unwrap();
    sandbox.run("predict s.toml --out circle.json").refuses(&["cannot write"]);
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_group_and_its_other_names() {
    use std::os::unix::fs::{MetadataExt, chown};

    let sandbox = Sandbox::with(&[SERVER]);
    sandbox.write("r.json", "old");
    // Root may give a file any group, and others any of their own.
    let own = Outcome::of(sandbox.program("id").arg("-G").spawn().unwrap()).exits(0);
    for group in own.split_whitespace().map(|group| group.parse().unwrap()).chain([4242]) {
        _ = chown(sandbox.path("r.json"), None, Some(group));
    }
    let group = || sandbox.path("r.json").metadata().unwrap().gid();
    let before = group();
    sandbox.run("predict s.toml --out r.json").exits(0);
    assert_eq!(group(), before);

    std::fs::hard_link(sandbox.path("r.json"), sandbox.path("same.json")).unwrap();
    let printed = sandbox.run("predict s.toml --set rate=0.25 --format json --out r.json").exits(0);
    assert_eq!(sandbox.read("same.json"), printed);
    sandbox.run("report r.json --out same.json").refuses(&["overwrite"]);
}

#[test]
fn a_job_log_has_a_row_for_each_job_and_a_file_of_its_own() {
    let sandbox =
        Sandbox::with(&["arrivals.trace = { file = 'log.csv', time = 't', size = 's' }\nstation.setup = 1"]);
    sandbox.write("log.csv", "t,s\n0,2\n1,3\n");
    sandbox.run("run s.toml --job-log jobs.csv").exits(0);
    let rows = sandbox.read("jobs.csv");
    let times: Vec<Vec<f64>> = rows
        .lines()
        .skip(1)
        .map(|row| row.split(',').take(4).map(|cell| cell.parse().unwrap()).collect())
        .collect();
    assert!(rows.starts_with("arrival,start,end,size,"), "{rows}");
    assert_eq!(times, [[0.0, 1.0, 3.0, 2.0], [1.0, 3.0, 6.0, 3.0]]);

    sandbox.run("run s.toml --job-log log.csv").refuses(&["--job-log log.csv would overwrite an input"]);
    sandbox.run("run s.toml --job-log both.csv --out ./both.csv").refuses(&["its own file"]);
    sandbox.run("run s.toml --job-log jobs.json").refuses(&[".csv"]);
    assert_eq!(sandbox.files("").len(), 3, "no draft is left");
}
