//! The `wattq` command.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    wattq::command::main(env::args_os().collect(), None).into()
}
