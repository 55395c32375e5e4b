//! Stored dictionaries, as `--dictionary` names them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gelasia::described::Dictionary;
use gelasia::options::Described;
use gelasia::{ErrorKind, Limits, Options};

use crate::failure::{Failure, while_doing};
use crate::input::Input;
use crate::output::Output;
use crate::text::file_name;

/// Well over any dictionary, so that the wrong file is not read whole.
const MOST_READ: usize = 1 << 20;
/// Fewer bytes do not show that they start a dictionary.
const MARK_LEN: usize = 4;

pub fn load(path: &Path, output: &Output) -> Result<Dictionary, Failure> {
    let name = file_name(path);
    if output.replaces(path) {
        return Err(Failure::Usage(format!("{name} is both the dictionary and the output")));
    }
    let mut stored = Vec::new();
    let read = File::open(path)
        .inspect(|file| output.derives_from(file))
        .and_then(|file| file.take(MOST_READ as u64).read_to_end(&mut stored));
    read.map_err(|error| while_doing("read the dictionary", &name, &error))?;
    Dictionary::from_bytes(&stored).map_err(|error| match error.kind() {
        ErrorKind::WrongFormat => Failure::Data(format!("{name}: {error}; `gelasia learn` makes one")),
        _ if stored.len() == MOST_READ => Failure::Data(format!("{name}: this is too large to be a dictionary")),
        _ => Failure::of(&name, error),
    })
}

pub fn load_all(paths: &[PathBuf], output: &Output) -> Result<Vec<Dictionary>, Failure> {
    let mut loaded: Vec<Dictionary> = Vec::new();
    for path in paths {
        let new = load(path, output)?;
        let clash = loaded.iter().position(|old| old.id() == new.id() && old.to_bytes() != new.to_bytes());
        if let Some(index) = clash {
            let (first, second, id) = (file_name(&paths[index]), file_name(path), new.id());
            return Err(Failure::Usage(format!("{first} and {second} differ, but both have the id {id}; give one")));
        }
        loaded.push(new);
    }
    Ok(loaded)
}

/// The dictionary that `input` holds, if it is one. It waits for more bytes only while they look like one.
pub fn peek(input: &mut Input<'_>) -> Result<Option<Dictionary>, Failure> {
    loop {
        match Dictionary::from_bytes(input.peeked()) {
            Err(error) if error.kind() == ErrorKind::Truncated && input.peek_more()? => {}
            Err(error) if error.kind() != ErrorKind::WrongFormat && input.peeked().len() > MARK_LEN => {
                return Err(Failure::of(input.name(), error));
            }
            result => return Ok(result.ok()),
        }
    }
}

/// The settings for reading a recording.
pub fn options(dictionaries: &[Dictionary], limits: Limits) -> Options<Described> {
    dictionaries.iter().fold(Options::compressed().with_limits(limits), Options::with_receive_dictionary)
}
