//! Chooses whose history each slot's values belong to in version 3, and which thing a key names.
//!
//! The elements of a list and the entries of a map are taken for things at first sight, so that the second message is
//! small already. A [`survey`] of the values then finds the fields that are keys, and the slots that gain nothing.

mod keys;
mod rows;
pub mod survey;

use alloc::vec::Vec;
use core::mem;

use self::survey::{Mark, Survey};
use super::blobs::BlobContest;
use super::compressor::Compressor;
use super::index::{Hash, Index};
use super::memory::{Statistics, WriterMemory};
use super::writer::{Coding, Writer};
use crate::described::coding::NONE;
use crate::described::kind::Kind;
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::{ROOT, SPARE, Slot, SlotId};
use crate::described::schema::tracking::{ScopeId, Tracking, UNTRACKED};
use crate::described::values::array::ARRAY_LENS;
use crate::described::values::history::History;
use crate::described::values::history::selection::{FURTHEST_AHEAD, Selection, Turn};
use crate::described::values::state::State;
use crate::error::Result;

/// What a value in a slot needs beyond its bits.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// Its plan has not been made, or has not been declared.
    #[default]
    Unsettled,
    Plain,
    /// It is a key, or the first part of one.
    Naming,
}

#[derive(Clone, Copy, Default)]
pub struct Plan {
    is_made: bool,
    wanted: Tracking,
    /// The scope in whose key it is the first part.
    part_of: ScopeId,
    /// The scope that has been set aside for its elements or for it as a key, whether or not that is in use.
    own_scope: ScopeId,
    /// Whether a survey has found that its elements gain nothing from being things.
    is_barren: bool,
    /// How many sequences it has had, up to a few.
    sequences: u8,
    pub blobs: BlobContest,
}

/// What goes into the names of a scope's things, beside the key.
#[derive(Clone, Copy, Default)]
struct Naming {
    /// The scope of the things that they are part of.
    outer: ScopeId,
    first_part: u64,
}

#[derive(Clone, Default)]
pub struct Planner {
    /// By slot, and by scope.
    plans: Vec<Plan>,
    namings: Vec<Naming>,
    /// Things by their names, as they were numbered after so many sweeps.
    index: Index<65536>,
    sweeps: u32,
    pub survey: Survey,
}

impl Planner {
    pub fn restart(&mut self) {
        self.plans.clear();
        self.namings.clear();
        self.survey.restart();
    }

    /// For when the history has been dropped, and the slots stay.
    pub fn forget_things(&mut self) {
        self.index.restart();
        self.sweeps = 0;
    }

    pub fn plan(&mut self, slot: SlotId) -> &mut Plan {
        if self.plans.len() <= slot.into() {
            self.plans.resize(usize::from(slot) + 1, Plan::default());
        }
        &mut self.plans[usize::from(slot)]
    }

    /// `UNTRACKED` if there are no more.
    fn own_scope(&mut self, slot: SlotId) -> ScopeId {
        if self.plan(slot).own_scope == UNTRACKED && self.namings.len() <= ScopeId::MAX.into() {
            self.namings.resize(self.namings.len().max(1) + 1, Naming::default());
            self.plan(slot).own_scope = (self.namings.len() - 1) as ScopeId;
        }
        self.plan(slot).own_scope
    }

    /// The thing that has the name `name`, where `turn` is due.
    #[inline(never)]
    fn look_up(&mut self, history: &History, turn: Turn, name: Hash) -> Selection {
        let things = history.things();
        if mem::replace(&mut self.sweeps, history.sweeps()) != history.sweeps() {
            self.index.restart();
            let named = things.iter().zip(0..).filter(|(thing, _)| thing.name != 0);
            named.for_each(|(thing, id)| self.index.insert(Hash::from_bits(thing.name), id));
        }
        match self.index.find(name, |thing| things[usize::from(thing)].name == name.bits()) {
            Some(thing) if thing == turn.previous && turn.may_stay() => Selection::Same,
            // Among few things, a number is as short as a distance.
            Some(thing) if !turn.is_in_list && things.len() <= 2 * FURTHEST_AHEAD as usize => {
                Selection::Numbered(thing)
            }
            Some(thing) => match history
                .after(turn.expected)
                .take(if turn.is_in_list { usize::MAX } else { 2 })
                .position(|ahead| ahead == thing)
            {
                Some(passed) => Selection::Ahead(passed as u64 + 1),
                None => Selection::Numbered(thing),
            },
            // A thing that has been known by its position alone keeps its history.
            None if things.get(usize::from(turn.expected)).is_some_and(|thing| thing.name == 0) => Selection::Expected,
            None => Selection::New,
        }
    }
}

