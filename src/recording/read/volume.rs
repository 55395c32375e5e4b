//! One file of a recording: what its two ends say, and the search for heads between them.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

use super::selection::Selection;
use super::unpacker::{ReadSettings, Unpacker, not_a_recording};
use crate::described::Root;
use crate::error::Result;
use crate::frame::RECORDING_MAGIC;
use crate::recording::format::head::{self, Found, Mark};
use crate::recording::format::scanner::{Event, Scanner, Tail};
use crate::recording::format::summary::{Summary, Times};
use crate::recording::format::topic::{TopicSeed, Topics};

/// How much is read at once.
pub const CHUNK: u64 = 64 << 10;

/// How far into a file that does not start like a recording its first head is looked for.
const SEARCH_LEN: u64 = 4 << 20;

/// It keeps the code that reads files from being compiled for each kind of source.
pub trait Source {
    /// Appends the bytes in `range`, or as many as there are, and says how many.
    fn append(&mut self, range: Range<u64>, buffer: &mut Vec<u8>) -> io::Result<usize>;

    fn size(&mut self) -> io::Result<u64>;
}

impl<R: Read + Seek> Source for R {
    fn append(&mut self, range: Range<u64>, buffer: &mut Vec<u8>) -> io::Result<usize> {
        let len = range.end.saturating_sub(range.start);
        self.seek(SeekFrom::Start(range.start))?;
        buffer.reserve(len as usize);
        self.take(len).read_to_end(buffer)
    }

    fn size(&mut self) -> io::Result<u64> {
        self.seek(SeekFrom::End(0))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Volume {
    pub size: u64,
    /// The number of its first message.
    pub first: u64,
    /// Its last sound head. There is none in a file that is empty, or was cut within its first bytes.
    pub last: Option<Found>,
    /// Whether its first sound head is where it was written, and its last cannot be a copy of an earlier one.
    pub is_in_place: bool,
    pub tail: Tail,
}

impl Volume {
    pub fn empty(first: u64) -> Self {
        Self { first, is_in_place: true, tail: Tail { next_number: first, ..Tail::default() }, ..Self::default() }
    }

    /// One that has no sound head, and is not empty.
    pub fn ruined(first: u64) -> Self {
        Self { tail: Tail { next_number: first, is_damaged: true, ..Tail::default() }, ..Self::empty(first) }
    }

    /// `first` is the number that it starts with, unless it says otherwise.
    pub fn survey(source: &mut dyn Source, first: u64, longest_block: u64) -> Result<Self> {
        let size = source.size()?;
        let Some(opening) = first_head(source, size)? else { return Ok(Self { size, ..Self::empty(first) }) };
        let first = match opening.head.summaries.last() {
            _ if opening.position == 0 => opening.head.first,
            Some(widest) if widest.start == 0 => widest.first,
            _ => first.min(opening.head.first),
        };
        let (mark, is_in_place) = (opening.head.mark, opening.position == opening.head.offset);
        let mut last = head_before(source, opening.position..size, mark)?.unwrap_or(opening);
        let mut scanner = Scanner::new(Some(mark), longest_block, last.position);
        while let Some(event) = next_event(source, &mut scanner, size)? {
            if let Event::Head(found) = event {
                last = found;
            }
        }
        let mut tail = scanner.tail();
        let is_in_place = is_in_place && last.position <= last.head.offset && last.head.first >= first;
        tail.next_number = tail.next_number.max(last.head.first);
        Ok(Self { size, first: first.min(tail.next_number), last: Some(last), is_in_place, tail })
    }

    pub fn mark(&self) -> Option<Mark> {
        self.last.as_ref().map(|last| last.head.mark)
    }

    /// What the last segment holds, which no head says yet. Of messages that cannot be read, it says that they may
    /// hold anything.
    pub fn summarize_last(&self, source: &mut dyn Source, settings: &ReadSettings) -> Result<Summary> {
        let Some(last) = &self.last else { return Ok(Summary::empty(0, self.first)) };
        let mut summary = Summary::empty(last.position, last.head.first);
        let mut unpacker = Unpacker::new(settings.clone(), Selection::of(last.head.first..));
        unpacker.scanner.mark = self.mark();
        unpacker.jump(last.position);
        let topics = |root: Root<'_, '_>| Ok(root.read(TopicSeed(Topics::of)).ok().flatten().unwrap_or(Topics::NONE));
        let mut read = 0;
        while !unpacker.has_all {
            unpacker.has_all = fill(source, &mut unpacker.scanner, self.tail.offset)? == 0;
            while let Some(Ok(entry)) = unpacker.next_with(&mut Some(topics)) {
                summary.add(Times::of(entry.time), entry.value);
                read += 1;
            }
        }
        if last.head.first + read < self.tail.next_number {
            summary.add(Times::ALL, Topics::ALL);
        }
        Ok(summary)
    }
}

/// Gives `scanner` the next bytes before `end`, and says how many.
pub fn fill(source: &mut dyn Source, scanner: &mut Scanner, end: u64) -> io::Result<usize> {
    let start = scanner.wanted();
    source.append(start..end.min(start + CHUNK), scanner.room())
}

fn next_event(source: &mut dyn Source, scanner: &mut Scanner, end: u64) -> io::Result<Option<Event>> {
    loop {
        if let Some(event) = scanner.next_sound(false) {
            return Ok(Some(event));
        } else if fill(source, scanner, end)? == 0 {
            return Ok(scanner.next_sound(true));
        }
    }
}

/// `None` for a file that a crash left before its first head was whole.
fn first_head(source: &mut dyn Source, size: u64) -> Result<Option<Found>> {
    let mut start = Vec::new();
    source.append(0..size.min(head::LONGEST as u64), &mut start)?;
    if let Ok(found) = head::find(&start, 0, None, true) {
        return Ok(Some(found));
    }
    let looks_like_one = start.starts_with(&RECORDING_MAGIC) || start.iter().all(|&byte| byte == 0);
    let end = if looks_like_one { size } else { size.min(SEARCH_LEN) };
    let mut scanner = Scanner::new(None, 0, 0);
    match next_event(source, &mut scanner, end)? {
        Some(Event::Head(found)) => Ok(Some(found)),
        _ if end == size && !scanner.tail().is_damaged => Ok(None),
        _ => Err(not_a_recording(&start)),
    }
}

pub fn head_at(source: &mut dyn Source, position: u64, mark: Mark) -> io::Result<Option<Found>> {
    // Nearly all heads are short.
    let mut bytes = Vec::new();
    for len in [256, head::LONGEST as u64] {
        source.append(position + bytes.len() as u64..position + len, &mut bytes)?;
        if let Ok(found) = head::parse(&bytes, position, Some(mark)) {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// The last head that starts in `range`.
pub fn head_before(source: &mut dyn Source, range: Range<u64>, mark: Mark) -> io::Result<Option<Found>> {
    let (mut end, mut step, mut bytes) = (range.end, head::LONGEST as u64, Vec::new());
    while end > range.start {
        let start = end.saturating_sub(step).max(range.start);
        bytes.clear();
        source.append(start..end + head::LONGEST as u64, &mut bytes)?;
        let starts = (0..bytes.len().min((end - start) as usize)).rev().filter(|&at| bytes[at] == RECORDING_MAGIC[0]);
        if let Some(found) = { starts }.find_map(|at| head::parse(&bytes[at..], start + at as u64, Some(mark)).ok()) {
            return Ok(Some(found));
        }
        (end, step) = (start, CHUNK);
    }
    Ok(None)
}
