//! Writes which variant of an enum follows.

use super::index::Hash;
use super::memory::{Listed, WriterMemory};
use super::things::survey::Mark;
use super::writer::Writer;
use crate::described::coding::texts::MAX_NAME_LEN;
use crate::described::kind::Kind;
use crate::described::schema::slots::{MAX_SLOTS, SPARE, SlotId};
use crate::described::schema::variant::{Introduction, MAX_LISTED_VARIANTS};
use crate::described::values::form::{Form, Number};
use crate::described::version::CoderSet;
use crate::error::Result;

impl Writer<'_> {
    /// Returns the slot of its payload.
    #[inline(never)]
    pub fn variant(&mut self, slot: SlotId, enum_name: &str, name: &str) -> Result<SlotId> {
        let hash = Hash::of(name);
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => self.expect(slot, Kind::Variant)?,
            CoderSet::Tracking => self.begin_value(slot, Kind::Variant.into(), || hash.bits().into()).map(drop)?,
        }
        let memory = &self.memory;
        let is_it =
            |entry| memory.variants[entry].slot == slot && memory.is_named(memory.variants[entry].payload, name);
        let Some(entry) = memory.variant_index.find(hash.within(slot), is_it) else {
            return self.unlisted_variant(slot, enum_name, name, hash);
        };
        let Listed { place, payload, .. } = memory.variants[entry];
        self.choice(slot, 1 + u64::from(place))?;
        self.survey_value(slot, Mark::Text, || Number { digits: place.into(), form: Form::INTEGER });
        self.memory.state.context.add_variant(payload);
        Ok(payload)
    }

    #[cold]
    fn unlisted_variant(&mut self, slot: SlotId, enum_name: &str, name: &str, hash: Hash) -> Result<SlotId> {
        self.choice(slot, 0)?;
        let scope = self.memory.scope_of(slot, enum_name, 1);
        let can_list = self.memory.variants.len() < MAX_LISTED_VARIANTS && name.len() <= MAX_NAME_LEN;
        let payload = match self.memory.find_field(scope, hash, name) {
            Some(known) if can_list => Introduction::Known(known).write(&mut self.wire, slot).map(|()| known)?,
            None if can_list && self.memory.has_room(MAX_SLOTS) => {
                Introduction::New.write(&mut self.wire, slot)?;
                self.add_field(scope, name)?
            }
            _ => {
                Introduction::Loose.write(&mut self.wire, slot)?;
                return self.name(name).map(|()| SPARE);
            }
        };
        let WriterMemory { slots, variants, variant_index, state, .. } = &mut *self.memory;
        let entry = variants.push(Listed { slot, place: slots[slot].side.listed_variants, payload });
        variant_index.insert(hash.within(slot), entry);
        slots[slot].side.listed_variants += 1;
        state.context.add_variant(payload);
        Ok(payload)
    }
}
