//! `gelasia encode`.

use gelasia::Options;
use gelasia::stream::sniff::{Opening, opening};

use crate::args::{Encode, Json, Source};
use crate::dictionaries;
use crate::failure::{Failure, Outcome};
use crate::foreign::RECORDING_MAGIC;
use crate::input::Input;
use crate::json::{Layout, Parser, Tape};
use crate::output::Output;
use crate::text::counted;
use crate::unicode::Utf8Reader;

pub fn run(args: &Encode, output: &Output) -> Result<Outcome, Failure> {
    let mut options = if args.compress.is_some() { Options::compressed() } else { Options::described() };
    if args.compress != Some(3) {
        options = options.with_version_2();
    }
    if args.checked {
        options = options.checked();
    }
    if let Some(path) = &args.dictionary {
        options = options.with_dictionary(&dictionaries::load(path, output)?);
    }
    if let Some(messages) = args.restart_interval {
        options = options.with_restart_interval(messages.get());
    }
    let mut writer = options.with_limits(args.source.limits()).writer(output);
    for_each_value(open_json(&args.source, output)?, &args.json, |value, place| {
        writer.write(value).map_err(|error| Failure::of(&place(), error))
    })
}

/// Gives `take` each value, and a way to name its place.
pub fn for_each_value(
    parser: Parser<'_>,
    args: &Json,
    mut take: impl FnMut(&Tape, &dyn Fn() -> String) -> Result<(), Failure>,
) -> Result<Outcome, Failure> {
    let layout = if args.array {
        Layout::Array
    } else if args.skip_bad {
        Layout::Lines
    } else {
        Layout::Values
    };
    let (mut parser, mut taken, mut skipped) = (parser.with_layout(layout), 0u64, 0);
    loop {
        let outcome = match parser.next_value().map(|value| value.is_some()) {
            Ok(false) => break,
            Ok(true) => take(parser.tape(), &|| parser.place()),
            Err(failure) => Err(failure),
        };
        match outcome {
            Ok(()) => taken += 1,
            Err(Failure::Data(words)) if args.skip_bad => {
                parser.warn(&words);
                parser.skip_line()?;
                skipped += 1;
            }
            Err(failure) => return Err(failure),
        }
    }
    match (taken, skipped) {
        (_, 0) => Ok(Outcome::Clean),
        (0, _) => Err(Failure::Data("no line could be taken".into())),
        _ => {
            parser.warn(&format!("skipped {}", counted(skipped, "line")));
            Ok(Outcome::Damaged)
        }
    }
}

/// The input of a command that turns JSON into binary data.
pub fn open_json<'o>(source: &Source, output: &'o Output) -> Result<Parser<'o>, Failure> {
    refuse_terminal(output.is_terminal())?;
    let mut input = Input::open(source, output, true)?;
    input.unpack()?;
    if matches!(opening(input.peeked()), Opening::Described | Opening::Checked(Some(_)))
        || input.peeked().starts_with(&RECORDING_MAGIC)
    {
        return Err(Failure::Data(format!("{}: this is Gelasia data, not JSON; try `gelasia decode`", input.name())));
    }
    if dictionaries::peek(&mut input)?.is_some() {
        return Err(Failure::Data(format!("{}: this is a dictionary, not JSON", input.name())));
    }
    Ok(Parser::new(Utf8Reader::new(input)?, source.limits()))
}

pub fn refuse_terminal(is_terminal: bool) -> Result<(), Failure> {
    match is_terminal {
        true => Err(Failure::Usage("binary data is not written to a terminal; use -o FILE, or redirect it".into())),
        false => Ok(()),
    }
}
