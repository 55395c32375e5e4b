//! Writes which variant of an enum follows.

use super::index::Hash;
use super::memory::{Listed, WriterMemory};
use super::serializer::Serializer;
use crate::described::model::{Kind, MAX_LISTED_VARIANTS, MAX_NAME_LEN, MAX_SLOTS, SPARE, SlotId, variant_op};
use crate::error::Result;

impl Serializer<'_> {
    /// Returns the slot of its payload.
    #[inline(never)]
    pub(super) fn variant(&mut self, slot: SlotId, enum_name: &str, name: &str) -> Result<SlotId> {
        self.expect(slot, Kind::Variant)?;
        let (memory, hash) = (&self.memory, Hash::of(name));
        let is_it =
            |entry| memory.variants[entry].slot == slot && memory.is_named(memory.variants[entry].payload, name);
        let Some(entry) = memory.variant_index.find(hash.within(slot), is_it) else {
            return self.unlisted_variant(slot, enum_name, name, hash);
        };
        let Listed { place, payload, .. } = memory.variants[entry];
        self.choice(slot, 1 + u64::from(place))?;
        self.memory.leaves.context.add_variant(payload);
        Ok(payload)
    }

    #[cold]
    fn unlisted_variant(&mut self, slot: SlotId, enum_name: &str, name: &str, hash: Hash) -> Result<SlotId> {
        self.choice(slot, 0)?;
        let scope = self.memory.scope_of(slot, enum_name, 1);
        let can_list = self.memory.variants.len() < MAX_LISTED_VARIANTS && name.len() <= MAX_NAME_LEN;
        let payload = match self.memory.find_field(scope, hash, name) {
            Some(known) if can_list => {
                self.wire.lanes.put_unsigned(variant_op::KNOWN)?;
                self.wire.lanes.put_signed(i64::from(known) - i64::from(slot)).map(|()| known)?
            }
            None if can_list && self.memory.has_room(MAX_SLOTS) => {
                self.wire.lanes.put_unsigned(variant_op::NEW)?;
                self.add_field(scope, name)?
            }
            _ => {
                self.wire.lanes.put_unsigned(variant_op::LOOSE)?;
                return self.name(name).map(|()| SPARE);
            }
        };
        let WriterMemory { slots, variants, variant_index, leaves, .. } = &mut *self.memory;
        let entry = variants.push(Listed { slot, place: slots[slot].side.listed_variants, payload });
        variant_index.insert(hash.within(slot), entry);
        slots[slot].side.listed_variants += 1;
        leaves.context.add_variant(payload);
        Ok(payload)
    }
}
