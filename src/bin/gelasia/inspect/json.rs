//! Writes a survey as one line of JSON, for programs.

use std::io::{self, Write};

use gelasia::stream::sniff::Format;

use super::survey::Survey;
use crate::detect::Stream;
use crate::json::string_of;

pub fn write(mut output: impl Write, name: &str, survey: &Survey, top: usize) -> io::Result<()> {
    let Survey { stream, bytes, messages, faults, has_compressed, recording, .. } = survey;
    let kind = match stream {
        Stream::Recording => "recording",
        Stream::Empty => "empty",
        _ if stream.is_checked() => "checked stream",
        _ => "plain stream",
    };
    let format = stream.format().map(|format| if format == Format::Compact { "\"compact\"" } else { "\"described\"" });
    let mut members = vec![
        ("file", string_of(name)),
        ("kind", string_of(kind)),
        ("format", or_null(format)),
        ("compressed", has_compressed.to_string()),
        ("dictionaries", array(survey.dictionaries.iter().map(u16::to_string))),
        ("bytes", bytes.to_string()),
        ("messages", messages.to_string()),
    ];
    if *stream == Stream::Recording {
        members.extend([
            ("first_number", or_null(recording.numbers.as_ref().map(|numbers| numbers.start))),
            ("last_number", or_null(recording.numbers.as_ref().map(|numbers| numbers.end - 1))),
            ("earliest_time", or_null(recording.times.map(|(earliest, _)| earliest))),
            ("latest_time", or_null(recording.times.map(|(_, latest)| latest))),
            ("lost_messages", recording.lost.to_string()),
            ("unfinished_bytes", or_null(recording.unfinished)),
        ]);
    } else {
        members.extend([
            ("smallest", or_null((*messages > 0).then_some(survey.smallest))),
            ("largest", or_null((*messages > 0).then_some(survey.largest))),
            ("unreadable_bytes", survey.unreadable_bytes().to_string()),
        ]);
    }
    let fields = survey.fields.by_size().into_iter().take(top).map(|(id, tally)| {
        let mut members = vec![
            ("path", string_of(&survey.fields.path(id))),
            ("values", tally.values.to_string()),
            ("bits", tally.bits.to_string()),
        ];
        let basis = survey.fields.basis(id);
        members.extend((!basis.is_empty()).then(|| ("predicted_from", string_of(&basis))));
        object(&members)
    });
    members.extend([
        ("faults", faults.to_string()),
        ("damage", array(survey.damage.iter().map(|words| string_of(words)))),
        ("fields", array(fields)),
    ]);
    writeln!(output, "{}", object(&members))
}

pub fn write_dictionary(mut output: impl Write, name: &str, id: u16, bytes: u64) -> io::Result<()> {
    let members = [
        ("file", string_of(name)),
        ("kind", string_of("dictionary")),
        ("id", id.to_string()),
        ("bytes", bytes.to_string()),
    ];
    writeln!(output, "{}", object(&members))
}

fn or_null(json: Option<impl ToString>) -> String {
    json.map_or_else(|| "null".into(), |json| json.to_string())
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", elements.collect::<Vec<_>>().join(","))
}

fn object(members: &[(&str, String)]) -> String {
    format!("{{{}}}", members.iter().map(|(name, json)| format!("\"{name}\":{json}")).collect::<Vec<_>>().join(","))
}
