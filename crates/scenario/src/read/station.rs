//! A `[station]` table.

use serde_json::{Value, json};
use wattq_model::{Autoscale, Discipline, IdleClock, Power, Start, Station, limits};

use super::management::{AUTOSCALE, SLEEP_STATE, START, ladder};
use super::power::POWER;
use super::reader::Reader;
use super::speed::{SPEED, speed};
use super::table::{Row, Table, store};
use crate::error::{Checked, excerpt};
use crate::keys::Default::{Described, Implied, Recorded, Rule};
use crate::keys::{Around, Choices, Shape};
use crate::node::Node;
use crate::suggest::instead_of;

pub(crate) static SCHEDULERS: Choices<Discipline> = Choices {
    title: "schedulers",
    options: &[
        (&["fifo", "fcfs"], Discipline::Fifo, "First in, first out."),
        (&["lcfs", "lifo"], Discipline::Lcfs, "Last come, first served, without preemption."),
        (&["sjf", "spt", "sjn"], Discipline::Sjf, "Shortest job first, without preemption."),
        (
            &["first_fit"],
            Discipline::FirstFit,
            "Each waiting job that fits the idle servers starts, the oldest first.",
        ),
        (
            &["ps", "processor_sharing"],
            Discipline::Ps,
            "Processor sharing: each of n jobs gets min(1, servers on / n) of a server.",
        ),
        (&["las", "fb"], Discipline::Las, "Least attained service first."),
        (&["srpt", "srtf"], Discipline::Srpt, "Shortest remaining work first."),
        (&["plcfs", "lcfs_pr"], Discipline::Plcfs, "Last come, first served; a displaced job later resumes."),
    ],
    hints: &[
        ("rr", "round robin with short turns is `ps`"),
        (
            "round_robin",
            "round robin with short turns is `ps`; between stations it is a `policy` under [routing]",
        ),
        ("priority", "give each [[class]] a `priority`; the scheduler then decides within a priority"),
    ],
};

static CLOCKS: Choices<IdleClock> = Choices {
    title: "clocks",
    options: &[(&["reset"], IdleClock::Reset, ""), (&["cumulative"], IdleClock::Cumulative, "")],
    hints: &[],
};

pub(super) static STATION: Table<Station> = Table {
    title: "station",
    rows: &[
        Row::custom("name", Shape::Text, |it: &mut Station, node, _| store(&mut it.name, Some(node.text()?.to_owned())))
            .help("Its name in results, expressions and paths."),
        Row::limit("servers", limits::SERVERS, |it: &mut Station, count| it.servers = count.unwrap_or(Station::UNLIMITED))
            .default(Recorded("1"))
            .help("Servers on the queue. `inf` gives as many as are needed.")
            .also(&["num_servers", "n_servers"]),
        Row::custom("scheduler", Shape::Choice(&SCHEDULERS), |it: &mut Station, node, _| store(&mut it.scheduler, SCHEDULERS.read(node)?))
            .default(Recorded("\"fifo\""))
            .help("The order of service.")
            .also(&["discipline", "scheduling"]),
        Row::custom("speed", Shape::Either(&Shape::Number, &Shape::Table(&SPEED)), |it: &mut Station, node, reader| store(&mut it.speed, speed(node, reader)?))
            .default(Recorded("1"))
            .help("Work per unit time."),
        Row::distribution("setup", |it: &mut Station, time| it.setup = time)
            .default(Rule("`0`", |around| has_own_timer(around).then_some(json!(0))))
            .help("The time from off to on.")
            .also(&["cold_start", "startup", "setup_time"]),
        Row::distribution("idle_timer", |it: &mut Station, time| it.idle_timer = time)
            .default(Rule("`0` with `setup`, `shutdown` or `spare`, else `inf`", default_timer))
            .help("Idle time before switching off.")
            .also(&["idle_timeout", "keep_alive"]),
        Row::custom("idle_clock", Shape::Choice(&CLOCKS), |it: &mut Station, node, _| store(&mut it.idle_clock, CLOCKS.read(node)?))
            .default(Recorded("\"reset\""))
            .help("`reset` draws the timer for each idle period. `cumulative` draws it once per switch-on, and runs it down over all idle periods."),
        Row::count("wake_after", 1, limits::WAKE_AFTER, |it: &mut Station, count| it.wake_after = count)
            .default(Recorded("1"))
            .help("While every server is off, none starts until this many arrivals wait. A batch counts once."),
        Row::custom("max_in_setup", Shape::Limit(limits::SERVERS as i64), max_in_setup)
            .default(Rule("`servers`", default_max_in_setup))
            .help("The most servers in setup at once. 1 is staggered setup."),
        Row::flag("cancel_setup", |it: &mut Station, flag| it.cancel_setup = flag)
            .default(Recorded("true"))
            .help("Drops a setup that is no longer needed, the newest first. With `false` it runs to its end."),
        Row::count("always_on", 0, limits::SERVERS, |it: &mut Station, count| it.always_on = count)
            .default(Recorded("0"))
            .help("A timer that would leave fewer servers on is void. That server gets a new timer when it next goes idle, under either clock.")
            .also(&["min_servers"]),
        Row::count("spare", 0, limits::SERVERS, |it: &mut Station, count| it.spare = count)
            .default(Implied("0"))
            .help("Idle servers to keep ready."),
        Row::distribution("shutdown", |it: &mut Station, time| it.shutdown = Some(time))
            .help("The time from on to off. It cannot be interrupted."),
        Row::custom("sleep", Shape::List(&Shape::Table(&SLEEP_STATE)), |it: &mut Station, node, reader| store(&mut it.sleep, ladder(node, reader)?))
            .help("Ever deeper sleep states, in place of `idle_timer`, `setup` and `power.off`."),
        Row::custom("autoscale", Shape::Table(&AUTOSCALE), |it: &mut Station, node, reader| {
            store(&mut it.autoscale, Some(AUTOSCALE.read(Autoscale::new(1.0, 1.0, 1.0), node, reader)?))
        })
        .help("An autoscaler, in place of `idle_timer` and `spare`."),
        Row::limit("capacity", limits::JOBS_PRESENT, |it: &mut Station, count| it.job_limit = count)
            .default(Implied("\"inf\""))
            .help("The most jobs waiting and in service. An arrival past it is rejected, and starts nothing."),
        Row::limit("concurrency", limits::JOBS_PRESENT, |it: &mut Station, count| it.concurrency = count)
            .default(Implied("\"inf\""))
            .help("With `ps`: the most jobs that share a server. The rest wait in FIFO order."),
        Row::flag("preempt", |it: &mut Station, flag| it.preempt = flag)
            .default(Implied("false"))
            .help("Whether a job displaces one of a worse priority, which later resumes.")
            .also(&["preemptive"]),
        Row::custom("power", Shape::Table(&POWER), |it: &mut Station, node, reader| store(&mut it.power, Some(POWER.read(Power::default(), node, reader)?)))
            .default(Described("not reported"))
            .help("What each server draws."),
        Row::custom("start", Shape::Table(&START), |it: &mut Station, node, reader| store(&mut it.start, START.read(Start::default(), node, reader)?))
            .help("The state at time 0 of `run.horizon`."),
        Row::distribution("size", |it: &mut Station, size| it.size = Some(size))
            .default(Described("the job's"))
            .help("The work of a visit here, drawn anew each time."),
        Row::custom("next", Shape::Either(&Shape::Text, &Shape::Named(&Shape::Number)), next)
            .default(Described("jobs leave"))
            .help("Where a served job goes: a station's name, or shares such as `{ db = 0.3, app = 0.1 }`, with the rest leaving."),
        Row::count("copies", 1, limits::STATIONS, |it: &mut Station, count| it.copies = count)
            .default(Recorded("1"))
            .help("The number of such stations, each with a queue of its own."),
        Row::number("weight", |it: &mut Station, weight| it.weight = weight)
            .default(Recorded("1"))
            .help("Each copy's share under random routing. Weights are normalised, and may be 0."),
    ],
    hints: &[
        ("timeout", "for servers that switch off write `idle_timer`; for jobs that give up, `patience` under [jobs]"),
        ("buffer", "write `capacity`, which also counts the jobs in service"),
        ("queue_size", "write `capacity`, which also counts the jobs in service"),
        ("rate", "arrivals have their `rate` under [arrivals]; a service rate is 1 over the mean `size` under [jobs]"),
        ("service_rate", "under [jobs], write size = { dist = \"exponential\", rate = ... }"),
        ("service_time", "under [jobs], write it as `size`"),
    ],
};

