//! Numerical methods that know no model. They use plain arithmetic and `libm`, so every machine gets the same.

pub(crate) mod absorption;
pub(crate) mod budget;
pub(crate) mod cells;
pub(crate) mod exponentials;
pub(crate) mod finite;
pub(crate) mod forward;
pub(crate) mod gauss;
pub(crate) mod graph;
pub(crate) mod inversion;
pub(crate) mod lines;
pub(crate) mod panels;
pub(crate) mod poisson;
pub(crate) mod qbd;
pub(crate) mod root;