impl WriterMemory {
    #[inline]
    pub fn planner(&mut self) -> &mut Planner {
        &mut self.compressor().planner
    }

    /// Changes a slot's plan. It is declared with the slot's next value.
    fn replan(&mut self, slot: SlotId, change: impl FnOnce(&mut Plan)) {
        let plan = self.planner().plan(slot);
        plan.is_made = true;
        change(plan);
        self.slots[slot].side.role = Role::Unsettled;
    }

    /// The scope of the nearest list or map around `slot`.
    fn enclosing_scope(&self, mut slot: SlotId) -> ScopeId {
        while slot > SPARE + 1 {
            let parent = self.slots[slot].side.parent;
            if self.slots[slot].loose {
                return self.slots[slot + 1].tracking.scope;
            } else if self.slots[parent].inner == slot && self.slots[parent].shape.now.kind != Kind::Option {
                return self.slots[parent].tracking.elements;
            }
            slot = parent;
        }
        UNTRACKED
    }

    /// What a slot starts with: it belongs to the list or the map around it, and a map's key is a key.
    fn first_tracking(&mut self, slot: SlotId) -> Tracking {
        let is_key = slot > SPARE + 1 && self.slots[slot - 1].loose;
        let outer = self.enclosing_scope(if is_key { self.slots[slot].side.parent } else { slot });
        if !is_key {
            return Tracking { scope: outer, ..Tracking::default() };
        }
        let planner = self.planner();
        let scope = planner.own_scope(slot - 1);
        planner.namings[usize::from(scope)].outer = outer;
        self.crowded |= scope == UNTRACKED;
        Tracking { scope, is_key: scope != UNTRACKED, elements: UNTRACKED }
    }
}

