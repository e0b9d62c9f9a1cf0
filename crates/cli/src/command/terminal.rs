//! Standard output and standard error: colour where it is wanted, and no fuss about a closed pipe.

use std::io::{self, Write};

use crate::{Results, report};
use anstream::{AutoStream, ColorChoice};
use anyhow::{Result, bail};
use clap::builder::styling::{AnsiColor, Style};

use crate::command::args::Format;

pub fn print_results(results: &Results, format: Format) -> Result<()> {
    let coloured = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    match format {
        Format::Table if coloured => write(anstream::stdout(), &report::to_styled_table(results)),
        Format::Table => print(&report::to_table(results)),
        Format::Json => print(&report::to_json(results)),
        Format::Csv => print(&report::to_csv(results)),
    }
}

pub fn print(text: &str) -> Result<()> {
    write(io::stdout(), text)
}

fn write(mut stream: impl Write, text: &str) -> Result<()> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            bail!("cannot write to standard output: {error}; send it elsewhere")
        }
        _ => Ok(()),
    }
}

pub fn error(text: &str) {
    tell("error: ", AnsiColor::Red.on_default().bold(), text);
}

pub fn warn(text: &str) {
    tell("warning: ", AnsiColor::Yellow.on_default().bold(), text);
}

pub fn note(text: &str) {
    tell("", Style::new(), text);
}

fn tell(label: &str, style: Style, text: &str) {
    let line = format!("{style}{label}{style:#}{}\n", report::printable(text.trim_end()));
    // If standard error fails, there is nowhere left to say so.
    let _ = anstream::stderr().write_all(line.as_bytes());
}
