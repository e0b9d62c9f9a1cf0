//! The largest systems that are accepted. They lie above real use, and keep a slip from exhausting memory.

/// Servers, over all stations.
pub const SERVERS: usize = 1_000_000;
/// Stations, counting copies.
pub const STATIONS: usize = 100_000;
/// Jobs in a batch; for a geometric batch, a tenth of this for its mean.
pub const BATCH: usize = 1_000_000;
/// Arrivals that a server may wait for before it wakes.
pub const WAKE_AFTER: usize = 1_000_000;
/// Quantiles of the response time.
pub const QUANTILES: usize = 100;
/// Size bins.
pub const SIZE_BINS: usize = 1_000;
/// State probabilities and size bins, over all stations.
pub const DETAILED_METRICS: usize = 200_000;
/// Stations that each get quantiles of their own; a larger farm has them for the whole only.
pub const STATIONS_WITH_QUANTILES: usize = 16;
/// The largest mean, rate, speed or power, and the reciprocal of the smallest, so that products stay finite.
pub const MAGNITUDE: f64 = 1e30;
