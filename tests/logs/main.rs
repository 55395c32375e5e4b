//! A log that is shared: with other writers, with followers, and with whatever rotates it.

mod followers;
#[cfg(unix)]
mod processes;
#[cfg(unix)]
mod writers;

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use gelasia::io::{Reader, Writer};
use tempfile::TempDir;

fn new_log() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("log");
    (folder, path)
}

fn open(path: &Path) -> Writer<File> {
    Writer::open_described_log(path).unwrap().0
}

fn record(number: u32) -> String {
    format!("record {number}")
}

fn records(numbers: Range<u32>) -> Vec<String> {
    numbers.map(record).collect()
}

fn write(log: &mut Writer<File>, numbers: Range<u32>) {
    numbers.for_each(|number| log.write(&record(number)).unwrap());
}

fn add_bytes(path: &Path, bytes: &[u8]) {
    File::options().append(true).open(path).unwrap().write_all(bytes).unwrap();
}

fn reader(path: &Path) -> Reader<File, String> {
    Reader::described(File::open(path).unwrap()).checked()
}

/// All records of a log that must have no damage.
#[track_caller]
fn read(path: &Path) -> Vec<String> {
    reader(path).collect::<Result<_, _>>().unwrap()
}

/// The start of a long message, as a crash leaves it.
fn torn() -> Vec<u8> {
    let mut writer = Writer::described(Vec::new()).checked();
    writer.write(&"long".repeat(500)).unwrap();
    writer.into_inner()[..100].to_vec()
}
