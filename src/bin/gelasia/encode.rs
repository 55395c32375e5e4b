//! `gelasia encode`.

use gelasia::io::Writer;
use gelasia::stream::sniff::{Opening, opening};

use crate::args::{Encode, Source};
use crate::dictionaries;
use crate::failure::Failure;
use crate::input::Input;
use crate::json::Parser;
use crate::output::Output;
use crate::unicode::Utf8Reader;

pub fn run(args: &Encode, output: &Output) -> Result<(), Failure> {
    let mut writer = Writer::described(output).with_limits(args.source.limits());
    if args.checked {
        writer = writer.checked();
    }
    if args.compress {
        writer = writer.compressed();
    }
    if let Some(path) = &args.dictionary {
        writer = writer.with_dictionary(&dictionaries::load(path, output)?);
    }
    if let Some(messages) = args.restart_interval {
        writer = writer.with_restart_interval(messages.get());
    }
    let mut parser = open_json(&args.source, output)?;
    while let Some(value) = parser.next_value()? {
        writer.write(value).map_err(|error| Failure::of(&parser.place(), error))?;
    }
    Ok(())
}

/// The input of a command that turns JSON into binary data.
pub fn open_json<'o>(source: &Source, output: &'o Output) -> Result<Parser<'o>, Failure> {
    if output.is_terminal() {
        return Err(Failure::Usage("binary data is not written to a terminal; use -o FILE, or redirect it".into()));
    }
    let mut input = Input::open(source, output, true)?;
    input.peek_more()?;
    if let Opening::Described | Opening::Checked(Some(_)) = opening(input.peeked()) {
        return Err(Failure::Data(format!("{}: this is Gelasia data, not JSON; try `gelasia decode`", input.name())));
    }
    if dictionaries::peek(&mut input)?.is_some() {
        return Err(Failure::Data(format!("{}: this is a dictionary, not JSON", input.name())));
    }
    Ok(Parser::new(Utf8Reader::new(input)?, source.limits()))
}
