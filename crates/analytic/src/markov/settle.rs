//! What a station does in no time: jobs take servers, setups start or are dropped, and times of 0 end.

use smallvec::SmallVec;

use super::clocks::{INSTANT, STOPPED};
use super::plan::Plan;
use super::row::Member;
use super::state::{Place, State};

/// A state in the making, and what has happened on the way to it.
#[derive(Clone, Default)]
pub(super) struct Change {
    pub state: State,
    /// For each job that has left the queue for a server, in order, the kind of that server.
    pub started: SmallVec<[u16; 4]>,
    pub switch_offs: usize,
}

impl Plan {
    /// Carries out what follows when the clock of a member of a row rings.
    pub fn ring(&self, change: &mut Change, place: Place, at: usize, Member { kind, phase: _ }: Member) {
        let state = &mut change.state;
        if place == Place::Idle && self.would_be_void(state) {
            return state.idle.replace(at, Some(STOPPED));
        }
        state.row_mut(place).replace(at, None);
        match place {
            Place::Serving if state.busy <= state.serving.len() => {}
            Place::Serving | Place::Starting => {
                state.busy -= usize::from(place == Place::Serving);
                state.idle.push(Member { kind, phase: self.idle_timer });
            }
            Place::Idle => {
                change.switch_offs += 1;
                state.stopping.push(Member { kind, phase: self.shutdown });
            }
            Place::Stopping => self.fall_asleep(state),
            Place::Dozing => {}
        }
    }

    pub fn would_be_void(&self, state: &State) -> bool {
        state.idle.len() <= self.spare || state.on() <= self.always_on
    }

    fn fall_asleep(&self, state: &mut State) {
        state
            .dozing
            .push_many(Member { kind: 0, phase: self.descent.unwrap_or(0) }, self.descent.iter().len());
    }

    pub fn settle(&self, change: &mut Change) {
        loop {
            self.start_jobs(change);
            self.adjust_setups(&mut change.state);
            let instant = |place| {
                let (at, member, count) =
                    change.state.row(place).runs().find(|run| run.1.phase == INSTANT)?;
                Some((place, at + count - 1, member))
            };
            match [Place::Starting, Place::Stopping, Place::Idle].into_iter().find_map(instant) {
                Some((place, at, member)) => self.ring(change, place, at, member),
                None => return,
            }
        }
    }

    fn start_jobs(&self, Change { state, started, switch_offs: _ }: &mut Change) {
        state.idle.sort_by_key(|member| member.kind);
        while state.busy < state.jobs()
            && let Some(Member { kind, phase: _ }) = state.idle.pop()
        {
            state.busy += 1;
            if state.serving.len() < state.busy {
                state.waiting -= 1;
                state.serving.push(Member { kind, phase: self.size });
                started.push(kind);
            }
        }
        let sharing = state.waiting.min(state.busy.saturating_mul(self.slots) - state.serving.len());
        state.waiting -= sharing;
        state.serving.push_many(Member { kind: 0, phase: self.size }, sharing);
        started.extend(std::iter::repeat_n(0, sharing));
    }

    fn adjust_setups(&self, state: &mut State) {
        let (on, stopping) = (state.on(), state.stopping.len());
        let held_back =
            self.wake_after > 1 && on + state.starting.len() == 0 && state.waiting < self.wake_after;
        let wanted = if held_back { 0 } else { state.jobs() - state.busy + self.spare };
        let wanted = wanted.saturating_sub(state.idle.len());
        let wanted = wanted.min(self.servers - on - stopping).min(self.max_in_setup);
        while state.starting.len() < wanted {
            self.wake_one(state);
        }
        while self.cancel_setup && state.starting.len() > wanted {
            state.starting.pop();
            self.fall_asleep(state);
        }
    }

    /// Wakes the shallowest server, or the fastest.
    fn wake_one(&self, state: &mut State) {
        let depth = |member: Member| self.clocks.phase(member.phase).depth;
        let shallowest = state.dozing.runs().min_by_key(|run| depth(run.1));
        if let Some((at, ..)) = shallowest {
            state.dozing.replace(at, None);
        }
        let phase = self.setups[shallowest.map_or(self.setups.len() - 1, |run| depth(run.1))];
        let has_one_off = |&kind: &u16| {
            let awake = Place::ALL.map(|place| state.row(place).count(|member| member.kind == kind));
            awake.iter().sum::<usize>() < self.kinds[usize::from(kind)].count
        };
        let kind = (1..self.kinds.len() as u16).rev().find(has_one_off).unwrap_or(0);
        state.starting.push(Member { kind, phase });
    }
}
