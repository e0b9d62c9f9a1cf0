//! The flags that choose what a figure shows.

use clap::Args;

use crate::report::Plot;

const HEADING: &str = "For a .svg, .pdf, .png or .tex file";

#[derive(Args)]
pub struct PlotFlags {
    /// What goes across: a swept key, a metric, variant or time
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    x: Option<String>,
    /// Metrics to show, each in a panel or column [default: response_time]
    #[arg(long, help_heading = HEADING, value_name = "METRIC", value_delimiter = ',')]
    y: Vec<String>,
    /// What makes the series: a swept key, variant or metric
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    series: Option<String>,
    /// The label of the horizontal axis
    #[arg(long, help_heading = HEADING, value_name = "TEXT")]
    x_label: Option<String>,
    /// The label of the vertical axis
    #[arg(long, help_heading = HEADING, value_name = "TEXT")]
    y_label: Option<String>,
    /// Make the horizontal axis logarithmic, or with =false linear
    #[arg(long, help_heading = HEADING, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    log_x: Option<bool>,
    /// Make the vertical axis logarithmic, or with =false linear
    #[arg(long, help_heading = HEADING, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    log_y: Option<bool>,
    /// The figure's width in millimetres [default: 85]
    #[arg(long, help_heading = HEADING, value_name = "MM")]
    width: Option<f64>,
}

impl PlotFlags {
    pub fn plot(&self) -> Plot {
        let mut plot = Plot::default();
        (plot.x, plot.y, plot.series) = (self.x.clone(), self.y.clone(), self.series.clone());
        (plot.x_label, plot.y_label) = (self.x_label.clone(), self.y_label.clone());
        (plot.log_x, plot.log_y, plot.width) = (self.log_x, self.log_y, self.width);
        plot
    }
}
