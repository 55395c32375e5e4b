//! Follows the predictions of shapes and keys, and applies their corrections.

use super::deserializer::Deserializer;
use super::strings::Text;
use crate::described::coding::flag::Uncertainty;
use crate::described::coding::texts::MAX_NAME_LEN;
use crate::described::kind::Kind;
use crate::described::schema::field::Target;
use crate::described::schema::slots::{Link, NAMES, SPARE, SlotId};
use crate::described::schema::variant::{Introduction, MAX_LISTED_VARIANTS};
use crate::described::schema::{field, shape};
use crate::described::version::CoderSet;
use crate::error::Result;

impl<'de> Deserializer<'de> {
    /// The kind of the value that is next, in `slot`. Reading that value counts the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek(&mut self, slot: SlotId) -> Result<Kind> {
        let shape = &self.memory.slots[slot].shape;
        if shape.uncertainty == Uncertainty::NONE && !self.wire.is_due() {
            Ok(shape.now.kind)
        } else {
            self.settle_shape(slot)
        }
    }

    /// Counts the step if the next value is of `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn accept(&mut self, slot: SlotId, kind: Kind) -> Result<bool> {
        let accepted = self.peek(slot)? == kind;
        if accepted {
            self.wire.step();
        }
        Ok(accepted)
    }

    /// The field that follows `link`, or `END`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_field(&mut self, link: Link) -> Result<SlotId> {
        let predicted = self.memory.slots.predicted(link);
        if predicted.uncertainty != Uncertainty::NONE || self.wire.is_due() {
            return self.settle_key(link);
        }
        self.wire.step();
        Ok(predicted.now)
    }

    /// For a prediction that is blank, uncertain or wrong. A second call for the same step reads nothing.
    #[inline(never)]
    fn settle_shape(&mut self, slot: SlotId) -> Result<Kind> {
        if self.settled_at == self.wire.steps() {
            return Ok(self.memory.slots[slot].shape.now.kind);
        }
        shape::read(&mut self.wire, &mut self.memory.slots, slot).inspect(|_| self.settled_at = self.wire.steps())
    }

    #[inline(never)]
    fn settle_key(&mut self, link: Link) -> Result<SlotId> {
        let predicted = *self.memory.slots.predicted(link);
        let verdict = self.wire.judge(predicted.uncertainty)?;
        self.wire.step();
        let Some((lane, uncertainty)) = verdict else {
            self.memory.slots.link(link).uncertainty = predicted.uncertainty.after_hit();
            return Ok(predicted.now);
        };
        let next = match field::read_correction(&mut self.wire, &self.memory.slots, link, lane)? {
            Target::Known(known) => known,
            Target::New => self.add_field()?,
            Target::NewLoose => self.memory.slots.add_loose().ok_or_else(|| field::out_of_slots(&mut self.wire))?,
        };
        self.memory.slots.relink(link, next, uncertainty);
        self.wire.end_correction(lane, self.wire.steps()).map(|()| next)
    }

    fn take_name(&mut self) -> Result<Text<'de>> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.take_word(NAMES),
            CoderSet::Compressing | CoderSet::Tracking => self.take_string(NAMES),
        }
    }

    fn add_field(&mut self) -> Result<SlotId> {
        let name = self.take_name()?;
        if self.resolve(name).as_str().len() > MAX_NAME_LEN {
            return Err(self.wire.malformed("a field's name is longer than the format allows"));
        }
        let field = self.memory.slots.add(1).ok_or_else(|| field::out_of_slots(&mut self.wire))?;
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
                let payload = match Introduction::read(&mut self.wire, &self.memory.slots, slot)? {
                    Introduction::New => self.add_field()?,
                    Introduction::Known(known) => known,
                    Introduction::Loose => return Ok((self.take_name()?, SPARE)),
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
        self.memory.state.context.add_variant(payload);
        match self.memory.slots[payload].name {
            Some(name) => Ok((Text::Name(name), payload)),
            None => Err(self.wire.malformed("a variant has no name")),
        }
    }
}
