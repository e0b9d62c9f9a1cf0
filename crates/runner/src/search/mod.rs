//! What the searches for an optimum and for a counterexample share.

mod needs;
mod space;

pub(crate) use self::needs::{exact, exact_value, predict, trim_measure};
pub(crate) use self::space::{Position, Space, moved, overrides};
