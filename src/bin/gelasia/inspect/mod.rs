//! `gelasia inspect`.

mod fields;
mod json;
mod recording;
mod report;
mod survey;
mod table;

use std::io::Write;

use gelasia::described::Dictionary;
use gelasia::stream::sniff::Format;

use crate::args::{Inspect, Source};
use crate::detect::{Opened, Stream, open};
use crate::dictionaries;
use crate::failure::{Failure, Outcome};
use crate::foreign::Foreign;
use crate::output::Output;
use survey::Survey;

const DEFAULT_ROWS: usize = 20;

pub fn run(args: &Inspect, mut output: &Output) -> Result<Outcome, Failure> {
    let dictionaries = dictionaries::load_all(&args.dictionaries.paths, output)?;
    let (sources, mut outcome) = (args.sources.each(), Outcome::Clean);
    for (index, source) in sources.iter().enumerate() {
        if sources.len() > 1 && !args.json {
            writeln!(output, "{}name      {}", if index > 0 { "\n" } else { "" }, source.name())?;
        }
        outcome = outcome.or(inspect(args, source, &dictionaries, output)?);
    }
    Ok(outcome)
}

fn inspect(args: &Inspect, source: &Source, dictionaries: &[Dictionary], output: &Output) -> Result<Outcome, Failure> {
    let (name, options) = (source.name(), dictionaries::options(dictionaries, source.limits()));
    let mut survey = match open(source, output, true, false, true)? {
        Opened::Recording(path) => Survey::of_recording(path, &options, !source.reading.no_progress)?,
        Opened::PipedRecording(input) => Survey::of_piped_recording(input, &options)?,
        Opened::Stream(input, stream @ (Stream::Text | Stream::Foreign)) => {
            return Err(stream.refusal(&name, Foreign::of(input.peeked())));
        }
        Opened::Stream(input, Stream::Dictionary { id }) => {
            match args.json {
                true => json::write_dictionary(output, &name, id, input.bytes_taken())?,
                false => report::write_dictionary(output, id, input.bytes_taken())?,
            }
            return Ok(Outcome::Clean);
        }
        Opened::Stream(input, stream) => Survey::of(stream, stream.reader(input, source.limits(), dictionaries))?,
    };
    if let Some(error) = survey.missing_dictionary.take() {
        if !args.json {
            report::write_kind(output, &survey)?;
        }
        return Err(Failure::of(&name, error));
    }
    // Nothing but whole messages vouches for a plain compact stream.
    if survey.stream == Stream::Plain(Format::Compact) && survey.messages == 0 {
        let cause = survey.damage.first().map_or("", String::as_str);
        return Err(Failure::Data(format!("{name}: this is not Gelasia data, or it is damaged: {cause}")));
    }
    match args.json {
        true => json::write(output, &name, &survey, args.top.unwrap_or(usize::MAX))?,
        false => report::write(output, &survey, args.top.unwrap_or(DEFAULT_ROWS))?,
    }
    Ok(if survey.faults == 0 { Outcome::Clean } else { Outcome::Damaged })
}
