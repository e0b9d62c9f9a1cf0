//! Threads, memory and start-up of the whole command. Run it with `cargo bench -p wattq`, on an idle machine.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const SERVER: &str = "arrivals.rate = 0.8\njobs.size = { dist = 'exponential', mean = 1 }\n\
                      station = { setup = 2, power = { busy = 200, idle = 120 } }\n";

struct Cost {
    seconds: f64,
    /// The peak of resident memory, where Linux tells it.
    megabytes: f64,
}

fn run(scenario: &str, flags: &[&str]) -> Cost {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_wattq"));
    command.args(["run", "-", "--format", "json"]).args(flags);
    let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let mut child = child.expect("wattq starts");
    let text = [SERVER, scenario].concat();
    child.stdin.take().expect("it has an input").write_all(text.as_bytes()).expect("it reads the scenario");
    let mut megabytes = f64::NAN;
    let status = loop {
        megabytes = megabytes.max(peak_megabytes(child.id()).unwrap_or(f64::NAN));
        match child.try_wait().expect("wattq can be waited for") {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(2).max(start.elapsed() / 500)),
        }
    };
    assert!(matches!(status.code(), Some(0 | 1)), "wattq failed on {scenario}");
    Cost { seconds: start.elapsed().as_secs_f64(), megabytes }
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

fn median_of_five(measure: impl Fn() -> f64) -> f64 {
    let mut values = [(); 5].map(|()| measure());
    values.sort_by(f64::total_cmp);
    values[2]
}

fn main() {
    let uneven = "sweep = { 'run.jobs' = [2e4, 2e4, 2e5, 2e6, 2e4] }";
    for (name, scenario) in [("one point", "run.jobs = 2e6"), ("points that differ 100-fold", uneven)] {
        let seconds =
            |threads| run(scenario, &["--threads", threads, "--set", "station.scheduler=ps"]).seconds;
        println!("two threads over one, {name}: {:.2} times", median_of_five(|| seconds("1") / seconds("2")));
    }
    for (scheduler, jobs) in [("fifo", 1e7), ("fifo", 1e9), ("ps", 1e7), ("ps", 1e9)] {
        let cost = run(
            &format!("run.jobs = {}", jobs / 32.0),
            &["--set", &format!("station.scheduler={scheduler}")],
        );
        println!("peak memory, {scheduler}, {jobs:e} jobs: {:.0} MB", cost.megabytes);
    }
    let sweep =
        run("run.jobs = 1000\nsweep = { 'arrivals.rate' = { from = 0.1, to = 0.7, points = 10000 } }", &[]);
    println!("a sweep of 10,000 points: {:.0} MB, {:.0} s", sweep.megabytes, sweep.seconds);
    let small = median_of_five(|| run("", &["--set", "arrivals.rate=0.5"]).seconds);
    println!("one server at load 0.5, to the default precision: {:.0} ms", 1000.0 * small);
}
