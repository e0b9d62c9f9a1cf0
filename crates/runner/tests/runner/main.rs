//! The runner, from a scenario's text to its results.

mod papers_optima;
mod replays;
mod search;
mod store;
mod support;
mod verdicts;
