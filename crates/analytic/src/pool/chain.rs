//! The exact steady state of an exponential pool with any setup limit, idle timer, reserve and threshold.
//!
//! While jobs wait, servers only come on. While servers idle, no setup starts. So the chain can cycle only
//! through the states with as many jobs as servers on, and these are the hubs of a [`LineChain`].

use std::cmp::Ordering;
use std::collections::HashMap;

use wattq_model::Metric;

use super::rules::{PoolState, Rules};
use super::tail::Tail;
use crate::numeric::lines::LineChain;
use crate::occupancy::Occupancy;
use crate::predictions::MetricPredictions;
use crate::predictions::Text;
use crate::queue::Queue;

const SOURCE: &str = "matrix-geometric solution of the pool's Markov chain";
/// Bounds on hubs² × (levels + hubs/3), which the time follows, and on hubs × levels, which memory follows.
const MOST_WORK: f64 = 3e8;
const MOST_STATES: f64 = 1e6;

pub(super) fn solve(queue: &Queue, rules: &Rules, out: &mut MetricPredictions) -> Result<(), Text> {
    check_size(rules, queue.limit_share)?;
    let chain = Chain::new(rules);
    let (states, weights) = chain.steady_state();
    let (top, first, draws) = (rules.regular_from(), chain.tail.first, queue.draws().unwrap_or_default());
    let noted = queue.measure.state_probabilities.map_or(0, |most| most + 1);

    let (mut occupancy, mut switch_offs) = (Occupancy::default(), 0.0);
    let lump = |state, weight, mean, variance| rules.lump(state, weight, (mean, variance), draws);
    let mut level = vec![0.0; chain.tail.descent.len()];
    for (&state, &weight) in states.iter().zip(&weights) {
        occupancy.add(lump(state, weight, 0.0, 0.0));
        switch_offs += weight * rules.transitions(state).map(|t| t.rate * t.switch_offs as f64).sum::<f64>();
        if state.jobs < noted {
            occupancy.note_state(state.on, state.jobs, weight);
        }
        if state.jobs == top {
            level[state.on - first] = weight;
        }
    }
    for (phase, (weight, mean, variance)) in chain.tail.above(&level).into_iter().enumerate() {
        occupancy.add(lump(chain.at_top(first + phase), weight, mean, variance));
    }
    for jobs in top + 1..noted {
        level = chain.tail.next_level(&level);
        level
            .iter()
            .enumerate()
            .for_each(|(phase, &weight)| occupancy.note_state(first + phase, jobs, weight));
    }
    occupancy.publish(queue, SOURCE, out);
    out.set(Metric::CycleRate, occupancy.average(switch_offs), SOURCE);
    Ok(())
}

fn check_size(rules: &Rules, limit_share: f64) -> Result<(), &'static str> {
    let station = rules.station;
    let variants = |on| if rules.has_surplus_setups() { rules.most_starting(on) as f64 + 1.0 } else { 1.0 };
    let counts = (station.always_on..=station.servers).take(MOST_STATES as usize);
    let hubs: f64 = counts.map(variants).sum();
    let levels = rules.regular_from() as f64 + 1.0;
    if hubs * hubs * (levels + hubs / 3.0) > MOST_WORK * limit_share
        || hubs * levels > MOST_STATES * limit_share
    {
        return Err("the pool's Markov chain is too large: it would take over about a second");
    }
    Ok(())
}

/// The chain up to the first regular level. An excursion above it returns as G says.
struct Chain<'a> {
    rules: &'a Rules<'a>,
    tail: Tail,
    /// The likeliest state with only the reserve on. As a hub it keeps the times in the reserve's line finite.
    root: PoolState,
}

impl<'a> Chain<'a> {
    fn new(rules: &'a Rules) -> Self {
        let on = rules.station.always_on;
        let root = PoolState { jobs: on.min((rules.lambda / rules.mu) as usize), on, starting: 0 };
        let servers = rules.station.servers;
        Self {
            rules,
            tail: Tail::new(rules, if rules.alpha.is_finite() { on } else { servers }..=servers),
            root,
        }
    }

    fn at_top(&self, on: usize) -> PoolState {
        PoolState { jobs: self.rules.regular_from(), on, starting: self.rules.most_starting(on) }
    }

    fn for_each_transition(&self, state: PoolState, mut visit: impl FnMut(PoolState, f64)) {
        for transition in self.rules.transitions(state) {
            if transition.to.jobs <= self.rules.regular_from() {
                visit(transition.to, transition.rate);
                continue;
            }
            let phase = state.on - self.tail.first;
            for (later, chance) in self.tail.descent[phase].iter().enumerate().skip(phase + 1) {
                visit(self.at_top(self.tail.first + later), transition.rate * chance);
            }
        }
    }

    /// Sorts hubs first, and lines so that transitions lead onwards. Hubs have a first entry below 2.
    fn line_of(&self, state: PoolState) -> (u8, usize, usize) {
        let starting = if self.rules.has_surplus_setups() { state.starting } else { 0 };
        match state.jobs.cmp(&state.on) {
            _ if state == self.root => (0, 0, 0),
            Ordering::Equal => (1, state.on, starting),
            Ordering::Greater => (2, state.on, starting),
            Ordering::Less => (3, usize::MAX - starting, usize::MAX - state.on),
        }
    }

    fn steady_state(&self) -> (Vec<PoolState>, Vec<f64>) {
        let (mut states, mut numbers) = (vec![self.root], HashMap::from([(self.root, 0)]));
        let mut explored = 0;
        while let Some(&state) = states.get(explored) {
            explored += 1;
            self.for_each_transition(state, |target, _| {
                if numbers.insert(target, 0).is_none() {
                    states.push(target);
                }
            });
        }
        states.sort_by_cached_key(|&state| (self.line_of(state), state.jobs));
        numbers.extend(states.iter().copied().zip(0..));
        let hubs = states.partition_point(|&state| self.line_of(state).0 < 2);
        let neighbours =
            |a: &PoolState, b: &PoolState| self.line_of(*a) == self.line_of(*b) && a.jobs + 1 == b.jobs;
        let lines = states[hubs..].chunk_by(neighbours).scan(hubs, |end, line| {
            *end += line.len();
            Some(*end - line.len()..*end)
        });
        let chain = LineChain::new(hubs, lines.collect(), |state, list| {
            self.for_each_transition(states[state], |target, rate| list.push((numbers[&target], rate)));
        });
        let weights = chain.steady_state();
        (states, weights)
    }
}
