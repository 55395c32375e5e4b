//! Works out what kind of stream the input is.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use gelasia::Limits;
use gelasia::described::Dictionary;
use gelasia::io::Reader;
use gelasia::recording::Recording;
use gelasia::stream::sniff::{Format, Opening, find_envelope, opening};

use crate::args::Source;
use crate::dictionaries;
use crate::failure::{Failure, while_doing};
use crate::foreign::{Foreign, RECORDING_MAGIC};
use crate::input::Input;
use crate::output::Output;
use crate::text::file_name;

/// How much is held while looking for the first envelope of a checked stream that has lost its start.
const SEARCH_LEN: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Empty,
    Plain(Format),
    Checked(Format),
    /// A checked stream whose first bytes are damaged or missing.
    Headless(Format),
    /// No stream, but a stored dictionary.
    Dictionary {
        id: u16,
    },
    Recording,
    Text,
    Foreign,
}

pub enum Opened<'a> {
    Stream(Input<'a>, Stream),
    /// A file or a folder.
    Recording(&'a Path),
    PipedRecording(Input<'a>),
}

/// Opens `source` as what it turns out to be. `patient` is for [`Stream::detect`].
pub fn open<'a>(
    source: &'a Source,
    output: &'a Output,
    may_draw: bool,
    follows: bool,
    patient: bool,
) -> Result<Opened<'a>, Failure> {
    if let Some(folder) = source.path().filter(|path| path.is_dir()) {
        let files = files_of(folder);
        if files.is_empty() && !follows {
            let cause = io::Error::new(io::ErrorKind::IsADirectory, "it is a folder that holds no recording");
            return Err(while_doing("read", &file_name(folder), &cause).into());
        } else if files.iter().any(|path| output.replaces(path)) {
            return Err(Failure::Usage(format!("the output is a file of {}", file_name(folder))));
        }
        files.iter().flat_map(File::open).for_each(|file| output.derives_from(&file));
        return Ok(Opened::Recording(folder));
    }
    let mut input = Input::open(source, output, may_draw)?;
    if follows {
        input.follow();
    }
    let (stream, path) = (Stream::detect(&mut input, patient)?, source.path().filter(|_| input.can_seek()));
    // A recording may have lost its first bytes.
    let has_messages = |path| Recording::open(path).is_ok_and(|recording| !recording.is_empty());
    Ok(match (stream, path) {
        (Stream::Recording, Some(path)) => Opened::Recording(path),
        (Stream::Recording, None) => Opened::PipedRecording(input),
        (Stream::Foreign | Stream::Plain(Format::Compact), Some(path)) if has_messages(path) => Opened::Recording(path),
        _ => Opened::Stream(input, stream),
    })
}

/// The files of the recording at `path`.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    let is_numbered = |path: &PathBuf| {
        let number = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".gelr"));
        number.is_some_and(|number| number.len() == 20 && number.parse::<u64>().is_ok())
    };
    match path.read_dir() {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).filter(is_numbered).collect(),
        Err(_) => vec![path.into()],
    }
}

impl Stream {
    /// Judges `input` by its start. If that is unclear and `patient` is set, waits for more before it gives up.
    fn detect(input: &mut Input<'_>, patient: bool) -> Result<Self, Failure> {
        if input.is_terminal() {
            return Err(Failure::Usage("binary data is not read from a terminal; name a file, or pipe one in".into()));
        }
        while matches!(opening(input.peeked()), Opening::Short { .. }) && input.peek_more()? {}
        while input.peeked().len() < RECORDING_MAGIC.len()
            && RECORDING_MAGIC.starts_with(input.peeked())
            && input.peek_more()?
        {}
        let otherwise = match opening(input.peeked()) {
            _ if input.peeked().starts_with(&RECORDING_MAGIC) => return Ok(Self::Recording),
            Opening::Described => return Ok(Self::Plain(Format::Described)),
            Opening::Checked(Some(format)) => return Ok(Self::Checked(format)),
            _ if input.peeked().is_empty() => return Ok(Self::Empty),
            Opening::Checked(None) => Self::Checked(Format::Described),
            _ if is_json_like(input.peeked()) => Self::Text,
            Opening::Unmarked => Self::Plain(Format::Compact),
            // It ends within its first few bytes, and the reader will say how.
            Opening::Short { checked: true } => Self::Checked(Format::Described),
            Opening::Short { checked: false } => Self::Plain(Format::Described),
            _ => Self::Foreign,
        };
        if let Some(dictionary) = dictionaries::peek(input)? {
            return Ok(Self::Dictionary { id: dictionary.id() });
        }
        Ok(search(input, patient)?.map_or(otherwise, Self::Headless))
    }

