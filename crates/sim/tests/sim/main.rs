//! The simulator against schedules worked by hand, a plain simulator, and invariants.

mod farms;
mod faults;
mod invariants;
mod own_policies;
mod plain;
mod pools;
mod servers;
mod shortcuts;
mod support;
mod systems;
