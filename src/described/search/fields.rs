//! Chooses which keys get a slot of their own, and which slots share their fields.
//!
//! Slots are few, so keys that are data must not use them up, and nor must the endless paths of a recursive type.
//!
//! - Every field belongs to one **scope**: the slot of the record that first had it. Records of the same type further
//!   down take over that scope, and so its fields. `Statistics::parent` leads from any slot to the root, by lower numbers.
//! - A struct's field gets a slot while there is one. A map's key gets one at first sight while the graph is small
//!   and the key does not look like data, at second sight while its branch has a share left, and else goes to the
//!   scope's one **loose** field.
//! - Whoever asks for a new field has checked that there is room.

use core::mem;

use super::index::Hash;
use super::memory::{NameEnds, OptionalSlot, WriterMemory};
use super::things::survey::Mark;
use super::writer::{Coding, Writer};
use crate::described::coding::flag::Uncertainty;
use crate::described::coding::texts::MAX_NAME_LEN;
use crate::described::kind::Kind;
use crate::described::schema::field;
use crate::described::schema::field::Target;
use crate::described::schema::slots::{END, Link, MAX_SLOTS, NAMES, Prediction, ROOT, SPARE, SlotId};
use crate::described::version::CoderSet;
use crate::error::Result;

/// A map's key is learned at first sight only while its scope and the whole graph are below these sizes.
const EAGER_FIELDS: u16 = 64;
const EAGER_SLOTS: usize = MAX_SLOTS / 4;
/// And on its second sight, below these. The rest is kept for the fields of structs.
const MAP_FIELDS: u16 = 160;
const MAP_SLOTS: usize = MAX_SLOTS / 4 * 3;
/// A slot's share is three quarters of what is left above it, so that no branch can take all, but at least this.
const LEAST_SHARE: usize = 64;
/// When this many keys in a row have led to the same kind of record, the keys are taken for data.
const ALIKE_IS_DATA: u8 = 3;
/// In version 3, so many keys of that kind never get slots: the things that they name have a history instead.
const MANY_STRANGERS: u8 = 12;

/// Where a record's writer is.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub record: SlotId,
    /// Whether the field before `link` is a loose one whose run of entries is still open.
    pub in_loose_run: bool,
    pub link: Link,
}

impl WriterMemory {
    #[inline(always)]
    pub fn is_named(&self, field: SlotId, name: &str) -> bool {
        let slot = &self.slots[field];
        let same_ends = usize::from(slot.side.name_len) == name.len() && slot.side.name_ends == NameEnds::of(name);
        same_ends && (name.len() <= NameEnds::WHOLE || slot.name.is_some_and(|number| self.has_name(number, name)))
    }

    #[inline(never)]
    fn has_name(&self, number: u16, name: &str) -> bool {
        self.names.matches(number, name)
    }

    /// `slot` and those in which it was made, up to the root and without it.
    fn lineage(&self, slot: SlotId) -> impl Iterator<Item = SlotId> {
        core::iter::successors(Some(slot), |&slot| Some(self.slots[slot].side.parent)).take_while(|&slot| slot != ROOT)
    }

    fn share_left(&self, slot: SlotId) -> usize {
        let shares = self.lineage(slot).map(|above| usize::from(self.slots[above].side.share));
        shares.fold(MAP_SLOTS.saturating_sub(self.slots.len()), usize::min)
    }

    /// Notes that the slots from `first` on have just been made in `parent`, and takes them from the shares above.
    pub fn adopt(&mut self, parent: SlotId, first: SlotId) {
        let new = first..self.slots.len() as SlotId;
        let mut above = parent;
        while above != ROOT {
            let statistics = &mut self.slots[above].side;
            statistics.share = statistics.share.saturating_sub(new.end - new.start);
            above = statistics.parent;
        }
        let share = (self.share_left(parent) / 4 * 3).max(LEAST_SHARE) as u16;
        new.for_each(|slot| (self.slots[slot].side.parent, self.slots[slot].side.share) = (parent, share));
    }

