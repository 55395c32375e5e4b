//! From a writer's memory to a dictionary's contents, and back.

use alloc::vec::Vec;

use super::compressed::{Compressor, NumberNotes, PhraseNotes};
use super::encoder::Encoder;
use super::index::Hash;
use super::memory::{Listed, Notes, WriterMemory};
use crate::described::model::{
    Contents, DictionaryId, Graph, Kind, Layered, MAX_SLOTS, ROOT, SPARE, SlotId, Surroundings, Version,
};

impl Encoder {
    /// An encoder whose messages are thrown away. It never restarts, and takes in no more strings past `room` bytes.
    pub(in crate::described) fn learner(room: usize) -> Self {
        let mut learner = Self::default();
        learner.compress();
        let mut memory = learner.new_memory();
        memory.forget();
        (memory.messages, memory.compressor().room) = (1, Some(room));
        learner.memory = Some(memory);
        learner
    }

    /// To be called before each sample.
    pub(in crate::described) fn keep_learning(&mut self) {
        self.memory.iter_mut().for_each(|memory| memory.crowded = false);
    }

    /// What a learner has learned.
    pub(in crate::described) fn into_contents(self) -> Contents {
        let Some(memory) = self.memory else { return Contents::default() };
        let slots = (0..memory.slots.len() as SlotId).map(|id| {
            let Notes { parent, scope, .. } = memory.slots[id].side;
            memory.slots[id].with_side(Surroundings { variants: Vec::new(), parent, scope })
        });
        let mut slots: Vec<_> = slots.collect();
        for Listed { slot, payload, .. } in (0..memory.variants.len() as u16).map(|entry| memory.variants[entry]) {
            slots[usize::from(slot)].side.variants.push(payload);
        }
        Contents { slots, names: memory.names, leaves: memory.leaves.frozen((), |_| ()) }
    }
}

impl WriterMemory {
    /// The memory that a dictionary's messages start from.
    pub(in crate::described) fn of(id: DictionaryId, contents: &Contents) -> Self {
        let mut memory =
            Self { version: Version::Two, dictionary: Some(id), names: contents.names.clone(), ..Self::default() };
        let share = (MAX_SLOTS.saturating_sub(contents.slots.len()) / 2) as u16;
        let mut notes = alloc::vec![Notes { share, ..Notes::default() }; contents.slots.len()];
        let mut variants = Vec::new();
        for (slot, id) in contents.slots.iter().zip(0..) {
            let Surroundings { parent, scope, .. } = slot.side;
            let unnamed_depth = notes[usize::from(parent)].unnamed_depth.saturating_add(1);
            let own = &mut notes[usize::from(id)];
            (own.parent, own.scope, own.listed_variants) = (parent, scope, slot.side.variants.len() as u16);
            own.unnamed_depth = if slot.name.is_some() || slot.loose || id == ROOT { 0 } else { unnamed_depth };
            (own.last, own.resized) = match slot.shape.now.kind {
                Kind::Tuple => (slot.shape.now.parameter.into(), 0),
                _ => (0, u8::MAX),
            };
            if matches!(slot.shape.now.kind, Kind::Sequence | Kind::OpenSequence) {
                notes[usize::from(slot.inner)].holds_elements = true;
            }
            let of_parent = &mut notes[usize::from(parent)].as_scope;
            if let Some(name) = slot.name {
                of_parent.fields += 1;
                notes[usize::from(id)].set_name(contents.names.get(name));
                memory.fields.insert(Hash::of(contents.names.get(name)).within(parent), id);
            } else if slot.loose && id != SPARE {
                of_parent.loose = id;
            }
            for (&payload, place) in slot.side.variants.iter().zip(0..) {
                let name = contents.slots[usize::from(payload)].name.map_or("", |name| contents.names.get(name));
                memory.variant_index.insert(Hash::of(name).within(id), variants.len() as u16);
                variants.push(Listed { slot: id, place, payload });
            }
        }
        Self {
            slots: Graph::frozen(contents.slots.iter().zip(notes).map(|(slot, notes)| slot.with_side(notes))),
            fields: memory.fields.frozen(),
            variants: Layered::frozen(variants),
            variant_index: memory.variant_index.frozen(),
            leaves: contents.leaves.frozen(NumberNotes::settled(), PhraseNotes::settled),
            compressor: Some(Compressor::of(&contents.leaves).into()),
            ..memory
        }
    }
}
