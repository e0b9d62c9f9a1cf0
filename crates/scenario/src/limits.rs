//! The largest inputs that are accepted. Those on the system itself are in [`wattq_model::limits`].

pub use wattq_logs::limits::{HEADER_ROWS, LINE_BYTES, TABLE_BYTES, TABLE_ROWS};

/// Bytes in a scenario file.
pub const SCENARIO_BYTES: usize = 4 << 20;
/// Bytes in a key, with the names of the tables around it.
pub const KEY_LENGTH: usize = 500;
/// Bytes in an expression, and steps in one once the derived metrics that it names are written out.
pub const EXPRESSION_LENGTH: usize = wattq_expr::limits::LENGTH;
/// Brackets, signs and powers inside one another.
pub const EXPRESSION_DEPTH: usize = wattq_expr::limits::DEPTH;
/// Entries in each of `[params]`, `[let]`, `[derived]`, `[[claim]]`, `[[variant]]` and `subject_to`.
pub const ENTRIES: usize = 1_000;
/// Points of a sweep, times the variants; also the values listed for one variable of `[optimize.over]`.
pub const POINTS: usize = 100_000;
/// Points times the bytes that name one, since each point holds its own keys and values.
pub const SWEEP_BYTES: usize = 64 << 20;
/// Keys in `[sweep]`, and in `[optimize.over]`.
pub const VARIED_KEYS: usize = 32;
/// Replications of a point.
pub const REPLICATIONS: usize = 100_000;
/// `jobs`, `max_jobs` and `warmup`.
pub const JOBS: u64 = 1_000_000_000_000_000;
