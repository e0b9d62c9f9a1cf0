//! Where jobs come from: a stream of arrivals for each class, merged in order of time.

mod poisson;
mod replay;

use wattq_engine::{NEVER, TimerStack, Timers, later};
use wattq_model::{Class, Series, Span, System, Timing};

use self::poisson::{BurstTimes, ProfileTimes};
use self::replay::Rows;
use crate::context::Context;
use crate::controls::Sampler;
use crate::job::Tag;
use crate::random::{Purpose, generator};
use crate::stretch::{Arrival, Supply};
use crate::{Draws, Job, Replication};

enum Times<'a> {
    Renewal(Draws<'a>),
    Profile(ProfileTimes<'a>),
    Bursts(BurstTimes<'a>),
    Replay(Rows<'a>),
    /// When each user who thinks is done, and their times to think.
    Population(TimerStack, Draws<'a>),
    /// The class takes its rows from the trace of an earlier one.
    None,
}

struct Stream<'a> {
    times: Times<'a>,
    batches: Option<Draws<'a>>,
}

/// What the jobs of a class need.
struct Needs<'a> {
    sizes: Draws<'a>,
    servers: Option<Draws<'a>>,
}

pub(crate) struct Source<'a> {
    /// One for each class.
    streams: Vec<Stream<'a>>,
    needs: Vec<Needs<'a>>,
    due: Timers,
    is_closed: bool,
    /// The window that arrivals count in.
    pub(crate) window: usize,
}

impl<'a> Source<'a> {
    pub(crate) fn new(system: &'a System, replication: &Replication) -> Self {
        let (classes, span) = (system.classes(), system.span());
        let draws = |distribution, purpose| Draws::new(distribution, replication, purpose);
        let is_labelled =
            |class: &Class| class.arrivals.trace().is_some_and(|trace| trace.classes().is_some());
        let mut due = Timers::new(classes.len());
        let stream = |(class, it): (usize, &'a Class)| {
            let mut times = match it.arrivals.timing() {
                Timing::Renewal(gap) => Times::Renewal(draws(gap, Purpose::Gaps { class })),
                Timing::Profile(profile) => Times::Profile(ProfileTimes::new(profile, class, replication)),
                Timing::Bursts(bursts) => {
                    Times::Bursts(BurstTimes::new(bursts, system.horizon().is_some(), class, replication))
                }
                Timing::Replay(_) if is_labelled(it) && classes[..class].iter().any(is_labelled) => {
                    Times::None
                }
                Timing::Replay(trace) => {
                    Times::Replay(Rows::new(trace, generator(replication, Purpose::Gaps { class })))
                }
                Timing::Population { users, think } => {
                    let (mut thinking, mut think) =
                        (TimerStack::new(*users as u32), draws(think, Purpose::Gaps { class }));
                    (0..*users).for_each(|_| thinking.push(think.draw()));
                    Times::Population(thinking, think)
                }
                other => unreachable!("{other:?} has no stream"),
            };
            let first = match &times {
                Times::Renewal(_) if span == Span::Steady => 0.0,
                Times::Population(thinking, _) => thinking.earliest(),
                _ => times.after(0.0),
            };
            due.set(class, first);
            let batches =
                it.arrivals.is_batched().then(|| draws(it.arrivals.batch(), Purpose::Batches { class }));
            Stream { times, batches }
        };
        let needs = |(class, it): (usize, &'a Class)| Needs {
            sizes: draws(&it.size, Purpose::Sizes { class }),
            servers: it.is_wide().then(|| draws(&it.servers, Purpose::Widths { class })),
        };
        Self {
            streams: classes.iter().enumerate().map(stream).collect(),
            needs: classes.iter().enumerate().map(needs).collect(),
            due,
            is_closed: classes.iter().any(|class| class.arrivals.is_closed()),
            window: 0,
        }
    }

    /// The gaps, sizes and batches of the first class, if it is a renewal stream.
    pub(crate) fn renewal(&mut self) -> Option<(&mut Draws<'a>, &mut Draws<'a>, Option<&mut Draws<'a>>)> {
        let Stream { times: Times::Renewal(gaps), batches } = &mut self.streams[0] else { return None };
        Some((gaps, &mut self.needs[0].sizes, batches.as_mut()))
    }

    #[inline(always)]
    pub(crate) fn next_arrival(&self) -> f64 {
        self.due.earliest().0
    }

    /// Whether departures cause arrivals.
    #[inline(always)]
    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// The streams of the first few classes whose gaps are not independent.
    pub(crate) fn streams(&mut self) -> impl Iterator<Item = &mut Draws<'a>> {
        self.streams.iter_mut().take(Sampler::MOST_GROUPS).flat_map(|stream| match &mut stream.times {
            Times::Profile(profile) => vec![profile.units()],
            Times::Bursts(bursts) => bursts.units_and_stays().into(),
            Times::Population(_, think) => vec![think],
            Times::Renewal(_) | Times::Replay(_) | Times::None => Vec::new(),
        })
    }

    /// A job that is present at time 0.
    pub(crate) fn initial_job(&mut self, context: &mut Context<'_>) -> Job {
        self.needs[0].job(0, Tag::UNCOUNTED, (None, None), 0.0, context)
    }

    /// Lets the users whose jobs have left start to think.
    pub(crate) fn take_back(&mut self, context: &mut Context<'_>) {
        for (departure, _) in context.jobs_mut().onward.drain(..) {
            let class = departure.tag.class();
            if let Times::Population(thinking, think) = &mut self.streams[class].times {
                thinking.push(departure.end + think.draw());
                self.due.set(class, thinking.earliest());
            }
        }
    }

    /// Ends every stream, or with `but_traces` all that are not replays.
    pub(crate) fn stop(&mut self, but_traces: bool) {
        for (class, stream) in self.streams.iter_mut().enumerate() {
            if !(but_traces && matches!(stream.times, Times::Replay(_))) {
                stream.times = Times::None;
                self.due.cancel(class);
            }
        }
    }

    /// Follows a restart of the clock, which a replay never has.
    pub(crate) fn shift(&mut self, amount: f64) {
        self.due.shift(amount);
        for stream in &mut self.streams {
            match &mut stream.times {
                Times::Profile(profile) => profile.shift(amount),
                Times::Population(thinking, _) => thinking.shift(amount),
                Times::Renewal(_) | Times::Bursts(_) | Times::Replay(_) | Times::None => {}
            }
        }
    }
}

