//! Reads strings, spelled or remembered. A stand-alone message lends them all from its own bytes.

use alloc::vec::Vec;

use serde::de::Visitor;

use super::deserializer::Deserializer;
use super::memory::ReaderMemory;
use crate::described::coding::list::List;
use crate::described::kind::Kind;
use crate::described::schema::slots::SlotId;
use crate::described::values::word::{MAX_WORD_LEN, WordChoice, WordCount};
use crate::error::{Error, Result};

/// Stands in for the memory's `names` and `words`.
#[derive(Default)]
pub(super) struct Borrowed<'de> {
    pub(super) names: Vec<&'de str>,
    words: Vec<&'de str>,
}

/// A string that has been read. A `Word` or a `Built` is good until the next one is.
#[derive(Clone, Copy)]
pub(super) enum Text<'de> {
    Input(&'de str),
    Word(u16),
    Name(u16),
    /// In the memory's `built`.
    Built,
}

#[derive(Clone, Copy)]
pub(super) enum Resolved<'de, 'm> {
    Input(&'de str),
    Memory(&'m str),
}

impl<'de: 'm, 'm> Resolved<'de, 'm> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_str(self) -> &'m str {
        match self {
            Self::Input(text) => text,
            Self::Memory(text) => text,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Input(text) => visitor.visit_borrowed_str(text),
            Self::Memory(text) => visitor.visit_str(text),
        }
    }
}

/// A loan costs a copy, which is spared for the common types that are known to take a passing string. Nothing but
/// their names tells them from a type that asks for a `&str`, or from serde's buffer, which may hold one.
#[inline(always)]
fn may_need_a_loan<T>() -> bool {
    let name = core::any::type_name::<T>();
    !(size_of::<T>() == 0 || name.starts_with("serde_json::") || name.starts_with("alloc::"))
}

#[cold]
fn explain_loan<T>(error: Error) -> Error {
    match core::any::type_name::<T>().starts_with('&') {
        true => error.with_hint(
            "a compressed message is not in its bytes to borrow: read it with stream::Receiver or Reader::next_seed",
        ),
        false => error,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn resolve<'de, 'm>(memory: &'m ReaderMemory, borrowed: Option<&Borrowed<'de>>, text: Text<'de>) -> Resolved<'de, 'm> {
    match (text, borrowed) {
        (Text::Input(text), _) => Resolved::Input(text),
        (Text::Built, _) => Resolved::Memory(&memory.built),
        (Text::Word(entry), Some(borrowed)) => Resolved::Input(borrowed.words[usize::from(entry)]),
        (Text::Name(name), Some(borrowed)) => Resolved::Input(borrowed.names[usize::from(name)]),
        (Text::Word(entry), None) => Resolved::Memory(memory.state.words.get(entry)),
        (Text::Name(name), None) => Resolved::Memory(memory.names.get(name)),
    }
}

impl<'de> Deserializer<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn resolve(&self, text: Text<'de>) -> Resolved<'de, '_> {
        resolve(&self.memory, self.borrowed.as_deref(), text)
    }

    /// Shows a string to a visitor that may want to borrow it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lend<V: Visitor<'de>>(&mut self, text: Text<'de>, visitor: V) -> Result<V::Value> {
        if !may_need_a_loan::<V::Value>() {
            return self.resolve(text).visit(visitor);
        }
        match self.copy_to_arena(text) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.resolve(text).as_str()).map_err(explain_loan::<V::Value>),
        }
    }

    #[inline(never)]
    fn copy_to_arena(&mut self, text: Text<'de>) -> Option<&'de str> {
        match resolve(&self.memory, self.borrowed.as_deref(), text) {
            Resolved::Input(text) => Some(text),
            Resolved::Memory(text) => self.lender.as_mut().map(|lender| lender.lend_text(text)),
        }
    }

    /// Shows the bytes of the `Blob` just read.
    pub(super) fn lend_blob<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match &mut self.lender {
            Some(lender) if may_need_a_loan::<V::Value>() => {
                visitor.visit_borrowed_bytes(lender.lend(&self.memory.blob))
            }
            _ => visitor.visit_bytes(&self.memory.blob).map_err(explain_loan::<V::Value>),
        }
    }

    /// Stores a string just read as a name, and returns its number.
    pub(super) fn keep_name(&mut self, text: Text<'de>) -> u16 {
        match (text, &mut self.borrowed) {
            (Text::Name(_), _) | (Text::Built, Some(_)) => unreachable!("a name is read as a word or a coded string"),
            (Text::Built, None) => self.memory.names.push(&self.memory.built),
            (Text::Input(text), None) => self.memory.names.push(text),
            (Text::Word(entry), None) => self.memory.names.push(self.memory.state.words.get(entry)),
            (Text::Input(text), Some(borrowed)) => {
                borrowed.names.push(text);
                (borrowed.names.len() - 1) as u16
            }
            (Text::Word(entry), Some(borrowed)) => {
                let text = borrowed.words[usize::from(entry)];
                self.keep_name(Text::Input(text))
            }
        }
    }

    /// Reads a value of kind `Word`, `Str` or `Text` for a visitor, which `may_borrow` it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_text<V: Visitor<'de>>(
        &mut self,
        kind: Kind,
        slot: SlotId,
        may_borrow: bool,
        visitor: V,
    ) -> Result<V::Value> {
        if may_borrow && may_need_a_loan::<V::Value>() {
            let text = self.take_text_of(kind, slot)?;
            return self.lend(text, visitor);
        }
        let text = match kind {
            Kind::Str => Resolved::Memory(self.take_passing_string(slot)?),
            Kind::Word => self.take_passing_word(slot)?,
            _ => Resolved::Input(self.take_spelled(slot)?),
        };
        text.visit(visitor)
    }

    /// Reads the value in `slot` if it is a string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_text(&mut self, slot: SlotId) -> Result<Option<Text<'de>>> {
        let kind = self.peek(slot)?;
        if !kind.is_text() {
            return Ok(None);
        }
        self.wire.step();
        self.take_text_of(kind, slot).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_text_of(&mut self, kind: Kind, slot: SlotId) -> Result<Text<'de>> {
        match kind {
            Kind::Word => self.take_word(slot),
            Kind::Str => self.take_string(slot),
            _ => self.take_spelled(slot).map(Text::Input),
        }
    }

    #[inline(never)]
    pub(super) fn take_spelled(&mut self, slot: SlotId) -> Result<&'de str> {
        let len = self.memory.slots[slot].number.read::<false>(&mut self.wire.lanes)?;
        self.wire.lanes.take_str(len)
    }

    #[inline(never)]
    pub(super) fn take_word(&mut self, slot: SlotId) -> Result<Text<'de>> {
        self.take_word_inline(slot)
    }

    /// For a string that is used at once.
    #[inline(never)]
    fn take_passing_word(&mut self, slot: SlotId) -> Result<Resolved<'de, '_>> {
        let text = self.take_word_inline(slot)?;
        Ok(self.resolve(text))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_word_inline(&mut self, slot: SlotId) -> Result<Text<'de>> {
        if self.memory.word_count.is_full() {
            self.forget_words();
        }
        let entry = match WordChoice::read(&mut self.wire.lanes, &mut self.memory.slots[slot].choice)? {
            WordChoice::Spelled => return self.take_new_word(slot).map(Text::Input),
            WordChoice::Elsewhere { age } => self.take_word_from_elsewhere(slot, age)?,
            WordChoice::Listed { place } => {
                let entry = self.memory.listed_words.at(self.memory.slots[slot].side.words, place);
                entry.ok_or_else(|| self.wire.malformed("a string's index is past the end of its list"))?
            }
        };
        let (text, len) = match &self.borrowed {
            Some(borrowed) => {
                (Text::Input(borrowed.words[usize::from(entry)]), borrowed.words[usize::from(entry)].len())
            }
            None => (Text::Word(entry), self.memory.state.words.len_of(entry)),
        };
        self.wire.repeat(len as u64).map(|()| text)
    }

    #[inline(never)]
    fn take_new_word(&mut self, slot: SlotId) -> Result<&'de str> {
        let text = self.take_spelled(slot)?;
        if text.len() <= MAX_WORD_LEN {
            match &mut self.borrowed {
                Some(borrowed) => borrowed.words.push(text),
                None => _ = self.memory.state.words.push(text),
            }
            let entry = self.memory.word_count.add(text.len());
            self.memory.list_word(slot, entry);
        }
        Ok(text)
    }

    #[inline(never)]
    fn take_word_from_elsewhere(&mut self, slot: SlotId, age: u64) -> Result<u16> {
        let Some(earlier) = (self.memory.word_count.entries as u64).checked_sub(age.saturating_add(1)) else {
            return Err(self.wire.malformed("a reference to an earlier string names none"));
        };
        match &mut self.borrowed {
            Some(borrowed) => borrowed.words.push(borrowed.words[earlier as usize]),
            None => self.memory.state.words.push_again(earlier as u16),
        }
        let entry = self.memory.word_count.add(0);
        self.memory.list_word(slot, entry);
        Ok(entry)
    }

    #[cold]
    fn forget_words(&mut self) {
        self.memory.word_count = WordCount::default();
        self.memory.state.words.clear();
        if let Some(borrowed) = &mut self.borrowed {
            borrowed.words.clear();
        }
        self.memory.listed_words.clear();
        self.memory.slots.for_each_changed(|slot| slot.side.words = List::default());
    }
}
