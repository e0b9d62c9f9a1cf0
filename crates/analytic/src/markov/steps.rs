//! The transitions of a station's Markov chain.

use smallvec::SmallVec;

use super::clocks::INSTANT;
use super::plan::Plan;
use super::settle::Change;
use super::state::{Place, State};
use crate::numeric::graph::Process;
use crate::numeric::qbd::Repeating;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Arrival { offered: usize, admitted: usize },
    Abandonment,
    Clock,
}

/// Takes a transition's cause, its outcome and its rate.
pub(super) type Visit<'a> = &'a mut dyn FnMut(Cause, Change, f64);

impl Plan {
    /// The transitions of the arrival process, whether or not they bring jobs.
    pub fn source_steps(&self, state: &State, visit: Visit) {
        let thinking = self.users.map_or(1, |users| users - state.jobs()) as f64;
        for &(source, rate, arrives) in &self.source[state.source] {
            let moved = || Change { state: State { source, ..state.clone() }, ..Change::default() };
            if !arrives {
                visit(Cause::Clock, moved(), rate);
                continue;
            }
            for &(offered, chance) in self.batch.iter().filter(|_| thinking * rate > 0.0) {
                let (mut change, admitted) =
                    (moved(), offered.min(self.capacity.saturating_sub(state.jobs())));
                change.state.waiting += admitted;
                self.finish(Cause::Arrival { offered, admitted }, change, thinking * rate * chance, visit);
            }
        }
    }

    /// All other transitions.
    pub fn own_steps(&self, state: &State, visit: Visit) {
        let unchanged = || Change { state: state.clone(), ..Change::default() };
        if state.waiting > 0 && self.impatience > 0.0 {
            let mut change = unchanged();
            change.state.waiting -= 1;
            self.finish(Cause::Abandonment, change, state.waiting as f64 * self.impatience, visit);
        }
        for place in Place::ALL {
            if place == Place::Idle && self.would_be_void(state) && !self.void_timers_matter() {
                continue;
            }
            for (first, member, count) in state.row(place).runs() {
                let phase = self.clocks.phase(member.phase);
                let mut rate = phase.rate;
                if place == Place::Serving {
                    let share = state.busy as f64 / state.serving.len() as f64;
                    rate *= share
                        * self.kinds[usize::from(member.kind)].speed
                        * self.speed.with_jobs(state.jobs());
                }
                // A member that stays in an ordered row keeps its own place in it.
                let stays = phase.next.is_some() || (place == Place::Idle && self.would_be_void(state));
                let apart = if stays && self.is_ordered(place) { count } else { 1 };
                for at in (first..first + apart).filter(|_| rate > 0.0) {
                    let mut change = unchanged();
                    match phase.next {
                        Some(next) => change.state.row_mut(place).replace(at, Some(next)),
                        None => self.ring(&mut change, place, at, member),
                    }
                    self.finish(Cause::Clock, change, rate * (count / apart) as f64, visit);
                }
            }
        }
    }

    /// Otherwise every server with a void timer gets a job, and then a new timer, before one more comes on. An
    /// exponential timer may then as well run on.
    fn void_timers_matter(&self) -> bool {
        let surplus_setups = !self.cancel_setup && self.setups.iter().any(|&setup| setup != INSTANT);
        self.spare > 0 || surplus_setups || !self.clocks.is_memoryless(self.idle_timer)
    }

    fn finish(&self, cause: Cause, mut change: Change, rate: f64, visit: Visit) {
        self.settle(&mut change);
        for (state, chance) in self.draw_phases(std::mem::take(&mut change.state)) {
            visit(
                cause,
                Change {
                    state,
                    started: SmallVec::from_slice(&change.started),
                    switch_offs: change.switch_offs,
                },
                rate * chance,
            );
        }
    }
}

impl Process for Plan {
    type State = State;
    const TRANSITION_WORK: f64 = 500.0;

    fn level(&self, state: &State) -> usize {
        state.jobs()
    }

    fn transitions(&self, state: &State, visit: &mut dyn FnMut(State, f64)) {
        self.source_steps(state, &mut |_, change, rate| visit(change.state, rate));
        self.own_steps(state, &mut |_, change, rate| visit(change.state, rate));
    }
}

impl Repeating for Plan {
    fn at_level(&self, state: &State, level: usize) -> State {
        State { waiting: level - state.serving.len(), ..state.clone() }
    }
}
