//! The hot loops, compiled for each kind of node. The driver calls them a block of jobs at a time.

use wattq_engine::NEVER;

use crate::context::Context;
use crate::controls::{Outlook, Probe, Products};
use crate::node::{Arrive, Node, Stretch};
use crate::source::Source;

/// When a block ends: once `end` jobs have come, or at an arrival past `latest`.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub(super) end: u64,
    pub(super) latest: f64,
}

pub(crate) trait Looped: Node {
    /// Takes the arrival that is due and those after it from a plain stream, which the node may draw on itself.
    fn feed_plain(
        &mut self,
        block: Block,
        source: &mut Source<'_>,
        context: &mut Context<'_>,
        probe: Option<&mut Products>,
    );

    /// Likewise from any source, but only up to `limit`. Tells whether it stopped at another arrival, and not there.
    fn feed_merged(
        &mut self,
        block: Block,
        limit: f64,
        source: &mut Source<'_>,
        context: &mut Context<'_>,
        probe: Option<&mut Products>,
    ) -> bool;

    /// Brings the arrival that is due, of at most `most` jobs, and goes no further.
    fn take_arrival(&mut self, most: usize, source: &mut Source<'_>, context: &mut Context<'_>);
}

impl<N: Arrive> Looped for N {
    fn feed_plain(
        &mut self,
        Block { end, latest }: Block,
        source: &mut Source<'_>,
        context: &mut Context<'_>,
        mut probe: Option<&mut Products>,
    ) {
        let (gaps, sizes, mut batches) = source.renewal().expect("a plain stream has gaps");
        if batches.is_none() && probe.is_none() {
            return feed_stretch(
                self,
                context,
                Stretch { gaps, sizes, batch: || 1, probe: &mut (), end, latest },
            );
        }
        let batch = || batches.as_mut().map_or(1, |batches| batches.draw() as usize);
        feed_stretch(self, context, Stretch { gaps, sizes, batch, probe: &mut probe, end, latest });
    }

    fn feed_merged(
        &mut self,
        block: Block,
        limit: f64,
        source: &mut Source<'_>,
        context: &mut Context<'_>,
        mut probe: Option<&mut Products>,
    ) -> bool {
        loop {
            source.emit(usize::MAX, self, context, &mut probe);
            let has_more = advance(self, limit, source, context);
            if !has_more || context.jobs().entered() >= block.end || context.clock.now() > block.latest {
                return has_more;
            }
        }
    }

    fn take_arrival(&mut self, most: usize, source: &mut Source<'_>, context: &mut Context<'_>) {
        source.emit(most, self, context, &mut ());
    }
}

/// Runs up to the next arrival or to `limit`, and tells whether the arrival is strictly the first.
#[inline(always)]
pub(super) fn advance(
    node: &mut (impl Node + ?Sized),
    limit: f64,
    source: &mut Source<'_>,
    context: &mut Context<'_>,
) -> bool {
    loop {
        // Each departure of a closed loop may bring the next arrival forward.
        if source.is_closed() {
            source.take_back(context);
        }
        let (event, arrival, now) = (node.next_event(), source.next_arrival(), context.clock.now());
        let is_first = context.clock.end_of_instant(arrival) < limit;
        let time = if is_first { arrival } else { limit };
        let time = if time > now { time } else { now };
        if event > context.clock.end_of_instant(time) || event == NEVER {
            context.clock.advance_to(if time == NEVER { now } else { time });
            return is_first;
        }
        node.fire(if event < time { event } else { time }, context);
    }
}

#[inline(never)]
fn feed_stretch(
    node: &mut impl Arrive,
    context: &mut Context<'_>,
    mut stretch: Stretch<'_, '_, impl FnMut() -> usize, impl Probe>,
) {
    loop {
        let now = context.clock.now();
        let (before, mut work) =
            (if stretch.probe.is_on() { node.outlook(now) } else { Outlook::default() }, 0.0);
        node.admit(now, (stretch.batch)(), context, |context| {
            let job = stretch.new_job(now, context);
            work += job.size;
            job
        });
        let gap = stretch.gaps.draw();
        if stretch.probe.is_on() {
            stretch.probe.arrival(0, work, before);
            stretch.probe.gap(0, gap, node.outlook(now));
        }
        let next = node.run_ahead(now + gap, &mut stretch, context);
        context.clock.advance_to(next);
        node.run_until(next, context);
        if stretch.is_over(context, next) {
            return;
        }
    }
}
