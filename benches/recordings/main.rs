//! Recordings of any JSON Lines against MCAP, and what questions cost as a recording grows.
//!
//! `cargo bench --bench recordings -- [--scale] [FILE.jsonl[.gz] ...]` prints Markdown. With no file it takes a made-up
//! request log. `--scale` writes a file of over 1 GB in the temporary folder.

#[path = "../../tests/support/allocator.rs"]
mod allocator;
#[path = "../streams/input.rs"]
mod input;
#[path = "../../examples/tour/src/json.rs"]
mod json;
mod race;
#[path = "../../examples/tour/src/requests.rs"]
mod requests;
mod scale;
#[path = "../support/mod.rs"]
#[expect(dead_code, reason = "it draws no chart")]
mod support;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use input::Stream;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: cargo bench --bench recordings -- [--scale] [FILE.jsonl[.gz] ...]";

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let (mut streams, mut scales) = (Vec::new(), false);
    // Cargo adds `--bench`.
    for argument in std::env::args_os().skip(1).filter(|argument| argument != "--bench") {
        match argument.to_str() {
            Some("--scale") => scales = true,
            Some("-h" | "--help") => return Ok(writeln!(io::stdout(), "{USAGE}")?),
            Some(flag) if flag.starts_with('-') => return Err(format!("unknown option {flag:?}\n{USAGE}").into()),
            _ => streams.push(Stream::load(argument.as_ref())?),
        }
    }
    if streams.is_empty() && !scales {
        streams.push(Stream::generated()?);
    }
    let (folder, mut output) = (tempfile::tempdir()?, io::stdout());
    let file = folder.path().join("file");
    if !streams.is_empty() {
        writeln!(output, "{}", race::table(&streams, &file)?)?;
    }
    if scales {
        writeln!(output, "{}", scale::table(&file)?)?;
    }
    Ok(writeln!(output, "{}", support::setup::describe(&["mcap", "rmp-serde", "zstd"])?)?)
}

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64())
}
