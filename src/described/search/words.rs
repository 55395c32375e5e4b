//! Writes strings, and remembers them in the slots where that pays.

use super::index::Hash;
use super::memory::Words;
use super::writer::Writer;
use crate::described::kind::Kind;
use crate::described::schema::slots::SlotId;
use crate::described::values::word::{MAX_WORD_LEN, WordChoice};
use crate::described::version::CoderSet;
use crate::error::Result;

/// A slot's uncertainty rises by one for each new string and falls by this for each repeated one.
const REWARD: i16 = 8;
const LEAST_UNCERTAINTY: i16 = -1024;
/// From here on strings are not remembered, which saves time and leaves the memory to other slots.
const GIVE_UP: i16 = 256;
/// And here the slot tries again.
const RETRY: i16 = GIVE_UP + 2048;

/// Pointing at another slot's string costs about as much as spelling one that is shorter than this.
const WORTH_POINTING_AT: usize = 4;

impl Writer<'_> {
    #[inline(always)]
    pub fn string(&mut self, slot: SlotId, text: &str) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.word_or_text(slot, text),
            CoderSet::Compressing | CoderSet::Tracking => self.compressed_string(slot, text),
        }
    }

    /// Many slots hold the same string again and again, and need no hash.
    #[inline(never)]
    fn word_or_text(&mut self, id: SlotId, text: &str) -> Result<()> {
        let memory = &mut *self.memory;
        let (slot, words) = (memory.slots.in_version_1(id), &memory.words);
        if slot.shape.now.kind == Kind::Word
            && let Some(&(of_slot, place)) = words.places.get(usize::from(slot.side.last))
            && of_slot == id
            && words.texts.matches(slot.side.last, text)
            && self.remember_strings
            && slot.side.word_uncertainty < GIVE_UP
            && !words.count.is_full()
        {
            slot.side.word_uncertainty = LEAST_UNCERTAINTY.max(slot.side.word_uncertainty - REWARD);
            self.wire.step();
            self.wire.repeat(text.len() as u64);
            return WordChoice::Listed { place: place.into() }.write(&mut self.wire.lanes, &mut slot.choice);
        }
        self.other_word_or_text(id, text)
    }

    #[inline(never)]
    fn other_word_or_text(&mut self, slot: SlotId, text: &str) -> Result<()> {
        let uncertainty = self.memory.slots[slot].side.word_uncertainty;
        let mut repeated = false;
        if self.remember_strings && uncertainty < GIVE_UP {
            self.expect(slot, Kind::Word)?;
            repeated = self.word(slot, text)?;
        } else {
            self.expect(slot, Kind::Text)?;
            self.spell(slot, text.as_bytes())?;
        }
        self.memory.slots.in_version_1(slot).side.word_uncertainty = match uncertainty {
            _ if repeated => LEAST_UNCERTAINTY.max(uncertainty - REWARD),
            RETRY => GIVE_UP / 2,
            _ => uncertainty + 1,
        };
        Ok(())
    }

    #[inline]
    pub fn bytes(&mut self, slot: SlotId, bytes: &[u8]) -> Result<()> {
        if self.compresses_bytes(bytes.len()) {
            return self.blob(slot, bytes, false);
        }
        self.expect(slot, Kind::Bytes)?;
        self.spell(slot, bytes)
    }

    #[inline(always)]
    pub fn spell(&mut self, slot: SlotId, bytes: &[u8]) -> Result<()> {
        self.length(slot, bytes.len())?;
        self.wire.lanes.put_bytes(bytes)
    }

    /// Writes a string through the list of `slot`, and says whether it had been seen before.
    #[inline(always)]
    pub fn word(&mut self, slot: SlotId, text: &str) -> Result<bool> {
        if self.memory.words.count.is_full() {
            self.forget_words();
        }
        if text.len() > MAX_WORD_LEN {
            WordChoice::Spelled.write(&mut self.wire.lanes, &mut self.memory.slots.in_version_1(slot).choice)?;
            return self.spell(slot, text.as_bytes()).map(|()| false);
        }

        let Words { texts, places, index, .. } = &self.memory.words;
        let hash = Hash::of(text);
        let Some(first) = index.find(
            hash,
            #[inline(always)]
            |entry| texts.matches(entry, text),
        ) else {
            return self.list_word(slot, text, hash, None).map(|()| false);
        };
        let is_here = |entry: u16| places[usize::from(entry)].0 == slot;
        let here = match is_here(first) {
            true => Some(first),
            false => index.find(
                hash.within(slot),
                #[inline(always)]
                |entry| is_here(entry) && texts.matches(entry, text),
            ),
        };
        match here.map(|entry| (entry, places[usize::from(entry)].1)) {
            Some((entry, place)) => {
                let slot = self.memory.slots.in_version_1(slot);
                slot.side.last = entry;
                self.wire.repeat(text.len() as u64);
                WordChoice::Listed { place: place.into() }.write(&mut self.wire.lanes, &mut slot.choice)?;
            }
            None => {
                self.list_word(slot, text, hash.within(slot), (text.len() >= WORTH_POINTING_AT).then_some(first))?
            }
        }
        Ok(true)
    }

    /// Adds a string to the list of `slot`, by spelling it or by pointing at an `earlier` entry.
    #[inline(never)]
    fn list_word(&mut self, slot: SlotId, text: &str, hash: Hash, earlier: Option<u16>) -> Result<()> {
        let entry = if let Some(earlier) = earlier {
            self.wire.repeat(text.len() as u64);

            self.memory.words.texts.push_again(earlier);
            let entry = self.memory.words.count.add(0);
            let elsewhere = WordChoice::Elsewhere { age: (entry - 1 - earlier).into() };
            elsewhere.write(&mut self.wire.lanes, &mut self.memory.slots.in_version_1(slot).choice)?;
            entry
        } else {
            WordChoice::Spelled.write(&mut self.wire.lanes, &mut self.memory.slots.in_version_1(slot).choice)?;
            self.spell(slot, text.as_bytes())?;
            self.memory.words.texts.push(text);
            self.memory.words.count.add(text.len())
        };
        let listed = &mut self.memory.slots[slot].side.listed_words;
        self.memory.words.places.push((slot, *listed));
        *listed += 1;
        self.memory.words.index.insert(hash, entry);
        Ok(())
    }

    #[cold]
    fn forget_words(&mut self) {
        self.memory.words.clear();
        self.memory.slots.for_each_changed(|slot| slot.side.listed_words = 0);
    }
}
