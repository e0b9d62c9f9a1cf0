//! Shows the results of wattq as a table, JSON, CSV or a web page.
//!
//! Every format is drawn from [`Results`](wattq_results::Results) alone, so a saved JSON result
//! gives the same report as the run that wrote it.

mod approximations;
mod csv;
mod digits;
mod document;
mod figures;
mod html;
mod json;
mod labels;
mod plot;
mod summary;
mod table;
mod warnings;

pub use crate::csv::to_csv;
pub use html::to_html;
pub use json::{ReadError, from_json, to_json};
pub use labels::printable;
pub use table::{to_styled_table, to_table};
pub use warnings::warnings;
