//! Follows the predictions of shapes and keys, and applies their corrections.

use super::deserializer::Deserializer;
use super::strings::Text;
use super::wire::Lane;
use crate::bits::LaneReader;
use crate::described::model::{
    Doubt, END, Kind, Link, MAX_LISTED_VARIANTS, MAX_NAME_LEN, NAMES, SPARE, Shape, SlotId, Version, key_op, variant_op,
};
use crate::error::{Error, Result};

impl<'de> Deserializer<'de> {
    /// The kind of the value that is next, in `slot`. Reading that value counts the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek(&mut self, slot: SlotId) -> Result<Kind> {
        let shape = &self.memory.slots[slot].shape;
        if shape.doubt == Doubt::NONE && !self.wire.is_due() { Ok(shape.now.kind) } else { self.settle_shape(slot) }
    }

    /// Counts the step if the next value is of `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn accept(&mut self, slot: SlotId, kind: Kind) -> Result<bool> {
        let accepted = self.peek(slot)? == kind;
        self.wire.steps += u64::from(accepted);
        Ok(accepted)
    }

    /// The field that follows `link`, or `END`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_field(&mut self, link: Link) -> Result<SlotId> {
        let predicted = self.memory.slots.predicted(link);
        if predicted.doubt != Doubt::NONE || self.wire.is_due() {
            return self.settle_key(link);
        }
        self.wire.steps += 1;
        Ok(predicted.now)
    }

    /// For a prediction that is blank, in doubt or wrong. A second call for the same step reads nothing.
    #[inline(never)]
    fn settle_shape(&mut self, slot: SlotId) -> Result<Kind> {
        let predicted = self.memory.slots[slot].shape;
        if self.settled_at == self.wire.steps {
            return Ok(predicted.now.kind);
        }
        let mut shape = predicted.now;
        let doubt = match self.wire.judge(predicted.doubt)? {
            None => predicted.doubt.after_hit(),
            Some((lane, doubt)) => {
                let number = self.wire.take_from(lane, LaneReader::take_unsigned)?;
                shape = match number.checked_sub(u64::from(predicted.doubt != Doubt::BLANK)) {
                    None => predicted.previous,
                    Some(kind) => self.take_shape(kind, lane)?,
                };
                self.memory.slots.reshape(slot, shape).ok_or_else(|| self.out_of_slots())?;
                self.wire.end_correction(lane, self.wire.steps + 1)?;
                doubt
            }
        };
        (self.memory.slots[slot].shape.doubt, self.settled_at) = (doubt, self.wire.steps);
        Ok(shape.kind)
    }

    /// The shape of the kind with this number, whose parameter is next in `lane` if it has one.
    fn take_shape(&mut self, kind: u64, lane: Lane) -> Result<Shape> {
        let wire = &mut self.wire;
        let kind =
            Kind::from_number(kind, wire.version).ok_or_else(|| wire.malformed("a value is of an unknown kind"))?;
        let Some(allowed) = kind.parameters(wire.version) else { return Ok(kind.into()) };
        match u8::try_from(wire.take_from(lane, LaneReader::take_unsigned)?) {
            Ok(parameter) if allowed.contains(&parameter) => Ok(Shape { kind, parameter }),
            _ => Err(wire.malformed("a tuple's length or a decimal's scale is out of range")),
        }
    }

    #[inline(never)]
    fn settle_key(&mut self, link: Link) -> Result<SlotId> {
        let predicted = *self.memory.slots.predicted(link);
        let verdict = self.wire.judge(predicted.doubt)?;
        self.wire.steps += 1;
        let Some((lane, doubt)) = verdict else {
            self.memory.slots.link(link).doubt = predicted.doubt.after_hit();
            return Ok(predicted.now);
        };
        let op = if predicted.doubt == Doubt::BLANK {
            let mut ones = 0;
            while ones + 1 < key_op::FOR_BLANK.len() && self.wire.lanes.take_bit()? {
                ones += 1;
            }
            key_op::FOR_BLANK[ones]
        } else {
            self.wire.take_from(lane, LaneReader::take_unsigned)?
        };
        let field = match op {
            key_op::PREVIOUS => predicted.previous,
            key_op::END => END,
            key_op::KNOWN => {
                let distance = self.wire.take_from(lane, LaneReader::take_signed)?;
                self.known_field(link.slot(), distance)?
            }
            key_op::NEW => self.add_field()?,
            key_op::NEW_LOOSE => self.memory.slots.add_loose().ok_or_else(|| self.out_of_slots())?,
            _ => return Err(self.wire.malformed("a correction of a key is of an unknown kind")),
        };
        self.memory.slots.relink(link, field);
        self.memory.slots.link(link).doubt = doubt;
        self.wire.end_correction(lane, self.wire.steps).map(|()| field)
    }

    fn out_of_slots(&mut self) -> Error {
        self.wire.malformed("the message needs more slots than the format allows")
    }

    fn known_field(&mut self, from: SlotId, distance: i64) -> Result<SlotId> {
        let slots = &self.memory.slots;
        let field = SlotId::try_from(distance.saturating_add(from.into())).ok();
        let field = field.filter(|&id| usize::from(id) < slots.len() && (slots[id].loose || slots[id].name.is_some()));
        field.ok_or_else(|| self.wire.malformed("a reference to a field names none"))
    }

    fn take_name(&mut self) -> Result<Text<'de>> {
        if self.wire.version == Version::One { self.take_word(NAMES) } else { self.take_phrase(NAMES) }
    }

    fn add_field(&mut self) -> Result<SlotId> {
        let name = self.take_name()?;
        if self.resolve(name).as_str().len() > MAX_NAME_LEN {
            return Err(self.wire.malformed("a field's name is longer than the format allows"));
        }
        let field = self.memory.slots.add(1).ok_or_else(|| self.out_of_slots())?;
        self.memory.slots[field].name = Some(self.keep_name(name));
        Ok(field)
    }

    /// Reads which variant is in `slot`: its name, and the slot of its payload.
    #[inline(never)]
    pub(super) fn take_variant(&mut self, slot: SlotId) -> Result<(Text<'de>, SlotId)> {
        let payload = match self.take_choice(slot)?.checked_sub(1) {
            Some(place) => {
                let listed = self.memory.variants.at(self.memory.slots[slot].side.variants, place);
                listed.ok_or_else(|| self.wire.malformed("a variant's index is past the end of its list"))?
            }
            None => {
                let payload = match self.wire.lanes.take_unsigned()? {
                    variant_op::NEW => self.add_field()?,
                    variant_op::KNOWN => {
                        let distance = self.wire.lanes.take_signed()?;
                        self.known_field(slot, distance)?
                    }
                    variant_op::LOOSE => return Ok((self.take_name()?, SPARE)),
                    _ => return Err(self.wire.malformed("a new variant is introduced in an unknown way")),
                };
                if self.memory.listed_variants >= MAX_LISTED_VARIANTS {
                    return Err(self.wire.malformed("the message lists more variants than the format allows"));
                }
                self.memory.listed_variants += 1;
                let memory = &mut *self.memory;
                memory.variants.push(&mut memory.slots[slot].side.variants, payload);
                payload
            }
        };
        self.memory.leaves.context.add_variant(payload);
        match self.memory.slots[payload].name {
            Some(name) => Ok((Text::Name(name), payload)),
            None => Err(self.wire.malformed("a variant has no name")),
        }
    }
}
