//! From a writer's memory to a dictionary's contents, and back.

use alloc::vec::Vec;

use super::compressor::Compressor;
use super::index::Hash;
use super::memory::{Listed, OptionalSlot, Statistics, WriterMemory};
use super::predictors::{NumberStatistics, StringStatistics};
use crate::described::coding::layered::Layered;
use crate::described::kind::Kind;
use crate::described::schema::slots::{Graph, MAX_SLOTS, ROOT, SPARE, SlotId};
use crate::described::schema::stored::Surroundings;
use crate::described::values::contents::Contents;
use crate::described::version::Version;
use crate::described::wire::DictionaryId;

impl WriterMemory {
    pub fn into_contents(self) -> Contents {
        let slots = (0..self.slots.len() as SlotId).map(|id| {
            let Statistics { parent, scope, .. } = self.slots[id].side;
            self.slots[id].with_side(Surroundings { variants: Vec::new(), parent, scope: scope.get() })
        });
        let mut slots: Vec<_> = slots.collect();
        for Listed { slot, payload, .. } in (0..self.variants.len() as u16).map(|entry| self.variants[entry]) {
            slots[usize::from(slot)].side.variants.push(payload);
        }
        Contents { slots, names: self.names, state: self.state.frozen((), |_| ()) }
    }
    /// The memory that a dictionary's messages start from.
    pub fn of(id: DictionaryId, contents: &Contents) -> Self {
        let mut memory = Self {
            version: Version::OF_DICTIONARIES,
            dictionary: Some(id),
            names: contents.names.clone(),
            ..Self::default()
        };
        let share = (MAX_SLOTS.saturating_sub(contents.slots.len()) / 2) as u16;
        let mut statistics = alloc::vec![Statistics { share, ..Statistics::default() }; contents.slots.len()];
        let mut variants = Vec::new();
        for (slot, id) in contents.slots.iter().zip(0..) {
            let Surroundings { parent, scope, .. } = slot.side;
            let unnamed_depth = statistics[usize::from(parent)].unnamed_depth.saturating_add(1);
            let own = &mut statistics[usize::from(id)];
            (own.parent, own.scope, own.listed_variants) =
                (parent, OptionalSlot::new(scope), slot.side.variants.len() as u16);
            own.unnamed_depth = if slot.name.is_some() || slot.loose || id == ROOT { 0 } else { unnamed_depth };
            (own.last, own.resized) = match slot.shape.now.kind {
                Kind::Tuple => (slot.shape.now.parameter.into(), 0),
                _ => (0, u8::MAX),
            };
            if matches!(slot.shape.now.kind, Kind::Sequence | Kind::OpenSequence) {
                statistics[usize::from(slot.inner)].holds_elements = true;
            }
            let of_parent = &mut statistics[usize::from(parent)].as_scope;
            if let Some(name) = slot.name {
                of_parent.fields += 1;
                statistics[usize::from(id)].set_name(contents.names.get(name));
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
            slots: Graph::frozen(
                contents.slots.iter().zip(statistics).map(|(slot, statistics)| slot.with_side(statistics)),
            ),
            fields: memory.fields.frozen(),
            variants: Layered::frozen(variants),
            variant_index: memory.variant_index.frozen(),
            state: contents.state.frozen(NumberStatistics::settled(), StringStatistics::settled),
            compressor: Some(Compressor::of(&contents.state).into()),
            ..memory
        }
    }
}
