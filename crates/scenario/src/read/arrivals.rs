//! The `[arrivals]` table.

use wattq_logs::Replay;
use wattq_model::Arrivals;

use super::{Reader, allow};
use crate::error::Checked;
use crate::node::Node;

pub(super) const KEYS: [&str; 4] = ["rate", "interarrival", "trace", "batch"];

impl Reader<'_> {
    pub(super) fn arrivals(&mut self, node: &Node, has_sizes: bool) -> Checked<(Arrivals, Option<Replay>)> {
        let mut replayed = None;
        allow(node, &KEYS)?;
        let arrivals = match (node.get("rate"), node.get("interarrival"), node.get("trace")) {
            (Some(rate), None, None) => Arrivals::poisson(rate.number(self.params)?),
            (None, Some(gap), None) => Arrivals::renewal(self.distribution(gap)?),
            (None, None, Some(trace)) => {
                let replay = replayed.insert(self.tables.trace(trace, self.params, has_sizes)?);
                replay.notes.iter().for_each(|note| self.note(note.clone()));
                Ok(Arrivals::replay(replay.trace.clone()))
            }
            (None, None, None) => {
                return Err(
                    node.malformed("nothing says when jobs arrive", "add `rate`, `interarrival` or `trace`")
                );
            }
            (_, _, Some(second)) | (_, Some(second), _) => {
                return Err(second
                    .misplaced("only one of `rate`, `interarrival` and `trace` can be given", "keep one"));
            }
        };
        let arrivals = arrivals.map_err(|error| node.blame(error))?;
        let arrivals = match node.get("batch") {
            Some(batch) => arrivals.in_batches(self.distribution(batch)?).map_err(|error| node.blame(error)),
            None => Ok(arrivals),
        };
        Ok((arrivals?, replayed))
    }
}
