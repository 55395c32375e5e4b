//! Turns messages into the bytes of a recording.

use alloc::vec::Vec;
use core::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use serde::Serialize;

use super::index::Index;
use crate::described::{self, BlockWriter, Dictionary, Version};
use crate::error::{Result, error};
use crate::limits::Limits;
use crate::recording::ReadSettings;
use crate::recording::format::block;
use crate::recording::format::head::{Head, LAST_NUMBER, Mark};
use crate::recording::format::summary::{Summary, Times};
use crate::recording::format::topic::{Noting, Topics};

/// Messages that cost next to no bytes still cost time, so these end a segment too. They bound the work of a search.
const MOST_MESSAGES: u64 = 1 << 17;
const MOST_STEPS: u64 = 1 << 24;

#[derive(Clone, Default)]
pub(crate) struct WriteSettings {
    pub(crate) limits: Limits,
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) spells_all_strings: bool,
    pub(crate) restart_interval: Option<u32>,
    /// For the last segment of a file that was not closed.
    pub(crate) reading: ReadSettings,
}

/// Where a file stands.
pub struct Position {
    pub mark: Mark,
    pub len: u64,
    pub next_number: u64,
    pub index: Index,
    /// The last segment, unless the file is empty.
    pub segment: Option<Summary>,
}

impl Position {
    pub fn at_start(first: u64) -> Self {
        // A forked process would repeat the random state of its parent. Other systems have no such ids.
        let process = if cfg!(any(unix, windows)) { std::process::id() } else { 0 };
        let mark = RandomState::new().hash_one(process).to_le_bytes();
        Self { mark, len: 0, next_number: first, index: Index::default(), segment: None }
    }

    /// Ends the last segment with the head of a new one, which starts at `next_number`. Gives the head's checksum.
    pub fn put_head(&mut self, has_times: bool, dictionary: Option<u32>, output: &mut Vec<u8>) -> u32 {
        let (before, first) = (output.len(), self.next_number);
        let ended = self.segment.replace(Summary::empty(self.len, first));
        let summaries = ended.map_or_else(Vec::new, |segment| self.index.add(segment));
        let checksum = Head { mark: self.mark, offset: self.len, first, has_times, dictionary, summaries }.put(output);
        self.len += (output.len() - before) as u64;
        checksum
    }
}

pub struct Encoder {
    pub settings: WriteSettings,
    pub block_size: usize,
    pub segment_size: u64,
    /// Bytes that are ready to be written.
    pub output: Vec<u8>,
    /// With all of `output`, and with the messages of `block` but not their bytes.
    pub position: Position,
    messages: described::Encoder,
    block: BlockWriter,
    in_block: u64,
    /// Of the last head or block.
    checksum: u32,
    /// Once a message has had a time, all segments have room for them.
    has_times: bool,
    steps: u64,
}

impl Encoder {
    pub fn new(settings: WriteSettings, position: Position) -> Self {
        let mut messages = described::Encoder::default();
        messages.set_version(Version::Three);
        settings.dictionary.iter().for_each(|dictionary| messages.use_dictionary(dictionary));
        if settings.spells_all_strings {
            messages.spell_all_strings();
        }
        let (output, block, in_block, checksum, has_times, steps) = Default::default();
        let (block_size, segment_size) = (64 << 10, 256 << 10);
        Self {
            settings,
            block_size,
            segment_size,
            output,
            position,
            messages,
            block,
            in_block,
            checksum,
            has_times,
            steps,
        }
    }

    /// The size of the file if it were flushed now, but for a few bytes.
    #[inline]
    pub fn file_size(&self) -> u64 {
        self.position.len + self.block.len() as u64
    }

    pub fn has_unwritten(&self) -> bool {
        self.in_block > 0 || !self.output.is_empty()
    }

    /// Ends the block, or the segment, if a message with this `time` cannot join it.
    #[inline]
    pub fn make_room(&mut self, time: Option<i64>) {
        let count = self.messages.messages_since_restart();
        let most = self.settings.restart_interval.map_or(MOST_MESSAGES, u64::from);
        let size = self.file_size() - self.position.segment.map_or(0, |segment| segment.start);
        if !(1..most).contains(&count)
            || size >= self.segment_size
            || self.steps >= MOST_STEPS
            || (time.is_some() && !self.has_times)
        {
            self.end_segment();
            self.has_times |= time.is_some();
        } else if self.block.len() >= self.block_size || self.block.is_padded() {
            self.end_block();
        }
    }

    /// To be called after [`make_room`](Self::make_room).
    #[inline]
    pub fn push<T: ?Sized + Serialize>(&mut self, time: Option<i64>, value: &T) -> Result<()> {
        if self.position.next_number >= LAST_NUMBER {
            return Err(error!(TooLarge, "the recording has used up its numbers"));
        }
        let (is_fresh, topics) = (self.messages.messages_since_restart() == 0, Cell::new(Topics::ALL));
        let (column, value) = (self.has_times.then_some(time), Noting(value, &topics));
        self.steps += self.block.push(&mut self.messages, column, &value, self.settings.limits)?;
        if is_fresh {
            self.start_segment();
        }
        self.position.segment.iter_mut().for_each(|segment| segment.add(Times::of(time), topics.get()));
        self.position.next_number += 1;
        self.in_block += 1;
        Ok(())
    }

    fn start_segment(&mut self) {
        self.start_file();
        let dictionary = self.settings.dictionary.as_ref().map(Dictionary::checksum);
        self.checksum = self.position.put_head(self.has_times, dictionary, &mut self.output);
    }

    /// A file starts with an empty segment, so that even a short one has its mark twice.
    fn start_file(&mut self) {
        if self.position.segment.is_none() {
            self.position.put_head(false, None, &mut self.output);
        }
    }

    pub fn end_block(&mut self) {
        if self.in_block > 0 {
            let (before, count) = (self.output.len(), core::mem::take(&mut self.in_block));
            let len = self.block.len();
            self.checksum = block::put(&mut self.output, count, len, self.checksum, |output| self.block.finish(output));
            self.position.len += (self.output.len() - before) as u64;
        }
    }

    /// Makes the next message independent of all before it.
    pub fn end_segment(&mut self) {
        self.end_block();
        self.messages.restart();
        self.steps = 0;
    }

    /// Ends the file with an empty segment, whose head counts and summarizes the last messages. More may follow.
    pub fn close(&mut self) {
        self.end_segment();
        if self.position.segment.is_none_or(|segment| segment.first < self.position.next_number) {
            self.position.put_head(false, None, &mut self.output);
        }
    }
}
