//! Turns the bytes of a recording into entries, and into errors that name the messages which are lost.

use alloc::vec::Vec;
use core::ops::Range;

use super::selection::Selection;
use crate::described::{self, BlockCursor, Dictionary, Root};
use crate::error::{Error, Result, error};
use crate::frame::{RECORDING_MAGIC, name_foreign};
use crate::limits::{Limits, too_large};
use crate::recording::format::block::{self, Extent};
use crate::recording::format::head::{Found, VERSION};
use crate::recording::format::scanner::{Event, Scanner};
use crate::recording::format::summary::Times;
use crate::recording::format::topic::TopicSeed;

/// A message of a recording.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<T> {
    /// Its place in the recording, from 0. It stays the same whatever is lost or pruned before it.
    pub number: u64,
    /// In nanoseconds since 1970, if it was written with one.
    pub time: Option<i64>,
    /// The message itself.
    pub value: T,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadSettings {
    pub(crate) limits: Limits,
    pub(crate) dictionaries: Vec<Dictionary>,
}

impl ReadSettings {
    pub(super) fn longest_block(&self) -> u64 {
        (self.limits.max_message_size() as u64).saturating_add(2 * block::FULL as u64)
    }
}

pub struct Unpacker {
    pub(super) scanner: Scanner,
    pub(super) selection: Selection,
    /// It reads no message from this number on.
    pub(super) stop: u64,
    /// Whether the scanner has all the bytes that there are.
    pub(super) has_all: bool,
    /// Whether a repair may change the bytes while they are read, and where it last read them again for that reason.
    pub(super) rereads: bool,
    reread_from: Option<u64>,
    settings: ReadSettings,
    messages: described::Decoder,
    /// Reads each message first, for its topic.
    scout: described::Decoder,
    has_times: bool,
    block: Block,
    /// Why the rest of this segment cannot be read, and whether that has been said.
    fault: Option<Error>,
    is_broken: bool,
    /// What a block claims that is over the limit. It is taken for damage, unless the bytes turn out to be there.
    oversized: Option<Range<u64>>,
    /// The number after the last sound block, or that of a later head.
    reached: u64,
}

#[derive(Default)]
struct Block {
    body: Range<usize>,
    cursor: BlockCursor,
    end_number: u64,
    offset: u64,
}

impl Unpacker {
    pub(super) fn new(settings: ReadSettings, selection: Selection) -> Self {
        let mut messages = described::Decoder::default();
        settings.dictionaries.iter().for_each(|dictionary| messages.use_dictionary(dictionary));
        Self {
            scanner: Scanner::new(None, settings.longest_block(), 0),
            selection,
            stop: u64::MAX,
            has_all: false,
            rereads: false,
            reread_from: None,
            settings,
            scout: messages.clone(),
            messages,
            has_times: false,
            block: Block::default(),
            fault: None,
            is_broken: false,
            oversized: None,
            reached: 0,
        }
    }

    /// Takes `read` only for a message that is wanted.
    #[inline]
    pub(super) fn next_with<T>(
        &mut self,
        read: &mut Option<impl FnOnce(Root<'_, '_>) -> Result<T>>,
    ) -> Option<Result<Entry<T>>> {
        while !self.is_done() {
            if self.block.cursor.left == 0 {
                match self.next_block() {
                    Ok(true) => continue,
                    Ok(false) => break,
                    Err(loss) => return Some(Err(loss)),
                }
            }
            let number = self.block.end_number - self.block.cursor.left;
            let is_wanted =
                (self.selection.topics.is_empty() || self.has_topic()) && number >= self.selection.numbers.start;
            let (body, selection) = (&self.scanner.buffer()[self.block.body.clone()], &self.selection);
            let outcome =
                self.messages.read_in_block(body, &mut self.block.cursor, self.settings.limits, |time, root| {
                    let read = read.take_if(|_| is_wanted && selection.wants_times(Times::of(time)));
                    read.map(|read| read(root).map(|value| Entry { number, time, value })).transpose()
                });
            match outcome {
                Ok(entry) => {
                    self.selection.pass(number + 1);
                    if let Some(entry) = entry.transpose() {
                        return Some(entry.map_err(|error| error.in_recording(Some(number), self.block.offset)));
                    }
                }
                Err(fault) => {
                    self.break_off(fault);
                    if read.is_none() {
                        return self.loss_before(self.block.end_number).err().map(Err);
                    }
                }
            }
        }
        None
    }