    pub fn is_checked(self) -> bool {
        matches!(self, Self::Checked(_) | Self::Headless(_))
    }

    pub fn format(self) -> Option<Format> {
        match self {
            Self::Plain(format) | Self::Checked(format) | Self::Headless(format) => Some(format),
            Self::Recording => Some(Format::Described),
            Self::Empty | Self::Dictionary { .. } | Self::Text | Self::Foreign => None,
        }
    }

    pub fn reader<'o>(self, input: Input<'o>, limits: Limits, dictionaries: &[Dictionary]) -> Reader<Input<'o>, ()> {
        let reader = if self.format() == Some(Format::Compact) { Reader::new(input) } else { Reader::described(input) };
        let reader = dictionaries.iter().fold(reader, Reader::with_dictionary);
        if self.is_checked() { reader.checked() } else { reader }.with_limits(limits)
    }

    /// Why the input cannot be shown as JSON as it is.
    pub fn refusal(self, name: &str, foreign: Option<Foreign>) -> Failure {
        if let (Self::Plain(Format::Compact) | Self::Foreign, Some(foreign)) = (self, foreign) {
            return Failure::Data(format!("{name}: this is not the start of a described stream; {}", foreign.hint()));
        }
        let cause = match self {
            Self::Plain(Format::Compact) => {
                "this is not the start of a described stream. If it is in the compact format, it holds no names or \
                 types, so reading it needs the Rust type that wrote it (`gelasia inspect` shows its messages)"
            }
            Self::Checked(Format::Compact) | Self::Headless(Format::Compact) => {
                "this checked stream is in the compact format, which holds no names or types, so reading it needs the \
                 Rust type that wrote it (`gelasia inspect` shows its messages)"
            }
            Self::Headless(Format::Described) => {
                "the start of this checked stream is damaged or missing; --recover reads the rest"
            }
            Self::Dictionary { .. } => "this is a dictionary, not a stream; give it with --dictionary",
            Self::Text => "this looks like JSON text, not Gelasia data; try `gelasia encode`",
            _ => "this is not Gelasia data, or its start is damaged or missing",
        };
        Failure::Data(format!("{name}: {cause}"))
    }
}

fn search(input: &mut Input<'_>, patient: bool) -> io::Result<Option<Format>> {
    let mut searched = 0;
    loop {
        match find_envelope(&input.peeked()[searched..]) {
            Ok(format) => return Ok(Some(format)),
            Err(count) => searched += count,
        }
        if !patient || searched >= SEARCH_LEN || !input.peek_more()? {
            return Ok(None);
        }
    }
}

/// Whether `start` is text that opens an object or an array, or has a byte-order mark.
fn is_json_like(start: &[u8]) -> bool {
    let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    // A long read may end inside a character.
    let is_utf8 = |bytes| str::from_utf8(bytes).err().is_none_or(|error| error.valid_up_to() > 1024);
    match start.trim_ascii_start() {
        [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => true,
        [b'{' | b'[', rest @ ..] => rest.iter().all(is_text) && is_utf8(rest),
        _ => false,
    }
}
