//! Writes a value as text that Python's `json.loads` reads, for a column of mixed types.

use std::fmt::{Result, Write};

use gelasia_bindings::tape::{Cursor, Token};

/// `token` starts the value. Bytes become `{"$bytes": HEX}`, and a map with other keys than strings `{"$map": PAIRS}`.
pub fn write(out: &mut String, token: Token<'_>, rest: &mut Cursor<'_>) -> Result {
    match token {
        Token::Null => out.write_str("null"),
        Token::Bool(value) => write!(out, "{value}"),
        Token::Signed(value) => write!(out, "{value}"),
        Token::Unsigned(value) => write!(out, "{value}"),
        Token::WideSigned(value) => write!(out, "{value}"),
        Token::WideUnsigned(value) => write!(out, "{value}"),
        Token::Single(value) => write(out, Token::Double(value.into()), rest),
        Token::Double(f64::INFINITY) => out.write_str("Infinity"),
        Token::Double(f64::NEG_INFINITY) => out.write_str("-Infinity"),
        Token::Double(value) => write!(out, "{value:?}"),
        Token::Text(text) => string(out, text),
        Token::Bytes(bytes) => {
            out.write_str("{\"$bytes\":\"")?;
            bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))?;
            out.write_str("\"}")
        }
        Token::List(count) => parts(out, ("[", "]"), count, |out| write(out, rest.take(), rest)),
        Token::Map(count) => {
            let (ends, [before, between, after]) = match has_only_names(count, *rest) {
                true => (("{", "}"), ["", ":", ""]),
                false => (("{\"$map\":[", "]}"), ["[", ",", "]"]),
            };
            parts(out, ends, count, |out| {
                for lead in [before, between] {
                    out.write_str(lead)?;
                    write(out, rest.take(), rest)?;
                }
                out.write_str(after)
            })
        }
    }
}

fn has_only_names(count: usize, mut entries: Cursor<'_>) -> bool {
    (0..count).all(|index| {
        entries.skip(index.min(1));
        matches!(entries.take(), Token::Text(_))
    })
}

fn parts(out: &mut String, ends: (&str, &str), count: usize, mut part: impl FnMut(&mut String) -> Result) -> Result {
    out.write_str(ends.0)?;
    for index in 0..count {
        out.write_str(if index == 0 { "" } else { "," })?;
        part(out)?;
    }
    out.write_str(ends.1)
}

fn string(out: &mut String, text: &str) -> Result {
    out.push('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => write!(out, "\\{letter}")?,
            ..' ' => write!(out, "\\u{:04x}", u32::from(letter))?,
            _ => out.push(letter),
        }
    }
    out.write_char('"')
}
