//! Exponential pools of thousands of servers, whose unneeded setups are dropped.
//!
//! The states with i servers on form two lines from the *hub* with i jobs: one where jobs wait, which can be
//! left only for i + 1 servers, and one where servers idle, which can be left only for i − 1. With no idle timer
//! each hub then follows from the flow out of the lines before it, as in Phung-Duc (arXiv:1406.3084). With one,
//! the rates between all hubs come first. Only the likely numbers of servers are kept, which the result checks.

use wattq_model::Metric;

use super::line::{Line, Link};
use super::rules::{PoolState, Rules};
use super::tail::Tail;
use crate::numeric::budget::{Budget, Failure, INACCURATE};
use crate::numeric::finite::dense_steady_state;
use crate::occupancy::Occupancy;
use crate::predictions::MetricPredictions;
use crate::queue::Queue;

const SOURCE: &str = "the pool's Markov chain, solved line by line as in Phung-Duc (arXiv:1406.3084)";
/// The most probability at an edge of the kept states.
const NEGLIGIBLE: f64 = 1e-10;
/// Smaller pools are solved whole.
const FEWEST_SERVERS: usize = 24;
const HUGE: f64 = 1e100;

pub(super) fn applies(queue: &Queue, rules: &Rules) -> bool {
    let station = rules.station;
    station.cancel_setup
        && rules.alpha.is_finite()
        && station.wake_after == 1
        && station.servers >= FEWEST_SERVERS
        && queue.measure.state_probabilities.is_none()
}

pub(super) fn solve(queue: &Queue, rules: &Rules, out: &mut MetricPredictions) -> Result<(), Failure> {
    let (station, load) = (rules.station, rules.lambda / rules.mu);
    // The busy servers spread much like a Poisson count.
    let mut reach = 6.2 * load.sqrt() + 8.0;
    let mut most_waiting = 1 + (rules.lambda / rules.alpha).sqrt() as usize;
    loop {
        queue.budget.afford(load + reach)?;
        let fewest_jobs = (load - reach).max(0.0) as usize;
        let least_on = fewest_jobs.max(station.always_on);
        let most_on = ((load.max(least_on as f64) + reach) as usize).min(station.servers);
        let regular = station.servers.min(most_on.saturating_add(station.max_in_setup)) + 1;
        let top = regular.min(most_on + most_waiting);
        let kept = Kept { rules, fewest_jobs, least_on, most_on, top, exact_top: top == regular };
        // A timer keeps more servers on, so the quick solution without it shows how long the lines must be.
        let tail = kept.tail(&queue.budget)?;
        let mut sums = kept.sum_up(queue, &tail, None)?;
        if sums.is_negligible(sums.at_top) && rules.theta.is_finite() {
            sums = kept.sum_up(queue, &tail, Some(&kept.hub_weights(&tail, &queue.budget)?))?;
        }
        if !sums.occupancy.average(1.0).is_finite() {
            return Err(INACCURATE);
        } else if !sums.is_negligible(sums.at_top) {
            most_waiting += most_waiting / 2 + 2;
        } else if !sums.is_negligible(sums.at_edges) {
            reach *= 1.25;
        } else {
            sums.occupancy.publish(queue, SOURCE, out);
            out.set(Metric::CycleRate, sums.occupancy.average(sums.switch_offs), SOURCE);
            return Ok(());
        }
    }
}

/// The states that are kept.
struct Kept<'a> {
    rules: &'a Rules<'a>,
    fewest_jobs: usize,
    least_on: usize,
    most_on: usize,
    /// The most jobs in a line.
    top: usize,
    /// Whether the levels above repeat, and are summed. Otherwise they are cut off.
    exact_top: bool,
}

#[derive(Default)]
struct Sums {
    occupancy: Occupancy,
    switch_offs: f64,
    at_edges: f64,
    at_top: f64,
}

impl Sums {
    fn is_negligible(&self, weight: f64) -> bool {
        self.occupancy.average(weight) <= NEGLIGIBLE
    }
}

