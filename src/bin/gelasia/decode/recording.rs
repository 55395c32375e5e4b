//! Decodes a recording: a file, a folder, or one that comes through a pipe.

use std::fs::File;
use std::io::{Read, Write};
use std::ops::{Bound, Range, RangeBounds};
use std::path::Path;
use std::time::Duration;

use gelasia::options::Described;
use gelasia::recording::{Entry, Messages, Recording};
use gelasia::{ErrorKind, Options};
use serde::de::IgnoredAny;

use super::parallel;
use crate::args::{Decode, Selection, Source};
use crate::failure::{Failure, Outcome, explain};
use crate::input::Input;
use crate::json::Lines;
use crate::output::Output;
use crate::progress::Progress;
use crate::text::{counted, file_name};

/// How long a recording that is followed is left alone once it has nothing new.
const FOLLOW_PAUSE: Duration = Duration::from_millis(20);

pub struct Job<'a> {
    pub args: &'a Decode,
    pub options: &'a Options<Described>,
    pub output: &'a Output,
    /// The first number that is wanted.
    pub start: Option<u64>,
    pub follows: bool,
}

impl Job<'_> {
    pub fn read_file(&self, path: &Path, wants_bar: bool) -> Result<Outcome, Failure> {
        let Self { args, options, mut output, .. } = *self;
        let mut recording = open(path, options)?;
        let Range { start: first, end } = recording.numbers();
        let mut tally = self.tally(file_name(path), Progress::of_messages(end - first, wants_bar))?;
        let numbers = (self.start.map_or(Bound::Unbounded, Bound::Included), Bound::Unbounded);
        let mut messages = select::<()>(&mut recording, numbers, &args.selection);
        let threads = args
            .threads
            .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), |count| count.get().into());
        if threads > 1 && !self.follows {
            let readers = (0..threads).map(|_| open(path, options)).collect::<Result<_, _>>()?;
            parallel::run(messages.segments(), readers, &args.selection, output, &mut tally, first)?;
            return tally.finish();
        } else if self.follows {
            messages = messages.following();
        }
        let mut lines = Lines::new(output).with_entries(args.selection.entries);
        while !messages.has_ended() {
            while let Some(item) = messages.next_seed(&mut lines) {
                tally.take(end_line(&mut lines, item)?)?;
                if tally.delivered % 1024 == 0 {
                    tally.progress.set(messages.next_number().saturating_sub(first));
                }
            }
            if !messages.has_ended() {
                output.flush()?;
                std::thread::sleep(FOLLOW_PAUSE);
            }
        }
        tally.finish()
    }

    pub fn read_pipe(&self, mut input: Input<'_>) -> Result<Outcome, Failure> {
        let selection = &self.args.selection;
        if self.start.is_some() {
            return Err(needs_a_name(input.name()));
        }
        let mut tally = self.tally(input.name().into(), Progress::of_messages(0, false))?;
        let mut decoder = selection.topics.iter().fold(self.options.recording_decoder(), |all, name| all.topic(name));
        if let Some(times) = selection.times() {
            decoder = decoder.between(times);
        }
        let (mut lines, mut chunk) = (Lines::new(self.output).with_entries(selection.entries), vec![0; 64 << 10]);
        loop {
            let count = input.read(&mut chunk)?;
            let has_ended = count == 0 && !input.follows();
            if has_ended {
                decoder.end()
            } else {
                decoder.feed(&chunk[..count])
            }
            while let Some(item) = decoder.next_seed(&mut lines) {
                tally.take(end_line(&mut lines, item)?)?;
            }
            if has_ended {
                return tally.finish();
            } else if count == 0 {
                input.await_growth()?;
            }
        }
    }

    fn tally(&self, name: String, progress: Progress) -> Result<Tally, Failure> {
        if self.args.from.is_some() {
            return Err(Failure::Usage(format!(
                "{name} is a recording: use --start, --last or --since, and not --from"
            )));
        }
        Ok(Tally { name, progress, recovers: self.args.recover, delivered: 0, losses: 0 })
    }
}

