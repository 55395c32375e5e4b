//! Recordings: what they give back, how little they read for it, and what faults cost.

#[path = "../support/mod.rs"]
mod support;

mod damage;
mod disk;
mod faults;
mod files;
mod following;
mod golden;
mod reading;
mod specification;

use std::io::{Cursor, Read, Seek};
use std::ops::Range;

use gelasia::recording::{Entry, Recorder, Recording};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq)]
enum Event {
    Trade { id: u64, noise: u32, venue: String },
    Quote(u64, f64),
    Note(String),
    Halt,
}

fn noise(number: u64) -> u64 {
    let mixed = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 16
}

/// The message that the tests record under this number.
fn event(number: u64) -> Event {
    let noise = noise(number);
    match noise % 16 {
        0 => Event::Halt,
        1 => Event::Note(format!("order {number} took {} ms", noise % 977)),
        2..6 => Event::Quote(number, (noise % 10_000) as f64 / 100.0),
        _ => Event::Trade { id: number, noise: noise as u32, venue: ["north", "south"][noise as usize % 2].into() },
    }
}

fn time(number: u64) -> i64 {
    1_790_000_000_000_000_000 + number as i64 * 1_000_000
}

fn entry(number: u64) -> Entry<Event> {
    Entry { number, time: Some(time(number)), value: event(number) }
}

fn record<W: std::io::Write>(recorder: &mut Recorder<W>, numbers: Range<u64>) {
    numbers.for_each(|number| recorder.write_at(time(number), &event(number)).unwrap());
}

/// A closed file of small segments and smaller blocks.
fn small_file(count: u64, segment_size: u64) -> Vec<u8> {
    let mut recorder = Recorder::new(Vec::new()).with_mark(7).with_segment_size(segment_size).with_block_size(60);
    record(&mut recorder, 0..count);
    recorder.into_inner().unwrap()
}

fn open(bytes: &[u8]) -> Recording<Cursor<&[u8]>> {
    Recording::new(Cursor::new(bytes)).unwrap()
}

/// The numbers of entries that must all be right.
fn numbers(entries: impl Iterator<Item = gelasia::Result<Entry<Event>>>) -> Vec<u64> {
    entries.map(Result::unwrap).inspect(|read| assert_eq!(*read, entry(read.number))).map(|read| read.number).collect()
}

/// Reads everything, and checks that each number is delivered with its value or reported lost, once and in order.
fn losses<R: Read + Seek>(recording: &mut Recording<R>) -> Vec<Range<u64>> {
    let (mut next, len, mut losses) = (recording.numbers().start, recording.len(), Vec::new());
    for item in recording.messages::<Event>(..) {
        match item {
            Ok(read) => {
                assert_eq!(read, entry(next));
                next += 1;
            }
            Err(error) => {
                let lost = error.lost_messages().unwrap_or_else(|| panic!("{error}"));
                assert_eq!(lost.start, next, "{error}");
                next = if lost.end == u64::MAX { next } else { lost.end };
                losses.push(lost);
            }
        }
    }
    assert_eq!(next, len);
    losses
}
