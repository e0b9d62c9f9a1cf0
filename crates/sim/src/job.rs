//! A job, and what it carries from station to station.

/// A job at a station.
#[derive(Clone, Copy, Debug, Default)]
pub struct Job {
    pub(crate) id: u64,
    pub(crate) arrival: f64,
    pub(crate) size: f64,
    pub(crate) tag: Tag,
}

impl Job {
    /// The job's place in the order of arrival, from 0. In a network, each visit has its own.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The work that the job needs in all.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The place of its class among the system's.
    pub fn class(&self) -> usize {
        self.tag.class()
    }

    /// A copy for a call on a rare path. The job itself would have to live in memory, on the usual path too, where
    /// writing it by fields and reading it whole stalls the processor.
    #[inline(always)]
    pub(crate) fn aside(&self) -> Self {
        Self { id: std::hint::black_box(self.id), arrival: self.arrival, size: self.size, tag: self.tag }
    }
}

/// How a job's stay ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It got all its service.
    Served,
    /// It found a station full.
    Rejected,
    /// Its patience ran out.
    Abandoned,
}

impl Outcome {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Served => "served",
            Self::Rejected => "rejected",
            Self::Abandoned => "abandoned",
        }
    }
}

/// A job's small facts in one word, since queues copy jobs often. The model's limits keep each within its bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tag(u64);

/// The first bit of a field, and its number of bits.
type Field = (u32, u32);

const COLD: Field = (0, 1);
const CLASS: Field = (1, 7);
const WINDOW: Field = (8, 11);
const EXTRA_SERVERS: Field = (19, 20);
const JOURNEY: Field = (39, 25);

const _: () = {
    use wattq_model::limits;
    assert!(
        limits::CLASSES <= 1 << CLASS.1
            && limits::WINDOWS < Tag::UNCOUNTED
            && limits::SERVERS <= Tag::MOST_SERVERS
    );
};

impl Tag {
    /// The window of the jobs that are present at the start, and count in time averages only.
    pub(crate) const UNCOUNTED: usize = (1 << WINDOW.1) - 1;
    pub(crate) const MOST_JOURNEYS: usize = 1 << JOURNEY.1;
    const MOST_SERVERS: usize = 1 << EXTRA_SERVERS.1;

    #[inline(always)]
    pub(crate) fn new(class: usize, window: usize, servers: usize) -> Self {
        Self::default().with(CLASS, class).with(WINDOW, window).with(EXTRA_SERVERS, servers - 1)
    }

    #[inline(always)]
    fn with(self, (first, _): Field, value: usize) -> Self {
        Self(self.0 | (value as u64) << first)
    }

    #[inline(always)]
    fn get(self, (first, bits): Field) -> usize {
        (self.0 >> first & ((1 << bits) - 1)) as usize
    }

    #[inline(always)]
    pub(crate) fn cold_if(self, is_cold: bool) -> Self {
        self.with(COLD, usize::from(is_cold))
    }

    #[inline(always)]
    pub(crate) fn on_journey(self, journey: usize) -> Self {
        self.with(JOURNEY, journey)
    }

    #[inline(always)]
    pub(crate) fn is_cold(self) -> bool {
        self.get(COLD) == 1
    }

    #[inline(always)]
    pub(crate) fn class(self) -> usize {
        self.get(CLASS)
    }

    #[inline(always)]
    pub(crate) fn window(self) -> usize {
        self.get(WINDOW)
    }

    #[inline(always)]
    pub(crate) fn servers(self) -> u32 {
        self.get(EXTRA_SERVERS) as u32 + 1
    }

    #[inline(always)]
    pub(crate) fn journey(self) -> usize {
        self.get(JOURNEY)
    }
}
