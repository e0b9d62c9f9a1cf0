//! The traffic that routing gives each station, and the system's metrics from those of its stations.

use wattq_model::{Measure, Metric, Routing, State, Station, System};

use crate::queue::{Feed, Queue, Solution};
use crate::response::ResponseLaw;
use crate::{MetricPredictions, Predictions, balance};

const COUPLED: &str = "routing that looks at the queues couples the stations, and has no exact solution";
const DEPENDENT: &str = "the stations are independent only under random routing of Poisson arrivals";

/// Up to this many unlike stations each get the whole of a solver's size limit.
const FULL_ALLOWANCES: f64 = 8.0;
/// Convolving the stations' state probabilities takes the square of this for each station.
const MOST_CONVOLVED_JOBS: usize = 2_000;

/// One group of like stations.
struct Part<'a> {
    station: &'a Station,
    /// The share of all arrivals that one copy gets.
    share: f64,
    solution: Solution,
}

pub(crate) fn solve(system: &System, measure: &Measure) -> Predictions {
    let stations = system.station_count();
    let alike = || (system.groups().len() == 1).then(|| vec![1.0 / stations as f64]);
    let Some(shares) = system.shares().or_else(alike) else {
        return Predictions { whole: Some(coupled_whole(system)), ..Predictions::none(system, COUPLED) };
    };
    let feed = feed(system);
    let solve_group = |(station, share): (_, f64)| {
        let queue = Queue {
            station,
            feed,
            lambda: system.arrivals().rate() * share,
            batch: system.arrivals().batch(),
            size: system.size(),
            measure,
            allowance: (FULL_ALLOWANCES / system.groups().len() as f64).min(1.0),
        };
        Part { station, share, solution: queue.solve() }
    };
    let mut parts: Vec<Part> = system.groups().iter().zip(shares).map(solve_group).collect();
    let whole = (stations > 1).then(|| combine(system, measure, &mut parts, matches!(feed, Feed::Poisson)));
    if stations > 1 && matches!(system.routing(), Routing::Pack(_)) {
        // Packing treats like stations differently, so only their average is known.
        return Predictions { whole, ..Predictions::none(system, COUPLED) };
    }
    let groups = parts.into_iter().scan(0, |end, part| {
        *end += part.station.copies;
        Some((*end, part.solution.metrics))
    });
    Predictions { whole, groups: groups.collect() }
}

fn feed(system: &System) -> Feed<'_> {
    let (stations, poisson) = (system.station_count(), system.arrivals().is_poisson());
    match (system.routing(), system.arrivals().interarrival()) {
        _ if poisson && stations == 1 => Feed::Poisson,
        (Routing::Random | Routing::PowerOfD(1), _) if poisson => Feed::Poisson,
        (routing, Some(gap)) if stations == 1 || routing == Routing::RoundRobin => {
            Feed::Renewal { gap, nth: stations }
        }
        (Routing::Random | Routing::PowerOfD(1), _) => {
            Feed::Other("random routing is solved only for Poisson arrivals")
        }
        _ => Feed::Other(COUPLED),
    }
}

/// Unlike stations whose shares of the arrivals are unknown.
fn coupled_whole(system: &System) -> MetricPredictions {
    let (mut out, groups) = (MetricPredictions::default(), system.groups());
    out.set(Metric::Throughput, system.arrivals().job_rate(), balance::SOURCE);
    if let Some(speed) = groups[0].speed.as_constant()
        && groups.iter().all(|group| group.speed.as_constant() == Some(speed))
    {
        let busy = system.offered_work() / (speed * system.server_count() as f64);
        out.set(Metric::Fraction(State::Busy), busy, balance::SOURCE);
    }
    if !groups.iter().any(Station::can_sleep) {
        for metric in [Metric::Fraction(State::Off), Metric::Fraction(State::Setup), Metric::CycleRate] {
            out.set(metric, 0.0, balance::SOURCE);
        }
    }
    balance::set_last_share(&mut out);
    out.refuse_rest(COUPLED);
    out
}