    /// The scope of a record or an enum. The first time, it takes over that of the nearest ancestor with the same
    /// signature, if `ancestors` have it.
    pub fn scope_of(&mut self, slot: SlotId, signature: &str, ancestors: usize) -> SlotId {
        if let Some(scope) = self.slots[slot].side.scope.get() {
            return scope;
        }
        let signature = Hash::of(signature);
        let parent = |&slot: &SlotId| (slot != ROOT).then(|| self.slots[slot].side.parent);
        let mut alike = core::iter::successors(parent(&slot), parent)
            .filter(|&above| self.slots[above].side.signature == signature);
        let nearest = alike.next().filter(|_| 1 + alike.take(ancestors - 1).count() == ancestors);
        let scope = nearest.and_then(|above| self.slots[above].side.scope.get()).unwrap_or(slot);
        (self.slots[slot].side.scope, self.slots[slot].side.signature) = (OptionalSlot::new(Some(scope)), signature);
        scope
    }

    pub fn find_field(&self, scope: SlotId, hash: Hash, name: &str) -> Option<SlotId> {
        self.fields
            .find(hash.within(scope), |field| self.slots[field].side.parent == scope && self.is_named(field, name))
    }

    pub fn has_room(&mut self, below: usize) -> bool {
        let room = self.slots.len() < below;
        self.crowded |= !room;
        room
    }

    /// `has_history` says that a key which is data can have a history of its own.
    fn learns_map_key(&mut self, scope: SlotId, hash: Hash, key: &str, has_history: bool) -> bool {
        let newest = self.slots[scope].side.as_scope.newest_field;
        let signature = if newest == END { Hash::default() } else { self.slots[newest].side.signature };
        let roomy = self.slots.len() < EAGER_SLOTS;
        let statistics = &mut self.slots[scope].side.as_scope;
        let alike = if signature != Hash::default() && signature == statistics.alike_signature {
            statistics.alike + 1
        } else {
            1
        };
        let looks_like_data = alike >= ALIKE_IS_DATA || key.starts_with(|first: char| first.is_ascii_digit());
        let fields = statistics.fields;
        if roomy && fields < EAGER_FIELDS && !looks_like_data {
            (statistics.alike, statistics.alike_signature) = (alike, signature);
            return true;
        }
        if has_history && looks_like_data && statistics.strangers >= MANY_STRANGERS {
            return false;
        } else if !self.sightings.repeats(hash.within(scope)) {
            statistics.strangers = statistics.strangers.saturating_add(looks_like_data.into());
            return false;
        }
        let room = fields < MAP_FIELDS && (roomy || self.share_left(scope) > 0);
        self.crowded |= !room;
        room
    }

    fn loose_target(&mut self, scope: SlotId) -> Target {
        let loose = self.slots[scope].side.as_scope.loose;
        match loose {
            END if self.has_room(MAX_SLOTS - 1) => Target::NewLoose,
            END => Target::Known(SPARE),
            loose => Target::Known(loose),
        }
    }
}