    /// Whether it has dealt with all messages before `stop`.
    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.selection.numbers.start >= self.stop
    }

    #[inline(never)]
    fn has_topic(&mut self) -> bool {
        let (body, mut cursor) = (&self.scanner.buffer()[self.block.body.clone()], self.block.cursor);
        let seed = TopicSeed(|name: &str| self.selection.topics.iter().any(|topic| topic == name));
        let outcome = self.scout.read_in_block(body, &mut cursor, self.settings.limits, |_, root| root.read(seed));
        matches!(outcome, Ok(Ok(Some(true))))
    }

    /// Moves on to a block that can be read, and says whether there is one yet.
    #[inline(never)]
    fn next_block(&mut self) -> Result<bool> {
        while !self.is_done() {
            let offset = self.scanner.sound_end();
            if self.rereads && self.reread_from != Some(offset) && self.scanner.ends_damage(self.has_all) {
                // The damage may be a torn block that was read before its repair, and the head one written after.
                (self.reread_from, self.has_all) = (Some(offset), false);
                self.scanner.rewind();
                return Ok(false);
            }
            let was_damaged = self.scanner.damage().is_some();
            match self.scanner.next(self.has_all) {
                None if !was_damaged && self.scanner.damage().is_some() => self.note_damage(),
                None => return Ok(false),
                Some(Event::Head(found)) => self.enter(&found)?,
                Some(Event::Block(numbers, _)) if self.is_broken => self.reached = numbers.end,
                Some(Event::Block(numbers, body)) => {
                    let cursor = BlockCursor::new(numbers.end - numbers.start, self.has_times);
                    self.block = Block { body, cursor, end_number: numbers.end, offset };
                    (self.reached, self.fault) = (numbers.end, None);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// It is reported when it is known what it has cost.
    #[cold]
    fn note_damage(&mut self) {
        let offset = self.scanner.sound_end();
        let len = Extent::parse(self.scanner.unused()).map_or(0, |extent| extent.len);
        self.oversized =
            (len > self.scanner.longest_block && self.scanner.is_in_segment()).then_some(offset..offset + len);
        self.fault.get_or_insert_with(|| damaged().in_recording(None, offset));
    }

    fn enter(&mut self, found: &Found) -> Result<()> {
        let Found { head, position, .. } = found;
        if self.scanner.joins_files && head.offset == 0 && head.first < self.selection.numbers.start {
            self.selection.numbers.start = head.first;
        }
        if self.fault.is_none() {
            self.selection.start_at(head.first);
        }
        let loss = self.loss_before(head.first);
        (self.has_times, self.reached, self.fault, self.is_broken) = (head.has_times, head.first, None, false);
        self.oversized = None;
        self.messages.expect_fresh();
        self.scout.expect_fresh();
        if let Some(needed) = head.dictionary {
            let (id, held) = (needed as u16, self.settings.dictionaries.iter().map(Dictionary::checksum));
            let mut namesakes = held.filter(|&checksum| checksum as u16 == id).peekable();
            if namesakes.peek().is_some() && namesakes.all(|checksum| checksum != needed) {
                self.block.offset = *position;
                let error = error!(WrongFormat, "they need dictionary {id}, and the reader has another with that id");
                self.break_off(error.for_want_of(id));
            }
        }
        loss
    }

    #[cold]
    fn break_off(&mut self, fault: Error) {
        (self.fault, self.is_broken) = (Some(fault.in_recording(None, self.block.offset)), true);
        self.block.cursor.left = 0;
    }

    /// Fails if messages before `number` are still wanted, which can no longer come.
    #[cold]
    pub(super) fn loss_before(&mut self, number: u64) -> Result<()> {
        let lost = self.selection.numbers.start..number.min(self.stop);
        if lost.is_empty() {
            return Ok(());
        }
        self.selection.pass(lost.end);
        if let Some(block) = self.oversized.take().filter(|block| block.end <= self.scanner.wanted()) {
            let error = too_large("about ", block.end - block.start, self.settings.limits.max_message_size());
            self.fault = Some(error.in_recording(None, block.start));
        }
        let cause = self.fault.take().unwrap_or_else(|| match self.is_broken {
            true => error!(OutOfStep, "they build on a message that could not be read"),
            false => error!(Damaged, "they are missing from the recording"),
        });
        Err(cause.losing(lost))
    }

    /// Fails if sound blocks have been passed over since a fault.
    pub(super) fn loss_so_far(&mut self) -> Result<()> {
        if self.is_broken { self.loss_before(self.reached) } else { Ok(()) }
    }

    /// Goes on at the first head from `position` on.
    pub(super) fn jump(&mut self, position: u64) {
        self.scanner.jump(position);
        self.oversized = None;
        (self.block, self.fault, self.is_broken, self.has_all) = (Block::default(), None, false, false);
    }
}

fn damaged() -> Error {
    error!(Damaged, "the recording is damaged")
}

pub(super) fn damaged_end(offset: u64, next_number: u64) -> Error {
    damaged().in_recording(None, offset).losing(next_number..u64::MAX)
}

/// For bytes that have no head, and begin with `start`.
pub(super) fn not_a_recording(start: &[u8]) -> Error {
    match start.strip_prefix(&RECORDING_MAGIC) {
        Some([VERSION, ..]) => error!(Damaged, "the recording is damaged: none of its heads can be read"),
        Some([version, ..]) => {
            error!(WrongFormat, "the recording is of version {version}, and this reader knows version {VERSION}")
        }
        _ => name_foreign(error!(WrongFormat, "this is not a recording"), start),
    }
}