fn combine(system: &System, measure: &Measure, parts: &mut [Part], independent: bool) -> MetricPredictions {
    let mut out = MetricPredictions::default();
    let laws = parts
        .iter_mut()
        .filter(|part| part.share > 0.0)
        .map(|part| Some((part.share * part.station.copies as f64, part.solution.response.take()?)));
    if let Some(laws) = laws.collect::<Option<Vec<_>>>() {
        ResponseLaw::mixture(laws).set_quantiles(measure, &mut out);
    }
    let servers = system.server_count() as f64;
    for metric in measure.metrics(system) {
        use Metric::*;
        // Each copy's weight in the sum over stations.
        let weight = |part: &Part| match metric {
            ResponseTime | WaitingTime | ResponseTimeBin(_) => part.share,
            ResponseTimeVariance | ResponseTimeQuantile(_) => part.share,
            Fraction(_) => part.station.servers as f64 / servers,
            _ => 1.0,
        };
        let counted = || parts.iter().filter(|part| weight(part) > 0.0);
        if metric == EnergyPerJob {
            out.derive(metric, Power, |power| power / system.arrivals().job_rate());
            continue;
        }
        if let Some(reason) = counted().find_map(|part| part.solution.metrics.why_not(metric)) {
            out.refuse(metric, reason.to_owned());
            continue;
        }
        let sum = |term: &dyn Fn(&Part) -> f64| -> f64 {
            counted().map(|part| part.station.copies as f64 * weight(part) * term(part)).sum()
        };
        let whole = |metric| out.value(metric).unwrap_or(f64::NAN);
        let plain = sum(&|part| part.value(metric));
        let value = match metric {
            ResponseTimeQuantile(_) => continue,
            JobsInSystemVariance | PowerVariance | JobsTimesPower | ProbJobs(_) if !independent => {
                out.refuse(metric, DEPENDENT);
                continue;
            }
            ProbJobs(0) => {
                convolve(parts, measure.state_probabilities.unwrap_or(0), &mut out);
                continue;
            }
            ProbJobs(_) => continue,
            _ if plain.is_infinite() => plain,
            ResponseTimeVariance => {
                let gap = |part: &Part| part.value(ResponseTime) - whole(ResponseTime);
                plain + sum(&|part| gap(part) * gap(part))
            }
            JobsTimesPower => {
                plain + sum(&|part| part.value(JobsInSystem) * (whole(Power) - part.value(Power)))
            }
            _ => plain,
        };
        let mut sources = counted().filter_map(|part| Some(&part.solution.metrics.exact(metric)?.source));
        let shared = sources.next().filter(|&first| sources.all(|other| other == first));
        out.set(metric, value, shared.map_or("each station's own result, combined", String::as_str));
    }
    out
}

impl Part<'_> {
    fn value(&self, metric: Metric) -> f64 {
        self.solution.metrics.value(metric).unwrap_or(f64::NAN)
    }
}

/// The number of jobs in independent stations is the sum of theirs.
fn convolve(parts: &[Part], most: usize, out: &mut MetricPredictions) {
    let mut total = vec![0.0; most.min(MOST_CONVOLVED_JOBS) + 1];
    total[0] = 1.0;
    for part in parts {
        let own: Vec<f64> = (0..total.len()).map(|jobs| part.value(Metric::ProbJobs(jobs))).collect();
        for _ in 0..part.station.copies {
            total = (0..total.len()).map(|n| (0..=n).map(|i| total[i] * own[n - i]).sum()).collect();
        }
    }
    for (jobs, &probability) in total.iter().enumerate().filter(|(_, probability)| !probability.is_nan()) {
        out.set(Metric::ProbJobs(jobs), probability, "the stations' state probabilities, convolved");
    }
    let reason = format!("several stations get state probabilities up to {MOST_CONVOLVED_JOBS} jobs only");
    out.refuse_family(Metric::ProbJobs(0), reason);
}