impl Kept<'_> {
    fn hubs(&self) -> usize {
        self.most_on - self.least_on + 1
    }

    fn state(&self, on: usize, jobs: usize) -> PoolState {
        PoolState { jobs, on, starting: jobs.saturating_sub(on).min(self.rules.most_starting(on)) }
    }

    fn tail(&self, budget: &Budget) -> Result<Option<Tail>, Failure> {
        let hubs = self.hubs() as f64;
        budget.spend(if self.exact_top { 0.06 * hubs * hubs * hubs } else { 0.0 })?;
        Ok(self.exact_top.then(|| Tail::new(self.rules, self.least_on..=self.most_on)))
    }

    /// From the top, the rate of coming back to it with each greater number of servers on.
    fn jumps(&self, tail: &Option<Tail>, hub: usize) -> Vec<f64> {
        let chances = tail.iter().flat_map(|tail| &tail.descent[hub][hub + 1..]);
        chances.map(|chance| self.rules.lambda * chance).collect()
    }

    /// The states with 1, 2, … jobs waiting.
    fn waiting_line(&self, on: usize, jumps: f64) -> Line {
        let Rules { lambda, mu, alpha, .. } = *self.rules;
        Line::new((on + 1..=self.top).map(|jobs| Link {
            inward: on as f64 * mu,
            outward: if jobs < self.top { lambda } else { 0.0 },
            onward: if on < self.most_on { self.state(on, jobs).starting as f64 * alpha } else { 0.0 },
            elsewhere: if jobs < self.top { 0.0 } else { jumps },
        }))
    }

    /// The states with 1, 2, … servers idle.
    fn idle_line(&self, on: usize) -> Line {
        let Rules { lambda, mu, theta, .. } = *self.rules;
        Line::new((self.fewest_jobs..on).rev().map(|jobs| Link {
            inward: lambda,
            outward: if jobs > self.fewest_jobs { jobs as f64 * mu } else { 0.0 },
            onward: (on - jobs) as f64 * theta,
            elsewhere: 0.0,
        }))
    }

    /// Follows the flow from all hubs at once, one column for each, until it reaches a hub again.
    fn hub_weights(&self, tail: &Option<Tail>, budget: &Budget) -> Result<Vec<f64>, Failure> {
        let (hubs, &Rules { lambda, mu, .. }) = (self.hubs(), self.rules);
        let (waiting_rows, idle_rows) = (self.top - self.least_on, self.most_on - self.fewest_jobs);
        let cells = (waiting_rows + idle_rows) as f64 - 1.33 * hubs as f64;
        budget.spend(0.5 * cells.max(1.0) * (hubs * hubs) as f64)?;
        let mut rates = vec![vec![0.0; hubs]; hubs];
        let (mut flows, mut jumped) = (vec![vec![0.0; hubs]; waiting_rows], vec![vec![0.0; hubs]; hubs]);
        for hub in 0..hubs {
            let (jumps, flows) = (self.jumps(tail, hub), &mut flows[hub..]);
            let line = self.waiting_line(self.least_on + hub, jumps.iter().sum());
            flows[0][hub] += lambda;
            flows[flows.len() - 1].iter_mut().zip(&jumped[hub]).for_each(|(flow, more)| *flow += more);
            let last_times = line.pass_on(flows, hub + 1);
            for (later, rate) in jumped[hub + 1..].iter_mut().zip(jumps) {
                later.iter_mut().zip(&last_times.outermost).for_each(|(flow, time)| *flow += rate * time);
            }
            for (from, row) in rates[..=hub].iter_mut().enumerate() {
                row[hub] += last_times.innermost[from] * (self.least_on + hub) as f64 * mu;
                row.get_mut(hub + 1).into_iter().for_each(|rate| *rate += flows[0][from]);
            }
        }
        // Here the columns count from the last hub.
        let mut flows = vec![vec![0.0; hubs]; idle_rows];
        for (step, hub) in (1..hubs).rev().enumerate() {
            let (on, flows) = (self.least_on + hub, &mut flows[step..]);
            flows[0][step] += on as f64 * mu;
            let last_times = self.idle_line(on).pass_on(flows, step + 1);
            for (column, row) in rates[hub..].iter_mut().rev().enumerate() {
                row[hub] += last_times.innermost[column] * lambda;
                row[hub - 1] += flows[0][column];
            }
        }
        for (column, row) in rates.iter_mut().rev().enumerate() {
            row[0] += flows[hubs - 1..].iter().map(|flow| flow[column]).sum::<f64>();
        }
        dense_steady_state(&rates, budget)
    }

    /// Adds up all states. Without `hubs` there is no idle timer, and each hub follows from those before it.
    fn sum_up(&self, queue: &Queue, tail: &Option<Tail>, hubs: Option<&[f64]>) -> Result<Sums, Failure> {
        let Rules { lambda, mu, theta, station, .. } = *self.rules;
        queue.budget.spend(25.0 * self.hubs() as f64 * (self.top - self.fewest_jobs) as f64)?;
        let (mut sums, draws) = (Sums::default(), queue.draws().unwrap_or_default());
        let add = |sums: &mut Sums, state: PoolState, weight: f64, above: (f64, f64)| {
            sums.occupancy.add(self.rules.lump(state, weight, above, draws));
            let at_edge = (state.jobs == self.fewest_jobs && state.jobs > 0)
                || (state.on == self.least_on && state.on > station.always_on)
                || (state.on == self.most_on && state.on < station.servers);
            sums.at_edges += if at_edge { weight } else { 0.0 };
        };
        let (mut flows, mut jumped) = (vec![0.0; self.top - self.least_on], vec![0.0; self.hubs()]);
        let (mut weights, mut at_top) = (vec![hubs.map_or(1.0, |hubs| hubs[0])], Vec::new());
        for (hub, on) in (self.least_on..=self.most_on).enumerate() {
            let (jumps, flows) = (self.jumps(tail, hub), &mut flows[hub..]);
            flows[0] += lambda * weights[hub];
            flows[flows.len() - 1] += jumped[hub];
            let times = self.waiting_line(on, jumps.iter().sum()).times(flows);
            for (jobs, &time) in (on..).zip([weights[hub]].iter().chain(&times)) {
                add(&mut sums, self.state(on, jobs), time, (0.0, 0.0));
            }
            at_top.push(times[times.len() - 1]);
            jumped[hub + 1..].iter_mut().zip(jumps).for_each(|(flow, rate)| *flow += rate * at_top[hub]);
            // As many servers come on as go off.
            let rising = flows.iter().chain(&jumped[hub + 1..]).sum::<f64>();
            sums.switch_offs += rising;
            let known = hubs.and_then(|hubs| hubs.get(hub + 1).copied());
            weights.push(known.unwrap_or(rising / ((on + 1) as f64 * mu)));
        }
        match tail {
            None => sums.at_top = at_top.iter().sum(),
            Some(tail) => {
                (self.least_on..).zip(tail.above(&at_top)).for_each(|(on, (weight, mean, spread))| {
                    add(&mut sums, self.state(on, self.top), weight, (mean, spread));
                })
            }
        }
        let mut flows = vec![0.0; self.most_on - self.fewest_jobs];
        for (step, on) in (self.least_on + 1..=self.most_on).rev().enumerate() {
            if hubs.is_some() && theta.is_finite() {
                flows[step] += on as f64 * mu * weights[on - self.least_on];
                for (jobs, time) in (0..on).rev().zip(self.idle_line(on).times(&mut flows[step..])) {
                    add(&mut sums, self.state(on, jobs), time, (0.0, 0.0));
                }
            }
        }
        // No server leaves the last line, so its weights may dwarf all others.
        let (mut weight, mut unit) = (weights[0], 1.0);
        let mut entering: f64 = flows[self.hubs() - 1..].iter().sum();
        for (jobs, flow) in (self.fewest_jobs..self.least_on).rev().zip(&flows[self.hubs() - 1..]) {
            weight = ((jobs + 1) as f64 * mu * weight + entering.max(0.0) / unit) / lambda;
            entering -= flow;
            if weight > HUGE {
                sums.occupancy.enlarge_unit(weight);
                for sum in [&mut sums.switch_offs, &mut sums.at_edges, &mut sums.at_top] {
                    *sum /= weight;
                }
                (weight, unit) = (1.0, unit * weight);
            }
            add(&mut sums, self.state(self.least_on, jobs), weight, (0.0, 0.0));
        }
        Ok(sums)
    }
}
