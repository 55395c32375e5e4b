//! `gelasia inspect`.

mod fields;
mod report;
mod survey;
mod table;

use gelasia::stream::sniff::Format;

use crate::args::Inspect;
use crate::detect::Stream;
use crate::dictionaries;
use crate::failure::{Failure, Outcome};
use crate::foreign::Foreign;
use crate::input::Input;
use crate::output::Output;
use survey::Survey;

pub fn run(args: &Inspect, output: &Output) -> Result<Outcome, Failure> {
    let dictionaries = dictionaries::load_all(&args.dictionaries.paths, output)?;
    let mut input = Input::open(&args.source, output, true)?;
    let name = input.name().to_owned();
    let stream = Stream::detect(&mut input, true)?;
    match stream {
        Stream::Text | Stream::Foreign => return Err(stream.refusal(&name, Foreign::of(input.peeked()))),
        Stream::Dictionary { id } => {
            report::write_dictionary(output, id, input.bytes_taken())?;
            return Ok(Outcome::Clean);
        }
        _ => {}
    }
    let mut survey = Survey::of(stream, stream.reader(input, args.source.limits(), &dictionaries))?;
    if let Some(error) = survey.missing_dictionary.take() {
        report::write_kind(output, &survey)?;
        return Err(Failure::of(&name, error));
    }
    // Nothing but whole messages vouches for a plain compact stream.
    if stream == Stream::Plain(Format::Compact) && survey.messages == 0 {
        let cause = survey.damage.first().map_or("", String::as_str);
        return Err(Failure::Data(format!("{name}: this is not Gelasia data, or it is damaged: {cause}")));
    }
    report::write(output, &survey, args.top)?;
    Ok(if survey.faults == 0 { Outcome::Clean } else { Outcome::Damaged })
}
