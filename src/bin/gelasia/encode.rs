//! `gelasia encode`.

use gelasia::io::Writer;
use gelasia::stream::sniff::{Opening, opening};

use crate::args::Encode;
use crate::failure::Failure;
use crate::input::Input;
use crate::json::Parser;
use crate::output::Output;
use crate::unicode::Utf8Reader;

pub fn run(args: &Encode, output: &Output) -> Result<(), Failure> {
    if output.is_terminal() {
        return Err(Failure::Usage("binary data is not written to a terminal; use -o FILE, or redirect it".into()));
    }
    let mut input = Input::open(&args.source, output, true)?;
    input.peek_more()?;
    if let Opening::Described | Opening::Checked(Some(_)) = opening(input.peeked()) {
        return Err(Failure::Data(format!("{}: this is Gelasia data, not JSON; try `gelasia decode`", input.name())));
    }

    let limits = args.source.limits();
    let mut parser = Parser::new(Utf8Reader::new(input)?, limits);
    let mut writer = Writer::described(output).with_limits(limits);
    if args.checked {
        writer = writer.checked();
    }
    while let Some(value) = parser.next_value()? {
        writer.write(value).map_err(|error| Failure::of(&parser.place(), error))?;
    }
    Ok(())
}