/// The keys that say that servers switch off.
const SLEEPY: [&str; 3] = ["setup", "shutdown", "spare"];

/// Whether `setup` and `idle_timer` apply, and have the same defaults at every point.
fn has_own_timer(Around { table, is_varied }: &Around<'_>) -> bool {
    let is_replaced = table.get("autoscale").is_some()
        || table.get("sleep").is_some_and(|states| !states.each().is_empty());
    !is_replaced
        && (SLEEPY.iter().any(|key| table.get(key).is_some()) || !SLEEPY.iter().any(|key| is_varied(key)))
}

fn default_timer(around: &Around<'_>) -> Option<Value> {
    let sleeps = SLEEPY.iter().any(|key| around.table.get(key).is_some());
    has_own_timer(around).then(|| if sleeps { json!(0) } else { json!("inf") })
}

fn default_max_in_setup(Around { table, is_varied }: &Around<'_>) -> Option<Value> {
    Some(if is_varied("servers") {
        json!("inf")
    } else {
        table.get("servers").map_or(json!(1), Node::to_value)
    })
}

fn max_in_setup(station: &mut Station, node: &Node, reader: &mut Reader<'_>) -> Checked<()> {
    if node.number(reader.params)? < limits::SERVERS as f64 {
        station.max_in_setup = node.count(1, limits::SERVERS, reader.params)?;
    }
    Ok(())
}

fn next(station: &mut Station, node: &Node, reader: &mut Reader<'_>) -> Checked<()> {
    let names = &reader.station_names;
    let place = |name: &str, node: &Node| {
        names.iter().position(|known| *known == Some(name)).ok_or_else(|| {
            let is_any_named = names.iter().any(Option::is_some);
            let remedy = if is_any_named {
                instead_of(name, names.iter().flatten())
            } else {
                "give it a `name`".to_owned()
            };
            node.malformed(format!("there is no station `{}`", excerpt(name)), remedy)
        })
    };
    if !node.is_table() {
        return store(&mut station.next, vec![(place(node.text()?, node)?, 1.0)]);
    }
    let shares =
        node.entries()?.iter().map(|(name, share)| Ok((place(name, share)?, share.number(reader.params)?)));
    store(&mut station.next, shares.collect::<Checked<_>>()?)
}
