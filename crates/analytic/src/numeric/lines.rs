//! The steady state of a Markov chain that has few cycles once some *hub* states are taken out.
//!
//! The other states must form birth–death *lines*, ordered so that no transition leads back to an earlier
//! line. One sweep over the lines then gives the rates from a hub to all hubs, and the small chain on the hubs
//! is solved by elimination. Nothing is ever subtracted, so every probability keeps its relative accuracy.

use std::ops::Range;

/// States are numbered with the hubs first, then line after line.
pub(crate) struct LineChain {
    hubs: usize,
    lines: Vec<Range<usize>>,
    links: Vec<Link>,
    /// Targets and rates of the transitions that do not stay in a line.
    exits: Vec<(usize, f64)>,
}

/// A state, with its row of the factorisation of its line.
struct Link {
    /// The rate to the state before it in its line.
    back: f64,
    /// The mean time spent here before the chain moves on to the next state or leaves the line.
    stay: f64,
    /// The chance that it moves on.
    onward: f64,
    exits: Range<usize>,
}

impl LineChain {
    /// `transitions` appends the targets and rates of a state's transitions.
    pub fn new(
        hubs: usize,
        lines: Vec<Range<usize>>,
        mut transitions: impl FnMut(usize, &mut Vec<(usize, f64)>),
    ) -> Self {
        let (mut links, mut exits, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for line in (0..hubs).map(|hub| hub..hub + 1).chain(lines.iter().cloned()) {
            let mut escape = 0.0;
            for state in line.clone() {
                let (mut back, mut forward, mut leak, first_exit) = (0.0, 0.0, 0.0, exits.len());
                transitions(state, &mut own);
                for (target, rate) in own.drain(..) {
                    if !line.contains(&target) {
                        debug_assert!(target < hubs || target >= line.end);
                        leak += rate;
                        exits.push((target, rate));
                    } else if target > state {
                        forward += rate;
                    } else if target < state {
                        back += rate;
                    }
                }
                leak += back * escape;
                let stay = 1.0 / (leak + forward);
                escape = leak * stay;
                links.push(Link { back, stay, onward: forward * stay, exits: first_exit..exits.len() });
            }
        }
        Self { hubs, lines, links, exits }
    }

    /// Weights in proportion to the steady-state probabilities.
    pub fn steady_state(&self) -> Vec<f64> {
        let mut flow = vec![0.0; self.links.len()];
        let mut rates = Vec::with_capacity(self.hubs);
        for hub in 0..self.hubs {
            self.send(hub, 1.0, &mut flow);
            self.sweep(&mut flow, false);
            rates.push(flow[..self.hubs].to_vec());
            flow[..self.hubs].fill(0.0);
        }
        let weights = eliminate(rates);
        for (hub, &weight) in weights.iter().enumerate() {
            self.send(hub, weight, &mut flow);
        }
        self.sweep(&mut flow, true);
        flow[..self.hubs].copy_from_slice(&weights);
        flow
    }

    fn send(&self, state: usize, time: f64, flow: &mut [f64]) {
        for &(target, rate) in &self.exits[self.links[state].exits.clone()] {
            flow[target] += time * rate;
        }
    }

    /// Passes the flow into the lines on to the hubs. Leaves the time spent in each state, or 0, behind.
    fn sweep(&self, flow: &mut [f64], keep_times: bool) {
        for line in &self.lines {
            if flow[line.clone()].iter().all(|&inflow| inflow == 0.0) {
                continue;
            }
            for state in line.start + 1..line.end {
                flow[state] += flow[state - 1] * self.links[state - 1].onward;
            }
            let mut returning = 0.0;
            for state in line.clone().rev() {
                let link = &self.links[state];
                let time = (flow[state] + returning) * link.stay;
                returning = time * link.back;
                self.send(state, time, flow);
                flow[state] = if keep_times { time } else { 0.0 };
            }
        }
    }
}

/// The algorithm of Grassmann, Taksar and Heyman, on a dense matrix of rates. The greatest weight is 1.
fn eliminate(mut rates: Vec<Vec<f64>>) -> Vec<f64> {
    let mut outflows = vec![0.0; rates.len()];
    for last in (1..rates.len()).rev() {
        let (kept, gone) = rates.split_at_mut(last);
        outflows[last] = gone[0][..last].iter().sum();
        let chances: Vec<f64> = gone[0][..last].iter().map(|rate| rate / outflows[last]).collect();
        for row in kept.iter_mut().filter(|row| row[last] > 0.0) {
            let inflow = row[last];
            row.iter_mut().zip(&chances).for_each(|(rate, chance)| *rate += inflow * chance);
        }
    }
    let mut weights = vec![1.0];
    for state in 1..rates.len() {
        let weight = weights.iter().zip(&rates).map(|(w, row)| w * row[state]).sum::<f64>() / outflows[state];
        weights.push(weight);
        if weight > 1.0 {
            weights.iter_mut().for_each(|earlier| *earlier /= weight);
        }
    }
    weights
}
