//! Any JSON Lines, a message at a time, against JSON and MessagePack behind zstd and deflate.
//!
//! `cargo bench --bench streams -- [--chart FILE.svg] [FILE.jsonl[.gz] ...]` prints Markdown. With no file it takes a
//! made-up request log.

#[path = "../../tests/support/allocator.rs"]
mod allocator;
mod alone;
mod chart;
mod compressors;
mod formats;
mod growth;
mod input;
#[path = "../../examples/tour/src/json.rs"]
mod json;
mod live;
mod race;
#[path = "../../examples/tour/src/requests.rs"]
mod requests;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use input::Stream;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: cargo bench --bench streams -- [--chart FILE.svg] [FILE.jsonl[.gz] ...]";
const PEERS: [&str; 5] = ["serde_json", "rmp-serde", "zstd", "flate2", "zlib-rs"];

#[derive(Default)]
struct Options {
    files: Vec<PathBuf>,
    chart: Option<PathBuf>,
    wants_help: bool,
}

fn main() -> ExitCode {
    match options().and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn options() -> Result<Options> {
    // Cargo adds `--bench`.
    let mut arguments = env::args_os().skip(1).filter(|argument| argument != "--bench");
    let mut options = Options::default();
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--chart") => options.chart = Some(chart_path(arguments.next().map(PathBuf::from))?),
            Some("-h" | "--help") => options.wants_help = true,
            Some(flag) if flag.starts_with('-') => return Err(format!("unknown option {flag:?}\n{USAGE}").into()),
            _ => options.files.push(argument.into()),
        }
    }
    Ok(options)
}

/// If the name is forgotten, the first stream must not be overwritten.
fn chart_path(path: Option<PathBuf>) -> Result<PathBuf> {
    let path = path.filter(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")));
    Ok(path.ok_or("--chart takes a file name that ends in .svg")?)
}

fn run(options: Options) -> Result<()> {
    if options.wants_help {
        return Ok(writeln!(io::stdout(), "{USAGE}")?);
    }
    if cfg!(debug_assertions) {
        eprintln!("This build is not optimised, so its times mean nothing");
    }
    let streams = match &options.files[..] {
        [] => vec![Stream::generated()?],
        files => files.iter().map(|path| Stream::load(path)).collect::<Result<_>>()?,
    };
    let (mut live, mut alone) = (Vec::new(), Vec::new());
    for (number, stream) in (1..).zip(&streams) {
        eprintln!("Measuring {} ({number} of {})", stream.name, streams.len());
        let named = |error| format!("{}: {error}", stream.name);
        live.push(live::measure(stream).map_err(named)?);
        alone.push(alone::measure(stream).map_err(named)?);
    }
    let sections =
        [tables::live(&live), tables::alone(&alone), tables::growth(&growth::measure()?), tables::memory(&live)];
    writeln!(io::stdout(), "{}{}{}", sections.concat(), tables::METHOD, support::setup::describe(&PEERS)?)?;
    if let Some(path) = options.chart {
        fs::write(&path, chart::draw(&live)).map_err(|cause| format!("cannot write {path:?}: {cause}"))?;
    }
    Ok(())
}