impl Writer<'_> {
    #[inline(always)]
    pub fn begin_record(&mut self, record: SlotId, type_name: Option<&'static str>) -> Result<Cursor> {
        let shape = &self.memory.slots[record].shape;
        if shape.now.kind == Kind::Record && shape.uncertainty == Uncertainty::NONE {
            self.wire.step();
        } else {
            self.unexpected_record(record, type_name)?;
        }
        Ok(Cursor { record, link: Link::first(record), in_loose_run: false })
    }

    #[inline(never)]
    fn unexpected_record(&mut self, slot: SlotId, type_name: Option<&str>) -> Result<()> {
        if let Some(type_name) = type_name {
            self.memory.scope_of(slot, type_name, 2);
        }
        self.correct_shape(slot, Kind::Record.into())
    }

    /// Writes the name of a struct's field, and returns the slot of its value.
    #[inline(always)]
    pub fn field(&mut self, cursor: &mut Cursor, name: &'static str) -> Result<SlotId> {
        let &Prediction { now: field, uncertainty, .. } = self.memory.slots.predicted(cursor.link);
        let is_predicted =
            uncertainty == Uncertainty::NONE && !cursor.in_loose_run && self.memory.is_named(field, name);
        let (field, in_loose_run, outcome) = if is_predicted {
            self.wire.step();
            (field, false, Ok(()))
        } else {
            self.unexpected_field(*cursor, name)
        };
        // Every path ends here, even a failure, so that the compiler knows which of a slot's two links comes next.
        *cursor = Cursor { link: Link::after(field), in_loose_run, ..*cursor };
        outcome.map(|()| field)
    }

    /// Returns the field's slot, and whether it is a loose one.
    #[inline(never)]
    fn unexpected_field(&mut self, mut cursor: Cursor, name: &'static str) -> (SlotId, bool, Result<()>) {
        let outcome = self.look_up_key(&mut cursor, name, true);
        (cursor.link.slot(), cursor.in_loose_run, outcome)
    }

    /// Writes a map's key that is a string.
    #[inline(always)]
    pub fn map_key(&mut self, cursor: &mut Cursor, key: &str) -> Result<()> {
        let &Prediction { now: field, uncertainty, .. } = self.memory.slots.predicted(cursor.link);
        if cursor.in_loose_run
            || uncertainty != Uncertainty::NONE
            || !self.remember_strings
            || !self.memory.is_named(field, key)
        {
            return self.look_up_key(cursor, key, false);
        }
        self.wire.step();
        cursor.link = Link::after(field);
        Ok(())
    }

    #[inline(never)]
    fn look_up_key(&mut self, cursor: &mut Cursor, key: &str, of_struct: bool) -> Result<()> {
        if !of_struct && !self.remember_strings {
            return self.loose_key(cursor).and_then(|slot| self.string(slot, key));
        }
        let memory = &mut *self.memory;
        let predicted = *memory.slots.predicted(cursor.link);
        if memory.is_named(predicted.now, key) {
            return self.go_to(cursor, Target::Known(predicted.now));
        } else if !matches!(memory.version.coders(), CoderSet::Adaptive) && memory.is_named(predicted.previous, key) {
            return self.go_to(cursor, Target::Known(predicted.previous));
        }
        let scope = memory.scope_of(cursor.record, key, 2);
        if key.len() <= MAX_NAME_LEN {
            let hash = Hash::of(key);
            // A record with one key is a variant, whatever its value looks like.
            let has_history = self.coding == Coding::Tracking
                && !self.stands_alone
                && (cursor.link.is_after_a_field()
                    || key.starts_with(|first: char| first.is_ascii_digit())
                    || memory.slots[predicted.now].more.usual()
                        && memory.slots[predicted.now].more.uncertainty().0 < 16);
            if let Some(field) = memory.find_field(scope, hash, key) {
                return self.go_to(cursor, Target::Known(field));
            }
            if if of_struct { memory.has_room(MAX_SLOTS) } else { memory.learns_map_key(scope, hash, key, has_history) }
            {
                return self.go_to_new(cursor, key);
            }
        }
        let slot = self.loose_key(cursor)?;
        self.string(slot, key)
    }

    /// Begins an entry whose key is data, and returns the slot of that key.
    #[inline]
    pub fn loose_key(&mut self, cursor: &mut Cursor) -> Result<SlotId> {
        if !cursor.in_loose_run {
            let own = &mut self.memory.slots[cursor.record].side.scope;
            let scope = own.get().unwrap_or(cursor.record);
            *own = OptionalSlot::new(Some(scope));
            let target = self.memory.loose_target(scope);
            self.go_to(cursor, target)?;
            cursor.in_loose_run = true;
        }
        self.put_more(cursor.link.slot(), true)?;
        self.survey_site(Mark::Row, cursor.link.slot());
        Ok(cursor.link.slot() + 1)
    }

    #[inline(always)]
    pub fn end_record(&mut self, cursor: Cursor) -> Result<()> {
        let predicted = self.memory.slots.predicted(cursor.link);
        if predicted.now == END && predicted.uncertainty == Uncertainty::NONE && !cursor.in_loose_run {
            self.wire.step();
            return Ok(());
        }
        self.end_record_slowly(cursor)
    }

    #[inline(never)]
    fn end_record_slowly(&mut self, mut cursor: Cursor) -> Result<()> {
        self.go_to(&mut cursor, Target::Known(END))
    }

    /// Moves on to a new field, for which the caller has found room.
    fn go_to_new(&mut self, cursor: &mut Cursor, name: &str) -> Result<()> {
        self.end_loose_run(cursor)?;
        self.correct_key(cursor, Target::New, name)
    }

    fn end_loose_run(&mut self, cursor: &mut Cursor) -> Result<()> {
        if !mem::take(&mut cursor.in_loose_run) {
            return Ok(());
        }
        self.survey_site(Mark::End, cursor.link.slot());
        self.put_more(cursor.link.slot(), false)
    }

    /// Writes whether the run of entries in the loose `field` goes on.
    #[inline(always)]
    fn put_more(&mut self, field: SlotId, more: bool) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => self.wire.lanes.put_bit(more),
            CoderSet::Tracking => self.wire.put_flag(&mut self.memory.slots[field].more, more).map(drop),
        }
    }

    /// Moves on to `target`, at the least cost.
    fn go_to(&mut self, cursor: &mut Cursor, target: Target) -> Result<()> {
        self.end_loose_run(cursor)?;
        let slots = &self.memory.slots;
        let mut field = slots.predicted(cursor.link).now;
        if target == Target::Known(field) {
            self.hold_key(cursor.link)?;
        } else if slots[field].loose && target == Target::Known(slots.predicted(Link::after(field)).now) {
            // A run of no entries is cheaper than a correction.
            self.hold_key(cursor.link)?;
            self.put_more(field, false)?;
            field = self.hold_key(Link::after(field))?;
        } else {
            return self.correct_key(cursor, target, "");
        }
        cursor.link = Link::after(field);
        Ok(())
    }

    /// Writes that the prediction holds, and returns it.
    #[inline]
    fn hold_key(&mut self, link: Link) -> Result<SlotId> {
        let predicted = *self.memory.slots.predicted(link);
        if predicted.uncertainty != Uncertainty::NONE {
            self.memory.slots.link(link).uncertainty = predicted.uncertainty.after_hit();
        }
        self.wire.put_hit(predicted.uncertainty).map(|()| predicted.now)
    }

    /// `name` is that of a new field.
    fn correct_key(&mut self, cursor: &mut Cursor, target: Target, name: &str) -> Result<()> {
        let predicted = *self.memory.slots.predicted(cursor.link);
        let uncertainty = field::write_correction(&mut self.wire, predicted, cursor.link.slot(), target)?;
        let slots = &mut self.memory.slots;
        let scope = slots[cursor.record].side.scope.get().unwrap_or(cursor.record);
        let next = match target {
            Target::Known(known) => known,
            Target::New => self.add_field(scope, name)?,
            Target::NewLoose => {
                let loose = slots.add_loose().expect("room was checked");
                slots[scope].side.as_scope.loose = loose;
                self.memory.adopt(scope, loose);
                loose
            }
        };
        self.memory.slots.relink(cursor.link, next, uncertainty);
        cursor.link = Link::after(next);
        Ok(())
    }

    pub fn name(&mut self, name: &str) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.word(NAMES, name).map(drop),
            CoderSet::Compressing | CoderSet::Tracking => self.coded_string(NAMES, name),
        }
    }

    /// Writes the name of a new field or variant, for which the caller has found room.
    pub fn add_field(&mut self, scope: SlotId, name: &str) -> Result<SlotId> {
        self.name(name)?;
        let WriterMemory { slots, names, fields, .. } = &mut *self.memory;
        let field = slots.add_named(names.push(name)).expect("room was checked");
        slots[field].side.set_name(name);
        let statistics = &mut slots[scope].side.as_scope;
        (statistics.fields, statistics.newest_field) = (statistics.fields + 1, field);
        fields.insert(Hash::of(name).within(scope), field);
        self.memory.adopt(scope, field);
        Ok(field)
    }
}
