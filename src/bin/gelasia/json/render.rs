//! Writes any described value as one line of JSON.

use std::fmt;
use std::io::{self, Write};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

/// A line is held back until its message has proved sound, up to this length: a small message can stand for a huge one.
const LONGEST_HELD_LINE: usize = 8 << 20;

/// `&mut Lines` is the seed for one message. [`end_line`](Self::end_line) follows each.
pub struct Lines<W> {
    output: W,
    /// Whether a value stands in an object, beside its number and its time.
    has_entries: bool,
    line: Vec<u8>,
    /// Whether the start of this line has been written.
    begun: bool,
    /// Whether this is inside a key that is not a string, so that all of the text is within quotes.
    in_key: bool,
    /// serde's errors cannot carry one of I/O, so it waits here.
    write_error: Option<io::Error>,
}

impl<W: Write> Lines<W> {
    pub fn new(output: W) -> Self {
        Self { output, has_entries: false, line: Vec::new(), begun: false, in_key: false, write_error: None }
    }

    pub fn with_entries(self, has_entries: bool) -> Self {
        Self { has_entries, ..self }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// [`end_line`](Self::end_line) for a sound message of a recording.
    pub fn end_entry(&mut self, number: u64, time: Option<i64>) -> io::Result<()> {
        match time {
            _ if !self.has_entries => {}
            Some(nanos) => write!(self.line, r#","number":{number},"time":{nanos}}}"#)?,
            None => write!(self.line, r#","number":{number},"time":null}}"#)?,
        }
        self.end_line(true)
    }

    /// Writes the line of a message that was `sound`, and drops what it can of any other.
    pub fn end_line(&mut self, sound: bool) -> io::Result<()> {
        self.write_error.take().map_or(Ok(()), Err)?;
        if sound || self.begun {
            self.line.push(b'\n');
            self.output.write_all(&self.line)?;
        }
        self.line.clear();
        (self.begun, self.in_key) = (false, false);
        Ok(())
    }

    #[inline]
    fn make_room<E: de::Error>(&mut self) -> Result<(), E> {
        if self.line.len() > LONGEST_HELD_LINE {
            self.write_error = self.output.write_all(&self.line).err();
            self.line.clear();
            self.begun = true;
            if self.write_error.is_some() {
                return Err(E::custom("the output failed"));
            }
        }
        Ok(())
    }

    #[inline]
    fn put(&mut self, json: &str) {
        if self.in_key {
            self.line.extend_from_slice(json.replace('\\', r"\\").replace('"', "\\\"").as_bytes());
        } else {
            self.line.extend_from_slice(json.as_bytes());
        }
    }

    /// Escapes DEL and the C1 controls too, which JSON would let through to a terminal.
    fn put_string(&mut self, mut text: &str) {
        self.put("\"");
        while let Some(at) = text.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\' | 0x7f | 0xc2)) {
            let mut rest = text[at..].chars();
            self.put(&text[..at]);
            match rest.next().unwrap_or_default() {
                '"' => self.put("\\\""),
                '\\' => self.put(r"\\"),
                '\n' => self.put(r"\n"),
                '\r' => self.put(r"\r"),
                '\t' => self.put(r"\t"),
                '\u{8}' => self.put(r"\b"),
                '\u{c}' => self.put(r"\f"),
                control if control.is_control() => self.put(&format!("\\u{:04x}", u32::from(control))),
                other => self.put(other.encode_utf8(&mut [0; 4])),
            }
            text = rest.as_str();
        }
        self.put(text);
        self.put("\"");
    }
}

/// `text` as a JSON string.
pub fn string_of(text: &str) -> String {
    let mut lines = Lines::new(io::sink());
    lines.put_string(text);
    String::from_utf8_lossy(&lines.line).into_owned()
}

impl<'de, W: Write> DeserializeSeed<'de> for &mut Lines<W> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        Item { prefix: if self.has_entries { r#"{"value":"# } else { "" }, lines: self, is_key: false }
            .deserialize(value)
    }
}

/// A value or a key, and what goes in front of it if there turns out to be one.
struct Item<'l, W> {
    lines: &'l mut Lines<W>,
    prefix: &'static str,
    is_key: bool,
}

impl<W: Write> Item<'_, W> {
    /// Lets `write` put something other than a string, and quotes that if it is a key.
    ///
    /// A key within such a key stays bare: quoting it again would double the backslashes at every level.
    #[inline]
    fn unquoted<E>(self, write: impl FnOnce(&mut Lines<W>) -> Result<(), E>) -> Result<(), E> {
        if !self.is_key || self.lines.in_key {
            return write(self.lines);
        }
        self.lines.put("\"");
        self.lines.in_key = true;
        write(self.lines)?;
        self.lines.in_key = false;
        self.lines.put("\"");
        Ok(())
    }

    #[inline]
    fn word<E>(self, word: &str) -> Result<(), E> {
        self.unquoted(|lines| {
            lines.put(word);
            Ok(())
        })
    }
}

impl<'de, W: Write> DeserializeSeed<'de> for Item<'_, W> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        self.lines.make_room()?;
        self.lines.put(self.prefix);
        value.deserialize_any(self)
    }
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<(), E> {
            self.word(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! floats {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<(), E> {
            match value {
                <$type>::INFINITY => self.visit_str("Infinity"),
                <$type>::NEG_INFINITY => self.visit_str("-Infinity"),
                _ if value.is_nan() => self.visit_str("NaN"),
                _ => self.word(zmij::Buffer::new().format_finite(value)),
            }
        }
    )*};
}

impl<'de, W: Write> Visitor<'de> for Item<'_, W> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    integers! { visit_u64(u64) visit_i64(i64) visit_u128(u128) visit_i128(i128) }

    floats! { visit_f32(f32) visit_f64(f64) }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.word("null")
    }

    fn visit_bool<E>(self, value: bool) -> Result<(), E> {
        self.word(if value { "true" } else { "false" })
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.lines.put_string(text);
        Ok(())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.visit_seq(de::value::SeqDeserializer::new(bytes.iter().copied()))
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        self.unquoted(|lines| {
            lines.put("[");
            let mut prefix = "";
            while elements.next_element_seed(Item { lines, prefix, is_key: false })?.is_some() {
                prefix = ",";
            }
            lines.put("]");
            Ok(())
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        self.unquoted(|lines| {
            lines.put("{");
            let mut prefix = "";
            while entries.next_key_seed(Item { lines, prefix, is_key: true })?.is_some() {
                entries.next_value_seed(Item { lines, prefix: ":", is_key: false })?;
                prefix = ",";
            }
            lines.put("}");
            Ok(())
        })
    }
}
