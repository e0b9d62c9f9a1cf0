//! The parts of a result that are there to be drawn.

use wattq_model::{Distribution, State, System};
use wattq_scenario::{Case, Point};
use wattq_sim::Replication;

use crate::filled::filled;
use crate::findings::Findings;
use crate::invocation::PointContext;
use wattq_results::{
    Number, PointResult, StateChange, TailPoint, Timeline, TimelineJob, TraceSummary, keys_across,
};

const TAILS_PER_SCENARIO: usize = 8;
const MOST_POINTS_TO_ALIGN: usize = 500;
const TIMELINES_PER_SCENARIO: usize = 4;
/// A timeline has this many jobs at least, and more where many servers work at once.
const JOBS_IN_TIMELINE: f64 = 25.0;
/// In a long network it has fewer, since each visit adds changes of state that a picture cannot show.
const VISITS_IN_TIMELINE: f64 = 2500.0;

/// Adds a tail and a timeline, to a few points spread over the scenario.
pub(crate) fn add(result: &mut PointResult, context: &PointContext<'_>, case: &Case, findings: &Findings) {
    let candidates = candidates(context.scenario.points());
    let last = candidates.len() - 1;
    let among = |count: usize| (0..count).any(|step| candidates[step * last / (count - 1)] == context.index);
    if among(TAILS_PER_SCENARIO) {
        let point =
            |&(time, share): &(f64, f64)| filled!(TailPoint { time: brief(time), share: brief(share) });
        result.tail = findings.tail.iter().map(point).collect();
    }
    if among(TIMELINES_PER_SCENARIO) {
        result.timeline = Some(timeline(context, case));
    }
}

/// The places of the points to choose from. Several series are all taken at the middle of the key that goes across,
/// so that their pictures differ by the series alone.
fn candidates(points: &[Point]) -> Vec<usize> {
    let all = 0..points.len();
    // In a large sweep, to look at all points for each of them would cost more than the pictures are worth.
    let values: Vec<_> =
        points.iter().filter(|_| points.len() <= MOST_POINTS_TO_ALIGN).map(|it| &it.values).collect();
    let Some(&key) = keys_across(&values).first() else { return all.collect() };
    let mut taken: Vec<_> = Vec::new();
    for value in points.iter().map(|point| point.values.get(key)) {
        if !taken.contains(&value) {
            taken.push(value);
        }
    }
    let middle = taken[(taken.len() - 1) / 2];
    let aligned: Vec<_> = all.clone().filter(|&place| points[place].values.get(key) == middle).collect();
    if aligned.len() > 1 { aligned } else { all.collect() }
}

/// Six digits are more than a picture shows.
pub(crate) fn brief(value: f64) -> Number {
    Number(format!("{value:.5e}").parse().unwrap_or(value))
}

fn timeline(context: &PointContext<'_>, case: &Case) -> Timeline {
    let busy_servers = case.system.load().min(1.0) * case.system.server_count() as f64;
    let jobs = (8.0 * busy_servers).clamp(JOBS_IN_TIMELINE, 10.0 * JOBS_IN_TIMELINE);
    let visits = case.system.visits().map_or(1.0, |visits| visits.iter().sum());
    let run = Replication::new(case.run.seed, 0, 0, jobs.min(VISITS_IN_TIMELINE / visits).max(1.0) as u64);
    let events = context.simulation(case).timeline(&run);
    let jobs = events.jobs.iter().map(|(arrival, job)| {
        filled!(TimelineJob {
            arrival: brief(*arrival),
            departure: brief(arrival + job.response),
            size: brief(job.size),
        })
    });
    let mut states: Vec<StateChange> = Vec::new();
    for (place, (time, census)) in events.states.iter().enumerate() {
        let [off, setup, busy, idle] = State::ALL.map(|state| census.servers(state) as u64);
        let change = filled!(StateChange {
            time: brief(*time),
            off,
            setup,
            busy,
            idle,
            shutdown: census.shutting_down() as u64
        });
        states.pop_if(|last| last.time == change.time);
        let servers = |it: &StateChange| [it.off, it.setup, it.busy, it.idle, it.shutdown];
        let same = states.last().is_some_and(|last| servers(last) == servers(&change));
        if !same || place + 1 == events.states.len() {
            states.push(change);
        }
    }
    filled!(Timeline { jobs: jobs.collect(), states })
}

pub(crate) fn trace_summary(system: &System) -> Option<TraceSummary> {
    let class = system.classes().iter().find(|class| class.arrivals.trace().is_some())?;
    let trace = class.arrivals.trace()?;
    let (times, rate) = (trace.times(), class.arrivals.rate());
    let size = trace.sizes().cloned().map_or_else(|| class.size.clone(), Distribution::empirical);
    let squares: f64 = times.windows(2).map(|pair| ((pair[1] - pair[0]) * rate - 1.0).powi(2)).sum();
    let number = |value: f64| Number::rounded(value).unwrap_or_default();
    Some(filled!(TraceSummary {
        rows: times.len() as u64,
        span: number(trace.span()),
        rate: number(rate),
        load: number(system.load()),
        gap_scv: Number::rounded(squares / (times.len() - 1) as f64),
        mean_size: number(size.mean()),
        size_scv: number(size.scv()),
    }))
}
