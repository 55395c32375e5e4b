//! `gelasia learn`.

use std::cell::Cell;
use std::io::Write;

use gelasia::described::Dictionary;
use serde::{Serialize, Serializer};

use crate::args::Source;
use crate::encode::open_json;
use crate::failure::{Failure, warn};
use crate::json::{Parser, Tape};
use crate::output::Output;
use crate::text::counted;

/// The learner bounds its samples by their encoded size, and a tape of nulls is far larger than that.
const MOST_HELD_BYTES: usize = 128 << 20;

pub fn run(args: &Source, mut output: &Output) -> Result<(), Failure> {
    let held_bytes = Cell::new(0);
    let mut samples = Samples { parser: open_json(args, output)?, held_bytes: &held_bytes, count: 0, failure: None };
    let learned = Dictionary::learn(&mut samples);
    let count = samples.finish()?;
    let dictionary = learned.map_err(|error| Failure::of("cannot learn a dictionary", error))?;
    let stored = dictionary.to_bytes();
    output.write_all(&stored)?;
    output.flush()?;
    let (id, size, values) = (dictionary.id(), counted(stored.len() as u64, "byte"), counted(count, "value"));
    warn(&format!("learned dictionary {id}, of {size}, from {values}"));
    Ok(())
}

/// The values of the input, up to its first fault.
struct Samples<'a> {
    parser: Parser<'a>,
    /// Of the samples that the learner has not dropped.
    held_bytes: &'a Cell<usize>,
    count: u64,
    failure: Option<Failure>,
}

impl Samples<'_> {
    /// Closes the input, with its progress bar, and gives the number of its values.
    fn finish(self) -> Result<u64, Failure> {
        self.failure.map_or(Ok(self.count), Err)
    }
}

impl<'a> Iterator for Samples<'a> {
    type Item = Sample<'a>;

    fn next(&mut self) -> Option<Sample<'a>> {
        loop {
            let tape = self.parser.next_value().map_err(|failure| self.failure = Some(failure)).ok()??;
            self.count += 1;
            let held = self.held_bytes.get();
            if held < MOST_HELD_BYTES {
                self.held_bytes.set(held + tape.size());
                return Some(Sample { tape: tape.clone(), held_bytes: self.held_bytes });
            }
        }
    }
}

struct Sample<'a> {
    tape: Tape,
    held_bytes: &'a Cell<usize>,
}

impl Serialize for Sample<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.tape.serialize(serializer)
    }
}

impl Drop for Sample<'_> {
    fn drop(&mut self) {
        self.held_bytes.set(self.held_bytes.get() - self.tape.size());
    }
}
