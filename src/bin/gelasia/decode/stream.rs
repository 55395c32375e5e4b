//! Decodes a stream.

use std::collections::BTreeSet;
use std::io::SeekFrom;

use gelasia::ErrorKind;
use gelasia::described::Dictionary;
use gelasia::io::Reader;
use gelasia::stream::sniff::Format::{Compact, Described};

use crate::args::Decode;
use crate::detect::Stream;

use crate::failure::{Failure, Outcome, explain, while_doing};
use crate::foreign::Foreign;
use crate::input::Input;
use crate::json::Lines;
use crate::output::Output;
use crate::text::counted;

pub fn run(
    args: &Decode,
    output: &Output,
    dictionaries: &[Dictionary],
    input: Input<'_>,
    detected: Stream,
) -> Result<Outcome, Failure> {
    let name = input.name().to_owned();
    if args.from.is_some() && !input.can_seek() {
        return Err(Failure::Usage(format!("--from needs the name of a regular file, and not {name}")));
    } else if let Some(option) = args.selection.first_given().filter(|_| detected != Stream::Empty) {
        return Err(Failure::Usage(format!(
            "{option} is for recordings, and {name} is not one; `gelasia record` makes one"
        )));
    }
    let foreign = Foreign::of(input.peeked());
    let stream = match detected {
        Stream::Empty | Stream::Plain(Described) | Stream::Checked(Described) => detected,
        Stream::Headless(Described) if args.from.is_some() => detected,
        // An envelope may yet lie beyond what detection looked at.
        Stream::Headless(Described) | Stream::Plain(Compact) | Stream::Foreign if args.recover => {
            Stream::Headless(Described)
        }
        _ => return Err(detected.refusal(&name, foreign)),
    };
    let mut reader = stream.reader(input, args.sources.reading.limits(), dictionaries);
    if args.recover {
        reader = reader.recovering();
    }
    if reader.get_ref().follows() {
        reader = reader.following();
    }
    if let Some(place) = args.from.filter(|_| stream != Stream::Empty) {
        go_to(&mut reader, place, args).map_err(|error| Failure::of(&name, error))?;
    }

    if reader.get_ref().follows() {
        unread_tail(&mut reader)?;
    }

    let mut lines = Lines::new(output);
    let (mut delivered, mut losses, mut last_fault) = (0, 0, None);
    // While the stream is only guessed to be checked, its "damage" may be sound data of another kind.
    let mut unproven = (stream != detected).then(Vec::new);
    let mut missing_dictionaries = BTreeSet::new();
    let mut has_stopped = false;
    loop {
        let result = match reader.next_seed(&mut lines) {
            Some(result) => result,
            None if !has_stopped && reader.get_ref().follows() => {
                unread_tail(&mut reader)?;
                reader.get_ref().await_growth()?;
                unread_tail(&mut reader)?;
                continue;
            }
            None => break,
        };
        lines.end_line(result.is_ok())?;
        let fault = result.as_ref().err().map(gelasia::Error::kind);
        match result {
            Ok(()) => {
                unproven.take().into_iter().flatten().for_each(|words: String| reader.get_ref().warn(&words));
                delivered += 1;
            }
            Err(error) if error.kind() == ErrorKind::Io => return Err(Failure::of(&name, error)),
            Err(error) if !args.recover => return Err(with_advice(Failure::of(&name, error), stream, fault)),
            // The messages up to the next restart are all part of one loss.
            Err(_) if fault == Some(ErrorKind::OutOfStep) && last_fault == fault => {}
            Err(error) => {
                losses += 1;
                if let Some(id) = error.missing_dictionary() {
                    // One line covers every restart that needs it, and all that builds on those.
                    if missing_dictionaries.insert(id) {
                        reader.get_ref().warn(&explain(&error));
                    }
                    (unproven, last_fault) = (None, Some(ErrorKind::OutOfStep));
                    continue;
                }
                has_stopped = error.skipped().is_none();
                let ending = if has_stopped { "; nothing after it can be read" } else { "" };
                let words = explain(&error) + ending;
                match &mut unproven {
                    Some(held) => held.extend(held.is_empty().then_some(words)),
                    None => reader.get_ref().warn(&words),
                }
            }
        }
        last_fault = fault;
    }

    match (delivered, losses) {
        (0, 0) if args.from.is_some() => {
            reader.get_ref().warn("no restart lies after that place, so there is nothing to read; try --before");
            Ok(Outcome::Clean)
        }
        (_, 0) => Ok(Outcome::Clean),
        (0, _) if unproven.is_some() => Err(detected.refusal(&name, foreign)),
        (0, _) => Err(Failure::Data(format!("{name}: no message could be recovered"))),
        _ => {
            reader.get_ref().warn(&format!("recovered {}", counted(delivered, "message")));
            Ok(Outcome::Damaged)
        }
    }
}

fn go_to(reader: &mut Reader<Input<'_>, ()>, place: SeekFrom, args: &Decode) -> gelasia::Result<()> {
    if args.before {
        return reader.seek_before(place).map(drop);
    }
    // Whoever asks to follow the last so many bytes must not be left to wait for a restart yet to be written.
    if let SeekFrom::End(distance @ ..0) = place
        && reader.get_ref().follows()
    {
        let offset = reader.get_ref().file_len()?.saturating_add_signed(distance);
        if reader.seek_before(SeekFrom::End(0))? < offset {
            return Ok(());
        }
    }
    reader.seek(place)
}

fn unread_tail(reader: &mut Reader<Input<'_>, ()>) -> Result<(), Failure> {
    reader.unread_tail().map_err(|error| while_doing("follow", reader.get_ref().name(), &error.into()).into())
}

fn with_advice(failure: Failure, stream: Stream, fault: Option<ErrorKind>) -> Failure {
    match (failure, fault) {
        (Failure::Data(words), Some(ErrorKind::Damaged | ErrorKind::OutOfStep)) if stream.is_checked() => {
            Failure::Data(words + "; --recover carries on after damage")
        }
        (failure, _) => failure,
    }
}
