//! The tables within a station that say how many of its servers are on.

use wattq_model::{Autoscale, Distribution, SleepState, Start, limits};

use super::reader::Reader;
use super::table::{Row, Table};
use crate::error::Checked;
use crate::keys::Default::{Described, Implied, Required};
use crate::node::Node;

pub(super) static SLEEP_STATE: Table<SleepState> = Table {
    title: "sleep",
    rows: &[
        Row::distribution("after", |it: &mut SleepState, time| it.after = time)
            .default(Required("10"))
            .help("The time spent in the state before: idle, or the sleep state above."),
        Row::distribution("setup", |it: &mut SleepState, time| it.setup = time)
            .default(Required("2"))
            .help("The time to wake from here."),
        Row::number("power", |it: &mut SleepState, power| it.power = power)
            .default(Implied("0"))
            .help("What a server draws here."),
    ],
    hints: &[],
};

pub(super) static AUTOSCALE: Table<Autoscale> = Table {
    title: "autoscale",
    rows: &[
        Row::number("target", |it: &mut Autoscale, jobs| it.target = jobs)
            .default(Required("0.7"))
            .help("Jobs for each server."),
        Row::number("period", |it: &mut Autoscale, time| it.period = time)
            .default(Required("2"))
            .help("The time between two decisions.")
            .also(&["interval"]),
        Row::number("window", |it: &mut Autoscale, time| it.window = time)
            .default(Required("60"))
            .help("The time over which jobs are averaged."),
    ],
    hints: &[("min", "write `always_on` in the station"), ("max", "write `servers` in the station")],
};

pub(super) static START: Table<Start> = Table {
    title: "start",
    rows: &[
        Row::count("jobs", 0, limits::JOBS_PRESENT, |it: &mut Start, count| it.jobs = count)
            .default(Implied("0"))
            .help("Fresh jobs that are present. They count in time averages only."),
        Row::count("on", 0, limits::SERVERS, |it: &mut Start, count| it.on = Some(count))
            .default(Described("`always_on`, or all if none sleeps"))
            .help("Servers that are on."),
    ],
    hints: &[],
};

pub(super) fn ladder(node: &Node, reader: &mut Reader<'_>) -> Checked<Vec<SleepState>> {
    let zero = Distribution::constant(0.0).map_err(|error| node.blame(error))?;
    let state = |node| SLEEP_STATE.read(SleepState::new(zero.clone(), zero.clone(), 0.0), node, reader);
    node.at_most(limits::SLEEP_STATES)?.each().iter().map(state).collect()
}
