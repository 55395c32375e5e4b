//! `gelasia decode`.

mod parallel;
mod recording;
mod stream;

use crate::args::Decode;
use crate::detect::{Opened, open};
use crate::dictionaries;
use crate::failure::{Failure, Outcome};
use crate::output::Output;

pub fn run(args: &Decode, output: &Output) -> Result<Outcome, Failure> {
    if args.follow && output.is_draft() {
        return Err(Failure::Usage(
            "--follow never ends, so -o FILE would never be written; redirect the output".into(),
        ));
    }
    let dictionaries = dictionaries::load_all(&args.dictionaries.paths, output)?;
    let (sources, options) = (args.sources.each(), dictionaries::options(&dictionaries, args.sources.reading.limits()));
    let starts = match args.selection.last {
        Some(count) => recording::starts_of_last(count, &sources, &options, &args.selection)?,
        None => vec![args.selection.start; sources.len()],
    };
    let mut outcome = Outcome::Clean;
    for (index, (source, start)) in sources.iter().zip(starts).enumerate() {
        let follows = args.follow && index + 1 == sources.len();
        // On a terminal the lines themselves show progress, and would tear a bar.
        let may_draw = !output.is_terminal() && !follows;
        let job = recording::Job { args, options: &options, output, start, follows };
        outcome = outcome.or(match open(source, output, may_draw, follows, args.recover || args.from.is_some())? {
            Opened::Stream(input, detected) => stream::run(args, output, &dictionaries, input, detected)?,
            Opened::Recording(path) => job.read_file(path, may_draw && !source.reading.no_progress)?,
            Opened::PipedRecording(input) => job.read_pipe(input)?,
        });
    }
    Ok(outcome)
}
