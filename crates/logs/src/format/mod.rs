//! The formats. Each has a file, which says how its lines split into cells and what its columns mean.

mod access_log;
mod conventions;
mod delimited;
mod iis;
mod jmeter;
mod json_keys;
mod jsonl;
mod k6;
mod layout;
mod named;
mod sacct;
mod sample;
mod splitter;
mod swf;
mod syntax;
mod table;
mod unnamed;

pub(crate) use conventions::Stamp;
pub(crate) use table::Table;
