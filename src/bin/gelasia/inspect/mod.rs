//! `gelasia inspect`.

mod fields;
mod report;
mod survey;
mod table;

use gelasia::stream::sniff::Format;

use crate::args::Inspect;
use crate::detect::Stream;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::Output;
use survey::Survey;

pub fn run(args: &Inspect, output: &Output) -> Result<Outcome, Failure> {
    let mut input = Input::open(&args.source, output, true)?;
    let name = input.name().to_owned();
    let stream = Stream::detect(&mut input, true)?;
    if matches!(stream, Stream::Text | Stream::Foreign) {
        return Err(stream.refusal(&name));
    }
    let survey = Survey::of(stream, input, args.source.limits())?;
    // Nothing but whole messages vouches for a plain compact stream.
    if stream == Stream::Plain(Format::Compact) && survey.messages == 0 {
        let cause = survey.damage.first().map_or("", String::as_str);
        return Err(Failure::Data(format!("{name}: this is not Gelasia data, or it is damaged: {cause}")));
    }
    report::write(output, &survey, args.top)?;
    Ok(if survey.faults == 0 { Outcome::Clean } else { Outcome::Damaged })
}
