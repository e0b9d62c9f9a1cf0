//! Runs work on a thread of its own, while the caller's thread serves Python.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use wattq::{Monitor, Runner};

use crate::refusal;

const TICK: Duration = Duration::from_millis(100);
/// The time that the runner gets to store what it has finished.
const GRACE: Duration = Duration::from_millis(600);
/// As much as a main thread has, since reading a scenario recurses.
const STACK_BYTES: usize = 8 << 20;

#[derive(Default)]
struct Watch {
    /// The bits of a float that is not negative, which sort as the float does.
    done: AtomicU64,
    jobs: AtomicU64,
    stop: AtomicBool,
    warnings: Mutex<Vec<String>>,
}

impl Monitor for Watch {
    fn progress(&self, done: f64, jobs: u64) {
        self.done.fetch_max(done.abs().min(1.0).to_bits(), Relaxed);
        self.jobs.fetch_max(jobs, Relaxed);
    }

    fn warn(&self, text: &str) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_owned());
    }

    fn interrupted(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

/// Gives the outcome of `work` and the runner's warnings. Meanwhile it calls `progress(done, jobs)` at each tick.
///
/// An exception from `progress` or from a signal's handler stops the work. Work that does not look at the monitor,
/// such as reading a log, is left to end on its own.
pub fn watched<T: Send + 'static>(
    progress: &Bound<'_, PyAny>,
    work: impl FnOnce(Runner) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<(T, Vec<String>)> {
    let (py, watch) = (progress.py(), Arc::new(Watch::default()));
    let runner = Runner::new().monitor(watch.clone());
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(work(runner)))?;
    let mut wait = |time| {
        // A receiver may be sent to another thread, but not shared with one.
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(TICK) {
            Ok(outcome) => {
                let outcome = outcome.map_err(refusal)?;
                progress.call1((1.0, watch.jobs.load(Relaxed)))?;
                let warnings = watch.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone();
                return Ok((outcome, warnings));
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("wattq panicked, which is a bug; see standard error"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let state = (f64::from_bits(watch.done.load(Relaxed)), watch.jobs.load(Relaxed));
        if let Err(error) = py.check_signals().and_then(|()| progress.call1(state)) {
            watch.stop.store(true, Relaxed);
            _ = wait(GRACE);
            return Err(error);
        }
    }
}
