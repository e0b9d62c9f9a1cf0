//! When each running job ends.

use wattq_engine::{NEVER, Timers};

use super::calendar::Calendar;

/// From this many running jobs on, a calendar is faster than a tree.
const MANY: usize = 128;

/// A time for each slot that is in use.
pub(super) struct Completions {
    earliest: f64,
    tree: Timers,
    /// Takes the tree's place once there are many slots, unless times must be read or changed.
    calendar: Option<Box<Calendar>>,
    may_change: bool,
}

impl Completions {
    /// Only with `may_change` can a time be [read](Self::get) or set anew, unless there is just one slot.
    pub(super) fn new(may_change: bool) -> Self {
        Self { earliest: NEVER, tree: Timers::new(1), calendar: None, may_change }
    }

    #[inline(always)]
    pub(super) fn earliest(&self) -> f64 {
        self.earliest
    }

    pub(super) fn get(&self, slot: usize) -> f64 {
        self.tree.get(slot)
    }

    /// Makes room for the slot of this number, when all before it are in use.
    pub(super) fn add_slot(&mut self, slot: usize) {
        if self.calendar.is_some() || slot < self.tree.slots() {
            return;
        }
        if slot < MANY || self.may_change {
            return self.tree.grow();
        }
        let (calendar, tree) =
            (self.calendar.insert(Box::default()), std::mem::replace(&mut self.tree, Timers::new(1)));
        (0..slot).for_each(|slot| calendar.push(tree.get(slot), slot));
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: usize, end: f64) {
        self.earliest = match &mut self.calendar {
            Some(calendar) => {
                calendar.push(end, slot);
                calendar.earliest()
            }
            None => {
                self.tree.set(slot, end);
                self.tree.earliest().0
            }
        };
    }

    /// The slot of the job that ends next. It must then be [set](Self::set) again or [cleared](Self::clear).
    /// Where there are many, `announce` is given those of the next few jobs from time to time.
    #[inline(always)]
    pub(super) fn take_earliest(&mut self, announce: impl Fn(usize)) -> usize {
        self.calendar.as_mut().map_or(self.tree.earliest().1, |calendar| calendar.pop(announce))
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, slot: usize) {
        match &self.calendar {
            Some(calendar) => self.earliest = calendar.earliest(),
            None => self.set(slot, NEVER),
        }
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.tree.shift(amount);
        self.calendar.iter_mut().for_each(|calendar| calendar.shift(amount));
        self.earliest = (self.earliest - amount).max(0.0);
    }
}
