//! `gelasia record`.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use gelasia::Options;
use gelasia::recording::{Recorder, Rotation};

use crate::access::Access;
use crate::args::Record;
use crate::dictionaries;
use crate::encode::{for_each_value, open_json, refuse_terminal};
use crate::failure::{Failure, Outcome, warn, while_doing};
use crate::json::{Parser, Tape};
use crate::output::Output;
use crate::text::{counted, file_name, quoted};
use crate::time;

/// How long a message of a live input waits for others to share its block.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

pub fn run(args: &Record, destination: Option<&Path>) -> Result<Outcome, Failure> {
    let path = destination.ok_or_else(|| Failure::Usage("name the recording with -o FILE, or -o FOLDER/".into()))?;
    let output = Output::nowhere();
    let mut options = Options::compressed().with_limits(args.source.limits());
    if let Some(path) = &args.dictionary {
        options = options.with_dictionary(&dictionaries::load(path, &output)?);
    }
    if path == Path::new("-") {
        refuse_terminal(io::stdout().is_terminal())?;
        let parser = open_json(&args.source, &output)?;
        return record(args, parser, options.recorder_to(io::stdout()), "standard output");
    }
    // A file is judged before anything is made. A pipe may be silent for long, and the lock must not wait for it.
    let is_live = !args.source.path().is_some_and(|path| path.is_file() || path.is_dir() || !path.exists());
    let parser = (!is_live).then(|| open_json(&args.source, &output)).transpose()?;
    let (name, rotation) = (file_name(path), rotation(args, path));
    create(args, path, rotation.is_some()).map_err(|error| while_doing("write", &name, &error))?;
    let recorder = match rotation {
        Some(rotation) => options.folder_recorder(path, rotation),
        None => options.recorder(path),
    };
    let recorder = recorder.map_err(|error| Failure::with_file("write", &name, error))?;
    if let repair = recorder.repair()
        && !repair.removed.is_empty()
    {
        let (len, state) =
            (repair.removed.end - repair.removed.start, if repair.was_damaged { "damaged" } else { "unfinished" });
        warn(&format!(
            "{name}: cut off its {state} end, of {}; going on with message {}",
            counted(len, "byte"),
            recorder.next_number()
        ));
    }
    record(args, parser.map_or_else(|| open_json(&args.source, &output), Ok)?, recorder, &name)
}

/// `None` for a single file.
fn rotation(args: &Record, path: &Path) -> Option<Rotation> {
    let mut rotation = args.rotate_size.into_iter().fold(Rotation::new(), |all, size| all.with_file_size(size as u64));
    rotation = args.rotate_age.into_iter().fold(rotation, Rotation::with_file_age);
    rotation = args.keep_size.into_iter().fold(rotation, |all, size| all.with_kept_size(size as u64));
    rotation = args.keep_age.into_iter().fold(rotation, Rotation::with_kept_age);
    let has_limits = args.rotate_size.or(args.keep_size).is_some() || args.rotate_age.or(args.keep_age).is_some();
    (has_limits || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)).then_some(rotation)
}

/// Makes a recording that does not exist yet, no more readable than its inputs.
fn create(args: &Record, path: &Path, is_folder: bool) -> io::Result<()> {
    let access = Access::default();
    let inputs = [
        args.source.path(),
        args.dictionary.as_deref(),
        args.source.path().is_none().then_some(Path::new("/dev/stdin")),
    ];
    inputs
        .into_iter()
        .flatten()
        .filter(|path| path.is_file())
        .flat_map(File::open)
        .for_each(|file| access.limit_to(&file));
    match if is_folder { access.create_folder(path) } else { access.create(path, None).map(drop) } {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists && is_folder => {
            Err(io::Error::other("it is a file, and rotation needs a folder"))
        }
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        outcome => outcome,
    }
}

fn record<W: Write + Send + 'static>(
    args: &Record,
    parser: Parser<'_>,
    recorder: Recorder<W>,
    name: &str,
) -> Result<Outcome, Failure> {
    let mut recorder = recorder.with_flush_interval(parser.is_live().then_some(FLUSH_INTERVAL));
    let first = recorder.next_number();
    let outcome = for_each_value(parser, &args.json, |value, place| {
        let written = match time_of(value, args).map_err(|cause| Failure::Data(format!("{}: {cause}", place())))? {
            Some(nanos) => recorder.write_at(nanos, value),
            None => recorder.write(value),
        };
        written.map_err(|error| match error.kind() {
            gelasia::ErrorKind::Io => Failure::with_file("write", name, error),
            _ => Failure::of(&place(), error),
        })
    });
    let recorded = recorder.next_number() - first;
    recorder.close().map_err(|error| Failure::with_file("write", name, error))?;
    let with_count = |words: &dyn Display| format!("{words} ({} recorded before it)", counted(recorded, "message"));
    outcome.map_err(|failure| match failure {
        Failure::Data(words) if recorded > 0 => Failure::Data(with_count(&words)),
        Failure::Io(error) if recorded > 0 && error.kind() == io::ErrorKind::InvalidData => {
            Failure::Data(with_count(&error))
        }
        other => other,
    })
}

fn time_of(value: &Tape, args: &Record) -> Result<Option<i64>, String> {
    let Some(field) = &args.time else {
        // Finer digits would only say when the line was parsed, and cost bytes.
        let now =
            || SystemTime::UNIX_EPOCH.elapsed().ok().and_then(|since| (since.as_millis() * 1_000_000).try_into().ok());
        return Ok((!args.no_time).then(now).flatten());
    };
    let text = value.text_of(field).map_err(|fault| format!("the time field {} {fault}", quoted(field)))?;
    text.map(|text| time::parse(&text, args.time_unit, "give --time-unit")).transpose()
}