pub fn open(path: &Path, options: &Options<Described>) -> Result<Recording, Failure> {
    options.recording(path).map_err(|error| Failure::with_file("read", &file_name(path), error))
}

pub fn select<'r, T>(
    recording: &'r mut Recording,
    numbers: impl RangeBounds<u64>,
    selection: &Selection,
) -> Messages<'r, File, T> {
    let messages = selection.topics.iter().fold(recording.messages(numbers), |all, name| all.topic(name));
    match selection.times() {
        Some(times) => messages.between(times),
        None => messages,
    }
}

/// Completes the line of a message, or drops it and gives the error.
pub fn end_line<W: Write>(
    lines: &mut Lines<W>,
    item: gelasia::Result<Entry<()>>,
) -> std::io::Result<gelasia::Result<u64>> {
    match &item {
        Ok(entry) => lines.end_entry(entry.number, entry.time)?,
        Err(_) => lines.end_line(false)?,
    }
    Ok(item.map(|_| 1))
}

/// Counts what was delivered, and decides what a fault does.
pub struct Tally {
    name: String,
    pub progress: Progress,
    recovers: bool,
    delivered: u64,
    losses: u64,
}

impl Tally {
    pub fn take(&mut self, delivered: gelasia::Result<u64>) -> Result<(), Failure> {
        match delivered {
            Ok(count) => self.delivered += count,
            Err(error) if error.kind() == ErrorKind::Damaged && !self.recovers => {
                return Err(Failure::Data(format!("{}: {}; --recover carries on", self.name, explain(&error))));
            }
            Err(error) if error.kind() == ErrorKind::Io || !self.recovers => {
                return Err(Failure::with_file("read", &self.name, error));
            }
            Err(error) => {
                self.losses += 1;
                self.progress.warn(&format!("{}: {}", self.name, explain(&error)));
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Outcome, Failure> {
        match (self.delivered, self.losses) {
            (_, 0) => Ok(Outcome::Clean),
            (0, _) => Err(Failure::Data(format!("{}: no message could be recovered", self.name))),
            (delivered, _) => {
                self.progress.warn(&format!("{}: recovered {}", self.name, counted(delivered, "message")));
                Ok(Outcome::Damaged)
            }
        }
    }
}

fn needs_a_name(name: &str) -> Failure {
    Failure::Usage(format!("--last and --start need the name of a recording, and not {name}"))
}

/// Where to start in each source, so that the last `count` wanted messages of them all are read.
pub fn starts_of_last(
    mut count: u64,
    sources: &[Source],
    options: &Options<Described>,
    selection: &Selection,
) -> Result<Vec<Option<u64>>, Failure> {
    let mut starts = vec![None; sources.len()];
    for (source, start) in sources.iter().zip(&mut starts).rev() {
        let path = source.path().ok_or_else(|| needs_a_name("standard input"))?;
        if path.exists() && !path.is_file() && !path.is_dir() {
            return Err(needs_a_name(&file_name(path)));
        }
        *start = Some(go_back(&mut open(path, options)?, &mut count, selection));
    }
    Ok(starts)
}

/// The number from which `left` wanted messages follow, or the first. Takes those that it finds off `left`.
fn go_back(recording: &mut Recording, left: &mut u64, selection: &Selection) -> u64 {
    let Range { start: first, end: mut start } = recording.numbers();
    let mut stride = *left;
    while *left > 0 && start > first {
        let numbers = start.saturating_sub(stride).max(first)..start;
        let found = match selection.times().is_some() || !selection.topics.is_empty() {
            true => select::<IgnoredAny>(recording, numbers.clone(), selection).flatten().count() as u64,
            false => numbers.end - numbers.start,
        };
        start = numbers.start;
        if found > *left {
            let mut wanted = select::<IgnoredAny>(recording, numbers, selection).flatten();
            start = wanted.nth((found - *left) as usize).map_or(start, |entry| entry.number);
        }
        (*left, stride) = (left.saturating_sub(found), stride.saturating_mul(4).max(4096));
    }
    start
}
