//! Reads version 2's numbers, strings and bytes.

use super::deserializer::Deserializer;
use super::strings::Text;
use crate::described::coding::NONE;
use crate::described::kind::blob_bits;
use crate::described::schema::slots::SlotId;
use crate::described::values::form::Value;
use crate::described::values::{blob, number, string};
use crate::described::wire::REPEATED_BYTES_PER_STEP;
use crate::error::Result;

impl<'de> Deserializer<'de> {
    #[inline(never)]
    pub(super) fn take_flag(&mut self, slot: SlotId) -> Result<bool> {
        self.wire.take_flag(&mut self.memory.slots[slot].flag)
    }

    #[inline(never)]
    pub(super) fn take_number(&mut self, slot: SlotId) -> Result<Value> {
        let memory = &mut *self.memory;
        let coder = memory.state.number_coder(&mut memory.slots, slot);
        let number = number::read(&mut self.wire, &mut memory.state, coder)?;
        number.value().ok_or_else(|| self.wire.malformed("a number's digits do not fit its form"))
    }

    /// A length, or which variant. It is no sibling of the numbers around it.
    #[inline(never)]
    pub(super) fn take_count(&mut self, slot: SlotId) -> Result<u64> {
        let memory = &mut *self.memory;
        let coder = memory.state.number_coder(&mut memory.slots, slot);
        let context = memory.state.context;
        let number = number::read(&mut self.wire, &mut memory.state, coder)?;
        memory.state.context = context;
        match number.value() {
            Some(Value::Signed(count @ 0..)) => Ok(count as u64),
            _ => Err(self.wire.malformed("a count is negative or no integer")),
        }
    }

    #[inline(never)]
    pub(super) fn take_string(&mut self, slot: SlotId) -> Result<Text<'de>> {
        self.take_string_word(slot).map(|word| if word == NONE { Text::Built } else { Text::Word(word) })
    }

    /// For a string that is used at once.
    #[inline(never)]
    pub(super) fn take_passing_string(&mut self, slot: SlotId) -> Result<&str> {
        let word = self.take_string_word(slot)?;
        Ok(if word == NONE { &self.memory.built } else { self.memory.state.words.get(word) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_string_word(&mut self, slot: SlotId) -> Result<u16> {
        let memory = &mut *self.memory;
        let coder = memory.state.string_coder(&mut memory.slots, slot);
        string::read(&mut self.wire, &mut memory.state, coder, &mut memory.built, Some(&mut memory.token))
    }

    /// Leaves the bytes in the memory's `blob`, and says whether they were written as a sequence.
    #[inline(never)]
    pub(super) fn take_blob(&mut self, slot: SlotId) -> Result<bool> {
        let parameter = self.memory.slots[slot].shape.now.parameter;
        let text = self.take_string(slot)?;
        let memory = &mut *self.memory;
        let text = if let Text::Word(word) = text { memory.state.words.bytes(word) } else { memory.built.as_bytes() };
        let is_hex = parameter & blob_bits::HEX != 0;
        // A type can take each byte as a value, so each counts as much as a step.
        self.wire.repeat((text.len() as u64 >> u8::from(is_hex)) * REPEATED_BYTES_PER_STEP)?;
        memory.blob.clear();
        memory.blob_taken = 0;
        if !is_hex {
            memory.blob.extend_from_slice(text);
        } else if blob::from_hex(text, &mut memory.blob).is_none() {
            return Err(self.wire.malformed("bytes that are sent in hexadecimal are not"));
        }
        Ok(parameter & blob_bits::LIST != 0)
    }
}
