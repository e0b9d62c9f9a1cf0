//! The steady state of a station's chain: matrix-geometric where its levels repeat, and else cut off.

use wattq_model::{Distribution, Metric};

use super::build::plan;
use super::plan::Plan;
use super::reading::{Reading, Traits};
use super::state::State;
use super::tagged::Tagged;
use super::times::{set_by_balance, set_by_job};
use crate::features::Feature::*;
use crate::laws::phases::Phases;
use crate::numeric::budget::{Budget, Failure, INACCURATE};
use crate::numeric::finite::solve_truncated;
use crate::numeric::graph::Process;
use crate::numeric::qbd::{GeometricTail, Repeating, solve_repeating};
use crate::predictions::{MetricPredictions, Text};
use crate::queue::Queue;
use crate::time_law::{Tails, is_tail, refuse_tails};

const REPEATING: &str = "the station's Markov chain, matrix-geometric (Neuts 1981)";
const FINITE: &str = "the station's Markov chain, solved numerically";
/// Two ways to one number may differ by this share.
const MOST_MISMATCH: f64 = 1e-7;

/// Solves the chain if it may give a needed metric that is still missing.
pub(crate) fn solve(queue: &Queue, known: &Tails, out: &mut MetricPredictions) -> Result<Tails, Text> {
    let has_response_law = !queue.has(Scheduler) && !queue.has(VaryingSpeed);
    let is_of_one_job = |metric| is_tail(metric) || metric == Metric::ResponseTimeVariance;
    let missing = || queue.needed.iter().copied().filter(|&metric| !out.has(metric));
    let wants_response = has_response_law
        && ((known.response.is_none() && queue.wants_response_tail())
            || missing().any(|metric| {
                matches!(metric, Metric::ResponseTimeVariance | Metric::ResponseTimeQuantile(_))
            }));
    let follows_job = queue.serves_in_order()
        && (wants_response
            || (known.waiting.is_none() && queue.wants_waiting_tail())
            || (queue.has(Patience)
                && missing().any(|it| matches!(it, Metric::ResponseTime | Metric::WaitingTime))));
    if !follows_job
        && missing().all(|metric| is_of_one_job(metric) || matches!(metric, Metric::ResponseTimeBin(_)))
    {
        return Ok(Tails::default());
    }
    let plan = plan(queue, &Phases::of)?;
    let steady = Steady::new(queue, &plan, &queue.budget)?;
    let reading = steady.publish(queue, &plan, out)?;
    if !has_response_law {
        refuse_tails(
            queue.measure,
            "the distribution of response time is solved only under fifo at a steady speed",
            out,
        );
    }
    if !follows_job {
        out.refuse_rest("the times of single jobs are solved only where they are served in order");
        return Ok(Tails::default());
    }
    let ((_, admitted), (waiting, serving)) = (reading.flows(), reading.jobs());
    let served = admitted - waiting * plan.impatience;
    let (states, weights) = steady.all_levels(&plan, &queue.budget)?;
    // The walk lasts dozens of mean waits, in each of which the jobs ahead come and go. Do not start in vain.
    queue.budget.afford(100.0 * waiting * states.len() as f64)?;
    let times =
        Tagged::new(&plan, &states, &queue.budget)?.follow(&weights, wants_response, &queue.budget)?;
    let agree = |a: f64, b: f64, floor: f64| (a - b).abs() <= MOST_MISMATCH * a.max(floor);
    if !agree(served, reading.occupancy.average(times.served), 0.0)
        || !(queue.has(Patience) || agree(waiting / served, times.waiting.mean(), 1e-5 * serving / served))
    {
        return Err(INACCURATE.into());
    }
    Ok(set_by_job(queue, times, Some(serving / served), out))
}

/// The means of a station in which each time that is not phase-type is replaced by up to `phases` phases.
pub(crate) fn solve_fitted(queue: &Queue, phases: usize, budget: &Budget) -> Result<MetricPredictions, Text> {
    let plan = plan(queue, &|time: &Distribution| Phases::of(time).or_else(|| Phases::fit(time, phases)))?;
    let mut out = MetricPredictions::default();
    Steady::new(queue, &plan, budget)?.publish(queue, &plan, &mut out)?;
    Ok(out)
}

struct Steady {
    states: Vec<State>,
    weights: Vec<f64>,
    /// What lies above the last level of `states`.
    tail: Option<GeometricTail>,
}