/// The arrivals of a source that come before a time.
pub(crate) struct Until<'s, 'a> {
    pub(crate) source: &'s mut Source<'a>,
    pub(crate) limit: f64,
}

impl<'a> Supply<'a> for Until<'_, 'a> {
    #[inline(always)]
    fn pass(&mut self, now: f64, context: &mut Context<'_>) -> Arrival {
        context.clock.advance_to(now);
        let Source { streams, due, .. } = &mut *self.source;
        let stream = due.earliest().1;
        let Stream { times, batches } = &mut streams[stream];
        let jobs = batches.as_mut().map_or(1, |batches| batches.draw() as usize);
        let mut arrival = Arrival { jobs, class: stream, recorded: (None, None), gap: None, next: now };
        let own_next = if let Times::Renewal(gaps) = times {
            now + *arrival.gap.insert(gaps.draw())
        } else {
            if let Times::Replay(Rows { trace, row, .. }) = times {
                let cell = |column: Option<&Series>| column.map(|column| column.values()[*row]);
                arrival.class = cell(trace.classes()).map_or(stream, |class| class as usize);
                arrival.recorded = (cell(trace.sizes()), cell(trace.servers()).map(|servers| servers as u32));
            }
            later(times.after(now), now)
        };
        due.set(stream, own_next);
        Arrival { next: later(due.earliest().0, now), ..arrival }
    }

    #[inline(always)]
    fn job(
        &mut self,
        &Arrival { class, recorded, .. }: &Arrival,
        now: f64,
        context: &mut Context<'_>,
    ) -> Job {
        self.source.needs[class].job(class, self.source.window, recorded, now, context)
    }

    #[inline(always)]
    fn allows(&self, instant: f64) -> bool {
        instant < self.limit
    }
}

impl Times<'_> {
    /// Passes the arrival at `now`, and returns the time of the next.
    #[inline(always)]
    fn after(&mut self, now: f64) -> f64 {
        match self {
            Self::Renewal(gaps) => now + gaps.draw(),
            Self::Profile(profile) => profile.next(),
            Self::Bursts(bursts) => now + bursts.gap(),
            Self::Replay(rows) => rows.next(),
            Self::Population(thinking, _) => {
                thinking.remove_earliest();
                thinking.earliest()
            }
            Self::None => NEVER,
        }
    }
}

impl Needs<'_> {
    /// A new job, with its `recorded` size and servers if it has them.
    #[inline(always)]
    fn job(
        &mut self,
        class: usize,
        window: usize,
        recorded: (Option<f64>, Option<u32>),
        now: f64,
        context: &mut Context<'_>,
    ) -> Job {
        let drawn = || self.servers.as_mut().map_or(1, |servers| servers.draw() as u32);
        let servers = recorded.1.unwrap_or_else(drawn) as usize;
        let size = recorded.0.unwrap_or_else(|| self.sizes.draw());
        Job {
            id: context.jobs_mut().enter(class, now),
            arrival: now,
            size,
            tag: Tag::new(class, window, servers),
        }
    }
}
