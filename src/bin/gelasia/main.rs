//! The `gelasia` command: converts, reads and explains Gelasia data. `docs/cli.md` is its manual.

mod access;
mod args;
mod decode;
mod detect;
mod dictionaries;
mod encode;
mod failure;
#[path = "../../io/folder.rs"]
mod folder;
#[path = "../../frame/foreign.rs"]
mod foreign;
mod input;
mod inspect;
mod int;
mod json;
mod learn;
mod output;
mod progress;
mod record;
mod text;
mod time;
mod unary;
mod unicode;
mod unpack;
mod values;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};
use failure::{Failure, Outcome};
use output::Output;

fn run(args: Args) -> Result<Outcome, Failure> {
    let output = match args.command {
        // A recording is appended to, and not replaced.
        Command::Record(_) => Output::nowhere(),
        _ => Output::open(args.output.as_deref())?,
    };
    let result = match args.command {
        Command::Record(record) => record::run(&record, args.output.as_deref()),
        Command::Encode(args) => encode::run(&args, &output),
        Command::Decode(args) => decode::run(&args, &output),
        Command::Inspect(args) => inspect::run(&args, &output),
        Command::Learn(args) => learn::run(&args, &output).map(|()| Outcome::Clean),
        Command::Int(args) => int::run(&args, &output).map(|()| Outcome::Clean),
        Command::Unary(args) => unary::run(&args, &output).map(|()| Outcome::Clean),
    };
    match result {
        Ok(_) => output.commit()?,
        Err(_) => output.abandon(),
    }
    result
}

fn main() -> ExitCode {
    run(Args::parse()).map_or_else(Failure::report, Outcome::exit_code)
}