impl Steady {
    fn new(queue: &Queue, plan: &Plan, budget: &Budget) -> Result<Self, Failure> {
        let station = &queue.station;
        let start = plan.starts(station).swap_remove(0).0;
        let load = (queue.work() / station.speed.with_jobs(1)).min(plan.servers as f64);
        let likely = (load + 8.0 * load.sqrt()) as usize + 16 + plan.wake_after;
        let tabled = station.power.as_ref().map_or(0, |power| power.busy.len());
        let regular = plan.servers.saturating_mul(plan.slots).max(plan.wake_after).max(tabled);
        let repeats =
            [Capacity, Patience, Population, Batches, VaryingSpeed].iter().all(|&it| !queue.has(it));
        if repeats && regular <= 2 * likely {
            let solved = solve_repeating(plan, &start, regular + 1, budget)?;
            let states = solved.graph.states.into_iter().collect();
            return Ok(Self { states, weights: solved.weights, tail: Some(solved.tail) });
        }
        let most = plan.capacity.min(plan.users.unwrap_or(usize::MAX));
        let largest_batch = plan.batch.iter().map(|batch| batch.0).max().unwrap_or(1);
        let top = if most <= 3 * likely { most } else { likely + largest_batch };
        let (graph, weights) = solve_truncated(plan, &start, top, budget)?;
        budget.spend(graph.rates.iter().map(Vec::len).sum::<usize>() as f64 * Plan::TRANSITION_WORK / 2.0)?;
        Ok(Self { states: graph.states.into_iter().collect(), weights, tail: None })
    }

    /// The place of the first state of the last level, if the levels go on.
    fn repeating_from(&self) -> usize {
        self.states.len() - self.tail.as_ref().map_or(0, |tail| tail.lumps.len())
    }

    fn publish(&self, queue: &Queue, plan: &Plan, out: &mut MetricPredictions) -> Result<Reading, Failure> {
        let (mut reading, first) = (Reading::default(), self.repeating_from());
        for (at, (state, &own)) in self.states.iter().zip(&self.weights).enumerate() {
            let lump = self.tail.as_ref().zip(at.checked_sub(first)).map(|(tail, phase)| tail.lumps[phase]);
            let (weight, mean, variance) = lump.unwrap_or((own, 0.0, 0.0));
            reading.add(&Traits::of(queue, plan, state), weight, weight, (mean, variance));
            reading.note(queue, state.on(), state.jobs(), own);
        }
        if let (Some(tail), Some(most)) = (&self.tail, queue.measure.state_probabilities) {
            let mut level = self.weights[first..].to_vec();
            for jobs in self.states[first].jobs() + 1..=most {
                level = tail.next_level(&level);
                self.states[first..]
                    .iter()
                    .zip(&level)
                    .for_each(|(it, &weight)| reading.note(queue, it.on(), jobs, weight));
            }
        }
        // The arrival process runs on whatever the station does, so its rate is known.
        let arrived = reading.flows().0;
        if !(queue.has(Population) || (arrived / queue.job_rate() - 1.0).abs() <= MOST_MISMATCH) {
            return Err(INACCURATE);
        }
        let source = if self.tail.is_some() { REPEATING } else { FINITE };
        set_by_balance(queue, &reading, plan.impatience, source, out);
        reading.publish(queue, plan, source, out);
        Ok(reading)
    }

    /// Lists the repeating levels too, as long as they matter.
    fn all_levels(&self, plan: &Plan, budget: &Budget) -> Result<(Vec<State>, Vec<f64>), Failure> {
        let (mut states, mut weights, first) =
            (self.states.clone(), self.weights.clone(), self.repeating_from());
        let Some(tail) = &self.tail else { return Ok((states, weights)) };
        let (mut level, whole) =
            (self.weights[first..].to_vec(), tail.lumps.iter().map(|lump| lump.0).sum::<f64>());
        for jobs in self.states[first].jobs() + 1.. {
            level = tail.next_level(&level);
            if level.iter().sum::<f64>() <= 1e-15 * whole {
                break;
            }
            budget.afford(4_000.0 * states.len() as f64)?;
            states.extend(self.states[first..].iter().map(|state| plan.at_level(state, jobs)));
            weights.extend(&level);
        }
        Ok((states, weights))
    }
}
