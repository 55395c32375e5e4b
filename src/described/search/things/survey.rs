//! Keeps a sample of the values of a few messages, from which [`keys`](super::keys) finds what predicts them.

use alloc::vec::Vec;
use core::mem;

use super::keys::Tallies;
use crate::described::schema::slots::{NAMES, SlotId};
use crate::described::schema::tracking::UNTRACKED;
use crate::described::search::memory::WriterMemory;
use crate::described::search::trials::cost;
use crate::described::search::writer::Writer;
use crate::described::values::form::Number;
use crate::described::wire::writer::WireWriter;

/// A survey is first looked at when it has so many entries, and then each time it has doubled, until it is complete.
const FIRST_LOOK: usize = 256;
const COMPLETE: usize = 3072;
/// A later survey keeps so many entries of the last one, in which things that seldom come are found again. It adds
/// so many, and is looked at once.
const KEPT: usize = 2048;
const LATER: usize = 1024;
/// Steps from one survey to the next: few after the first, and once there are many more slots or messages than before.
const SHORTEST_PAUSE: u64 = 1 << 13;
const LONGEST_PAUSE: u64 = 1 << 19;
/// Only the first rows of a list are kept, and one more for so many entries.
const FIRST_ROWS: usize = 12;
const ENTRIES_PER_ROW: usize = 48;
const DEEPEST: usize = 4;

/// The site whose rows are whole messages. Any other is the slot of a sequence, or a loose field.
pub const MESSAGES: SlotId = NAMES;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// A list or a run of entries starts, its next row does, or it ends.
    List,
    Row,
    End,
    /// The value is a number's digits, a hash of a string, 0 or 1, or the first bytes of a blob.
    Integer,
    Float,
    Text,
    Flag,
    Bytes,
    /// A number that cannot be a key: it fills a placeholder, or is a length, or is one of an array.
    Part,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub mark: Mark,
    /// How many sites are open around it.
    pub depth: u8,
    /// Roughly, its bits with no history.
    pub baseline: u8,
    pub slot: SlotId,
    /// Tells the placeholders of a slot apart.
    pub column: u16,
    pub value: Number,
}

impl Entry {
    /// Roughly, its bits if it is guessed to be `guess`.
    #[inline]
    pub fn cost_after(&self, guess: Number) -> u32 {
        let value = self.value;
        match self.mark {
            _ if value == guess => 0,
            Mark::List | Mark::Row | Mark::End => 0,
            Mark::Integer | Mark::Float | Mark::Part => {
                cost(value.digits.wrapping_sub(guess.rebased(value.form))) + 5 * u32::from(value.form != guess.form)
            }
            Mark::Text => 5,
            Mark::Flag => 3,
            Mark::Bytes => {
                let pairs = value.digits.to_le_bytes().into_iter().zip(guess.digits.to_le_bytes());
                pairs.map(|(byte, guess)| cost((byte.wrapping_sub(guess) as i8).into()).min(8)).sum()
            }
        }
    }
}

/// The steps since the last survey, and the slots and the messages that there had been then.
#[derive(Clone, Copy)]
struct Pause {
    steps: u64,
    slots: usize,
    messages: u64,
}

#[derive(Clone, Default)]
pub struct Survey {
    pub entries: Vec<Entry>,
    /// By column, one more than the place of its latest entry.
    latest: Vec<u16>,
    /// The open sites, each with its rows so far.
    open: Vec<(SlotId, usize)>,
    /// Whether the rest of the innermost of them is being passed over.
    is_muted: bool,
    /// The bits of the message up to the latest entry.
    bits: u64,
    /// The slot of the string whose placeholders are being filled.
    pub string: Option<SlotId>,
    /// The entries at which it is next looked at, or 0 for the first look.
    next_look: usize,
    paused: Option<Pause>,
    is_later: bool,
    /// How many entries are the last survey's.
    kept: usize,
    pub tallies: Tallies,
}

impl Survey {
    pub fn restart(&mut self) {
        self.entries.clear();
        self.latest.clear();
        (self.kept, self.next_look, self.paused, self.is_later) = (0, 0, None, false);
    }

    fn resume(&mut self) {
        let starts_message = |entry: &Entry| entry.mark == Mark::List && entry.slot == MESSAGES;
        let from = self.entries.len().saturating_sub(KEPT);
        let dropped =
            self.entries[from..].iter().position(starts_message).map_or(self.entries.len(), |start| from + start);
        self.entries.drain(..dropped);
        self.latest.clear();
        (self.kept, self.next_look, self.paused, self.is_later) =
            (self.entries.len(), self.entries.len() + LATER, None, true);
    }

    /// Says whether this message is part of a survey.
    #[inline]
    pub fn begin_message(&mut self) -> bool {
        if self.paused.is_none() {
            self.open.clear();
            (self.is_muted, self.bits, self.string) = (false, 0, None);
            self.site(Mark::Row, MESSAGES);
        }
        self.paused.is_none()
    }

