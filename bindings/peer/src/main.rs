//! Rust's side of the tests across languages.
//!
//!     peer write FOLDER    writes the samples in every mode
//!     peer check FOLDER    reads another language's files into Rust's types, and compares them with the samples
//!     peer spell FILE      prints each message of a golden file in a form that needs no binding

mod sample;
mod spelling;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use gelasia::Options;
use gelasia::described::Dictionary;
use gelasia::options::Described;
use gelasia::recording::{Recorder, Recording};

use crate::sample::{Sample, samples, time_of};
use crate::spelling::Spelling;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn modes(dictionary: &Dictionary) -> [(&'static str, Options<Described>); 5] {
    [
        ("plain", Options::described()),
        ("version-2", Options::compressed().with_version_2()),
        ("compressed", Options::compressed()),
        ("checked", Options::compressed().checked()),
        ("from-dictionary", Options::compressed().with_dictionary(dictionary)),
    ]
}

fn write(folder: &Path) -> Result {
    let dictionary = Dictionary::learn(samples())?;
    fs::write(folder.join("dictionary"), dictionary.to_bytes())?;
    fs::write(folder.join("alone"), Options::compressed().to_vec(&samples()[0])?)?;
    for (name, options) in modes(&dictionary) {
        let mut writer = options.writer(File::create(folder.join(name))?);
        samples().iter().try_for_each(|sample| writer.write(sample))?;
    }
    let mut recorder = Recorder::open(folder.join("recording"))?;
    samples().iter().try_for_each(|sample| recorder.write_at(time_of(sample.number), sample))?;
    Ok(recorder.close()?)
}

fn check(folder: &Path) -> Result {
    // As text, NaN equals itself and -0.0 differs from 0.0.
    let compare = |name: &str, read: &[Sample], expected: &[Sample]| {
        assert_eq!(read.len(), expected.len(), "{name}");
        read.iter()
            .zip(expected)
            .for_each(|(one, other)| assert_eq!(format!("{one:?}"), format!("{other:?}"), "{name}"));
    };
    compare("alone", &[Options::described().from_slice(&fs::read(folder.join("alone"))?)?], &samples()[..1]);
    for (name, options) in modes(&Dictionary::from_bytes(&fs::read(folder.join("dictionary"))?)?) {
        let read: gelasia::Result<Vec<_>> = options.reader(File::open(folder.join(name))?).collect();
        compare(name, &read?, &samples());
    }
    let mut recorded = Vec::new();
    for entry in Recording::open(folder.join("recording"))?.messages(..) {
        let entry = entry?;
        assert_eq!(entry.time, Some(time_of(entry.number)));
        recorded.push(entry.value);
    }
    compare("recording", &recorded, &samples());
    Ok(())
}

fn spell(file: &Path) -> Result {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let mut options = Options::described();
    if name.contains("checked") {
        options = options.checked();
    }
    if name.contains("dictionary") {
        options =
            options.with_dictionary(&Dictionary::from_bytes(&fs::read(file.with_file_name("dictionary-v2.bin"))?)?);
    }
    let mut output = BufWriter::new(std::io::stdout());
    for message in options.reader::<_, Spelling>(File::open(file)?) {
        writeln!(output, "{}", message?.0)?;
    }
    Ok(output.flush()?)
}

fn main() -> Result {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [command, path] if command == "write" => write(path.as_ref()),
        [command, path] if command == "check" => check(path.as_ref()),
        [command, path] if command == "spell" => spell(path.as_ref()),
        _ => Err("usage: peer write|check FOLDER, or peer spell FILE".into()),
    }
}
