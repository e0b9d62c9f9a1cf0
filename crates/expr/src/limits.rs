//! The largest expressions that are accepted.

/// Bytes in an expression, and terms in one once the definitions that it names are written out.
pub const LENGTH: usize = 10_000;
/// Brackets, signs and powers inside one another.
pub const DEPTH: usize = 100;
/// Arithmetic steps in one evaluation, over all its sums, products, integrals and roots.
pub const STEPS: u64 = 100_000_000;