    /// Says whether values are being kept.
    fn site(&mut self, mark: Mark, site: SlotId) -> bool {
        let is_open = self.open.last().is_some_and(|&(open, _)| open == site);
        match mark {
            Mark::End if is_open => {
                self.is_muted = false;
                self.push(mark, site, site * 2, Number::default(), 0);
                self.open.pop();
            }
            Mark::Row if is_open && !self.is_muted => {
                let rows = self.open.last_mut().map_or(0, |(_, rows)| mem::replace(rows, *rows + 1));
                self.is_muted =
                    rows >= FIRST_ROWS + self.entries.len().min(KEPT) / ENTRIES_PER_ROW || self.open.len() > DEEPEST;
                self.push(mark, site, site * 2, Number::default(), 0);
            }
            Mark::List | Mark::Row if !self.is_muted => {
                self.push(Mark::List, site, site * 2, Number::default(), 0);
                self.open.push((site, 0));
                return mark == Mark::List || self.site(mark, site);
            }
            _ => {}
        }
        !self.is_muted
    }

    /// `spent` is what the value did cost, if it had no history.
    fn push(&mut self, mark: Mark, slot: SlotId, column: u16, value: Number, spent: u64) {
        if self.is_muted || self.entries.len() >= COMPLETE + COMPLETE / 2 {
            return;
        } else if self.latest.len() <= column.into() {
            self.latest.resize(usize::from(column) + 1, 0);
        }
        let mut entry = Entry { mark, depth: self.open.len() as u8, baseline: 0, slot, column, value };
        if !matches!(mark, Mark::List | Mark::Row | Mark::End) {
            let latest = mem::replace(&mut self.latest[usize::from(column)], self.entries.len() as u16 + 1);
            let before =
                self.entries.get(usize::from(latest).wrapping_sub(1)).map_or(Number::default(), |latest| latest.value);
            entry.baseline =
                u64::from(entry.cost_after(before).min(entry.cost_after(Number { digits: 0, ..value }).max(1)))
                    .min(spent) as u8;
        }
        self.entries.push(entry);
    }

    /// Keeps a value that has just been written. Its `coder` is given if it fills a placeholder.
    #[inline(never)]
    pub fn add(
        &mut self,
        wire: &WireWriter<'_>,
        (slot, coder): (SlotId, Option<u16>),
        mark: Mark,
        value: Number,
        is_tracked: bool,
    ) {
        let bits = wire.bits();
        let spent = bits.saturating_sub(mem::replace(&mut self.bits, bits));
        self.push(
            mark,
            slot,
            coder.map_or(slot * 2, |coder| coder * 2 + 1),
            value,
            if is_tracked { u64::MAX } else { spent + 1 },
        );
    }
}

impl Writer<'_> {
    #[inline(always)]
    pub fn survey_site(&mut self, mark: Mark, site: SlotId) {
        if self.has_survey {
            self.is_surveying = self.memory.planner().survey.site(mark, site);
        }
    }

    /// Keeps a value that has just been written in `slot`, if there is a survey.
    #[inline(always)]
    pub fn survey_value(&mut self, slot: SlotId, mark: Mark, value: impl FnOnce() -> Number) {
        if self.is_surveying {
            let is_tracked = self.memory.slots[slot].tracking.scope != UNTRACKED || mark == Mark::Part;
            self.memory.planner().survey.add(&self.wire, (slot, None), mark, value(), is_tracked);
        }
    }
}

impl WriterMemory {
    /// To be called after each message of version 3 that others may follow.
    #[inline]
    pub fn end_surveyed_message(&mut self, steps: u64) {
        let (slots, messages) = (self.slots.len(), self.messages);
        let survey = &mut self.planner().survey;
        match &mut survey.paused {
            Some(pause) => {
                pause.steps += steps;
                let has_changed =
                    slots > pause.slots + pause.slots / 4 || messages / 8 > pause.messages || !survey.is_later;
                if pause.steps >= if has_changed { SHORTEST_PAUSE } else { LONGEST_PAUSE } {
                    survey.resume();
                }
            }
            None if survey.entries.len() >= survey.next_look.max(FIRST_LOOK) => self.look_at_survey(),
            None => {}
        }
    }

    #[cold]
    fn look_at_survey(&mut self) {
        let mut survey = mem::take(&mut self.planner().survey);
        let is_complete = survey.entries.len() >= COMPLETE || survey.is_later;
        self.find_keys(&survey.entries, survey.kept, &mut survey.tallies, is_complete);
        (survey.next_look, survey.paused) = (
            if survey.entries.len() < COMPLETE / 4 { 2 * survey.entries.len() } else { COMPLETE },
            is_complete.then_some(Pause { steps: 0, slots: self.slots.len(), messages: self.messages }),
        );
        self.planner().survey = survey;
    }
}