impl Writer<'_> {
    /// Writes the shape of a value, and returns the scope that it belongs to. `key` hashes the value.
    #[inline(always)]
    pub fn begin_value(&mut self, slot: SlotId, shape: Shape, key: impl FnOnce() -> u64) -> Result<ScopeId> {
        let &Slot { tracking, side: Statistics { role, .. }, .. } = &self.memory.slots[slot];
        let may_be_secret = !matches!(shape.kind, Kind::Number | Kind::Str | Kind::Blob);
        if role == Role::Plain && !(may_be_secret && self.coding == Coding::Secret) {
            return self.expect_shape(slot, shape).map(|()| tracking.scope);
        }
        self.begin_other_value(slot, shape, key())
    }

    #[inline(never)]
    fn begin_other_value(&mut self, slot: SlotId, shape: Shape, key: u64) -> Result<ScopeId> {
        if self.memory.slots[slot].side.role == Role::Unsettled || self.coding == Coding::Secret {
            self.declare(slot, shape)?;
        } else {
            self.expect_shape(slot, shape)?;
        }
        let Slot { tracking, side: Statistics { role, .. }, .. } = self.memory.slots[slot];
        if role == Role::Naming && !matches!(shape.kind, Kind::Flag | Kind::Option) {
            if tracking.is_key {
                self.select(tracking.scope, key)?;
            } else {
                let planner = self.memory.planner();
                let scope = planner.plan(slot).part_of;
                planner.namings[usize::from(scope)].first_part = key;
            }
        }
        Ok(tracking.scope)
    }

    #[cold]
    fn declare(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        self.spill_if_collecting()?;
        let memory = &mut *self.memory;
        let mut plan = Plan::default();
        if self.coding == Coding::Secret {
            memory.replan(slot, |plan| (plan.wanted, plan.part_of) = Default::default());
        } else if !self.stands_alone {
            if !memory.planner().plan(slot).is_made {
                let tracking = memory.first_tracking(slot);
                memory.replan(slot, |plan| plan.wanted = Tracking { elements: plan.wanted.elements, ..tracking });
            }
            plan = *memory.planner().plan(slot);
        }
        memory.slots[slot].side.role =
            if plan.wanted.is_key || plan.part_of != UNTRACKED { Role::Naming } else { Role::Plain };
        let Slot { tracking, number_coder, .. } = memory.slots[slot];
        if plan.wanted == tracking {
            return self.expect_shape(slot, shape);
        } else if number_coder != NONE {
            memory.state.numbers[number_coder].side.start_anew(plan.wanted.is_key);
        }
        self.write_correction(slot, shape, plan.wanted)
    }

    #[inline(always)]
    fn select(&mut self, scope: ScopeId, key: u64) -> Result<()> {
        let WriterMemory { state: State { history, .. }, compressor, .. } = &mut *self.memory;
        let planner = &mut compressor.get_or_insert_with(Compressor::boxed).planner;
        let Naming { outer, first_part } = planner.namings[usize::from(scope)];
        let outer = history.current(outer);
        let outer = history
            .things()
            .get(usize::from(outer))
            .map_or(0, |thing| if thing.name == 0 { u32::from(outer) + 1 } else { thing.name });
        let name = Hash::of_words(key, first_part.rotate_left(21) ^ u64::from(outer) << 8 ^ u64::from(scope));

        if history.confirm(scope, |thing| thing.name == name.bits()).is_some() {
            self.wire.step();
            return Ok(());
        }
        let turn = history.begin_selection(scope);
        if history.things().get(usize::from(turn.expected)).is_some_and(|thing| thing.name == name.bits())
            && turn.expected != turn.previous
        {
            return history.write_selection(&mut self.wire, turn, Selection::Expected);
        }
        let selection = planner.look_up(history, turn, name);
        history.write_selection(&mut self.wire, turn, selection)?;
        let thing = history.current(scope);
        if matches!(selection, Selection::New | Selection::Expected) && thing != NONE {
            history.set_name(thing, name.bits());
            planner.index.insert(name, thing);
        }
        Ok(())
    }

    /// Makes things of the elements of the sequence that is about to start in `slot`, if that is likely to pay.
    #[inline(never)]
    pub fn plan_elements(&mut self, slot: SlotId, len: usize) {
        /// A short list of numbers or strings that has not become a tuple by then will stay a list.
        const SETTLED: u8 = 8;
        let memory = &mut *self.memory;
        let inner = Some(memory.slots[slot].inner)
            .filter(|&inner| inner != ROOT)
            .map(|inner| memory.slots[inner].shape.now.kind);
        let plan = memory.planner().plan(slot);
        plan.sequences = SETTLED.min(plan.sequences + 1);
        let is_promising = match inner {
            _ if plan.is_barren || len == 0 || len > *ARRAY_LENS.end() as usize => false,
            Some(Kind::RawU8) => false,
            Some(Kind::Record | Kind::Sequence | Kind::Tuple | Kind::Variant) => true,
            _ => len > 4 || plan.sequences == SETTLED,
        };
        if is_promising {
            let scope = memory.planner().own_scope(slot);
            memory.planner().plan(slot).wanted.elements = scope;
            (memory.crowded, memory.planner().plan(slot).is_barren) =
                (memory.crowded || scope == UNTRACKED, scope == UNTRACKED);
            memory.slots[slot].side.role = Role::Unsettled;
        }
    }

    /// Before the elements of a sequence that is no array.
    pub fn begin_elements(&mut self, slot: SlotId) {
        let tracking = self.memory.slots[slot].tracking;
        if tracking.elements != UNTRACKED {
            self.memory.state.history.begin_list(slot, tracking);
            self.memory.planner().namings[usize::from(tracking.elements)].outer = tracking.scope;
        }
        self.survey_site(Mark::List, slot);
    }

    #[inline(always)]
    pub fn next_element(&mut self, slot: SlotId) {
        if self.collecting.is_none() {
            self.next_thing(slot);
        }
    }

    #[inline(never)]
    fn next_thing(&mut self, slot: SlotId) {
        let scope = self.memory.slots[slot].tracking.elements;
        if scope != UNTRACKED {
            self.memory.state.history.advance(scope);
        }
        self.survey_site(Mark::Row, slot);
    }
}
