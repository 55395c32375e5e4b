//! Tells an error under which key it arose. A field's name is in its slot, so only keys that are data need a note.

use alloc::string::String;

use super::deserializer::Deserializer;
use super::entries::Key;
use super::strings::Text;
use crate::described::coding::NONE;
use crate::described::kind::Kind;
use crate::described::schema::slots::{Link, SPARE, SlotId};
use crate::described::values::form::Value;
use crate::error::{Error, Result};

/// More than an error shows of a key.
const KEPT_OF_A_KEY: usize = 200;
/// Keys further down get no note, which bounds the memory whatever the depth limit.
const DEEPEST_NOTE: usize = 64;

/// The present key of the record at one depth.
#[derive(Clone, Default)]
pub(super) struct LooseKey {
    text: String,
    is_text: bool,
    integer: Option<i128>,
}

impl<'de> Deserializer<'de> {
    fn depth(&self, levels_left: u32) -> usize {
        self.wire.limits.max_depth().saturating_sub(levels_left) as usize
    }

    /// Reads the key in `slot` if it is a string, and notes it.
    pub(super) fn take_loose_key(&mut self, slot: SlotId, levels_left: u32) -> Result<Key<'de>> {
        let (text, depth) = (self.take_text(slot)?, self.depth(levels_left));
        let mut statistics = core::mem::take(&mut self.memory.loose_keys);
        if (statistics.len()..DEEPEST_NOTE).contains(&depth) {
            statistics.resize_with(depth + 1, LooseKey::default);
        }
        if let Some(note) = statistics.get_mut(depth) {
            let key = text.map_or("", |text| self.resolve(text).as_str());
            let end = (0..=key.len().min(KEPT_OF_A_KEY)).rfind(|&end| key.is_char_boundary(end));
            note.text.clear();
            note.text.push_str(&key[..end.unwrap_or(0)]);
            (note.is_text, note.integer) = (text.is_some(), None);
        }
        self.memory.loose_keys = statistics;
        Ok(text.ok_or(slot))
    }

    /// Notes the key that has just been read from `slot`, if it is an integer or a variant.
    pub(super) fn note_key_read(&mut self, slot: SlotId, levels_left: u32) {
        let (depth, memory) = (self.depth(levels_left), &mut *self.memory);
        let (Some(note), slot) = (memory.loose_keys.get_mut(depth), &memory.slots[slot]) else { return };
        let lane = &self.wire.lanes.message()[..self.wire.lanes.byte_offset()];
        let raw = |len: usize| lane.iter().rev().take(len).fold(0, |number, &byte| number << 8 | u64::from(byte));
        note.integer = match slot.shape.now.kind {
            Kind::Unsigned => Some(slot.number.last().into()),
            Kind::Signed => Some((slot.number.last() as i64).into()),
            Kind::Number if slot.number_coder != NONE => {
                match memory.state.numbers[slot.number_coder].own.last().value(0.0) {
                    Some(Value::Signed(number)) => Some(number.into()),
                    Some(Value::Unsigned(number)) => Some(number.into()),
                    _ => None,
                }
            }
            Kind::Variant => {
                if let (Text::Name(name), None) = (self.variant_name, &self.borrowed) {
                    note.text.push_str(memory.names.get(name));
                } else if let (Text::Name(name), Some(borrowed)) = (self.variant_name, &self.borrowed) {
                    note.text.push_str(borrowed.names[usize::from(name)]);
                }
                note.is_text = !note.text.is_empty();
                None
            }
            kind => kind.raw_width().map(|(len, signed)| match signed {
                true => ((raw(len) << (64 - 8 * len)) as i64 >> (64 - 8 * len)).into(),
                false => raw(len).into(),
            }),
        };
    }

    pub(super) fn under_loose_key(&self, levels_left: u32, error: Error) -> Error {
        match self.memory.loose_keys.get(self.depth(levels_left)) {
            Some(LooseKey { text, is_text: true, .. }) => error.under_key(text),
            Some(LooseKey { integer: Some(integer), .. }) => error.under_index(integer),
            _ => error.under_index('?'),
        }
    }

    /// For an error in the field or the variant that comes before `link`, if one does.
    pub(super) fn under_field(&self, link: Link, error: Error) -> Error {
        match self.memory.slots[link.slot()].name {
            Some(name) if link.is_after_a_field() => error.under_key(self.resolve(Text::Name(name)).as_str()),
            // A variant whose name has no slot.
            None if link.slot() == SPARE && link.is_after_a_field() => error.under_index('?'),
            _ => error,
        }
    }
}
