//! Puts a survey into words.

use std::io::{self, Write};

use gelasia::stream::sniff::Format;

use super::survey::Survey;
use super::table::{self, Row};
use crate::detect::Stream;
use crate::text::{counted, grouped};
use crate::time;

pub fn write(mut output: impl Write, survey: &Survey, top: usize) -> io::Result<()> {
    write_kind(&mut output, survey)?;
    writeln!(output, "size      {}", counted(survey.bytes, "byte"))?;
    writeln!(output, "messages  {}", grouped(survey.messages))?;
    if survey.stream == Stream::Recording {
        if let Some(numbers) = &survey.recording.numbers {
            writeln!(output, "numbers   {} to {}", grouped(numbers.start), grouped(numbers.end - 1))?;
        }
        if let Some((earliest, latest)) = survey.recording.times {
            writeln!(output, "times     {} to {}", time::format(earliest), time::format(latest))?;
        }
        if let Some(len @ 1..) = survey.recording.unfinished {
            writeln!(
                output,
                "end       {} of an unfinished block: it was cut off, or is being written",
                counted(len, "byte")
            )?;
        }
    } else if survey.messages > 0 {
        let mean = survey.message_bytes as f64 / survey.messages as f64;
        let (smallest, largest) = (grouped(survey.smallest), grouped(survey.largest));
        writeln!(output, "sizes     smallest {smallest}, mean {mean:.1}, largest {largest} bytes")?;
    }
    write_damage(&mut output, survey)?;
    match survey.stream.format() {
        Some(Format::Described) if survey.messages > 0 => {
            let rows = rows(survey, top);
            table::write_predictions(&mut output, &rows)?;
            writeln!(output)?;
            table::write(output, &rows)
        }
        Some(Format::Compact) => {
            writeln!(output, "\nThe compact format holds no names: its fields need the Rust type.")
        }
        _ => Ok(()),
    }
}

pub fn write_dictionary(mut output: impl Write, id: u16, bytes: u64) -> io::Result<()> {
    writeln!(output, "file      dictionary {id}\nsize      {}", counted(bytes, "byte"))
}

/// All that can be said of a stream without its dictionaries.
pub fn write_kind(mut output: impl Write, survey: &Survey) -> io::Result<()> {
    let compression = match (survey.has_compressed, survey.has_uncompressed) {
        (false, _) => "",
        (true, false) => ", compressed",
        (true, true) => ", partly compressed",
    };
    writeln!(output, "stream    {}{compression}", kind(survey))?;
    survey.dictionaries.iter().try_for_each(|id| writeln!(output, "needs     dictionary {id}"))
}

fn kind(survey: &Survey) -> &'static str {
    match (survey.stream.format(), survey.stream.is_checked()) {
        _ if survey.stream == Stream::Recording => "recording",
        (None, _) => "empty",
        (Some(Format::Described), true) => "described, checked",
        (Some(Format::Described), false) => "described, plain",
        (Some(_), true) => "compact, checked",
        (Some(_), false) if survey.faults == 0 => "compact, plain",
        (Some(_), false) => "compact, plain, or not Gelasia data at all",
    }
}

fn write_damage(mut output: impl Write, survey: &Survey) -> io::Result<()> {
    if survey.faults == 0 {
        let is_plain = matches!(survey.stream, Stream::Plain(_));
        return writeln!(
            output,
            "damage    none{}",
            if is_plain { " seen (a plain stream has no checksums)" } else { "" }
        );
    }
    let unreadable = match survey.stream {
        Stream::Recording => counted(survey.recording.lost, "message"),
        _ => counted(survey.unreadable_bytes(), "byte"),
    };
    writeln!(output, "damage    {}, {unreadable} unreadable", counted(survey.faults, "fault"))?;
    survey.damage.iter().try_for_each(|words| writeln!(output, "          {words}"))?;
    match survey.faults - survey.damage.len() as u64 {
        0 => Ok(()),
        more => writeln!(output, "          and {} more", grouped(more)),
    }
}

/// Rows whose bits add up to the size of the stream.
fn rows(survey: &Survey, top: usize) -> Vec<Row> {
    let fields = survey.fields.by_size();
    let (shown, others) = fields.split_at(top.min(fields.len()));
    let mut rows = Vec::new();
    for &(id, tally) in shown {
        rows.push(Row {
            label: survey.fields.path(id),
            bits: tally.bits,
            values: Some(tally.values),
            basis: survey.fields.basis(id),
        });
    }
    let framing = if survey.stream == Stream::Recording { "times, heads and checksums" } else { "headers and padding" };
    let rest = [
        (counted(others.len() as u64, "other field"), others.iter().map(|(_, tally)| tally.bits).sum(), None),
        (framing.into(), survey.framing_bits, Some(survey.messages)),
        ("envelopes".into(), survey.messages * survey.envelope_len() * 8, Some(survey.messages)),
        ("unreadable".into(), survey.unreadable_bytes() * 8, None),
    ];
    for (label, bits, values) in rest.into_iter().filter(|&(_, bits, _)| bits > 0) {
        rows.push(Row { label: format!("({label})"), bits, values, basis: String::new() });
    }
    rows
}
