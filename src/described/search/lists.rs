//! Begins sequences and tuples, and chooses which of them get a slot for each element.

use super::writer::{Coding, Writer};
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::{MAX_SLOTS, ROOT, Slot, SlotId};
use crate::described::schema::tracking::UNTRACKED;
use crate::described::values::array::ARRAY_LENS;
use crate::described::version::CoderSet;
use crate::error::Result;

/// Deeper in unnamed containers a tuple's elements share one slot, or a recursive tuple would branch without end.
const MAX_ROW_DEPTH: u8 = 6;

/// The slots of a list's elements.
#[derive(Clone, Copy)]
pub struct Row {
    pub first: SlotId,
    /// 1 if each element has a slot of its own, else 0.
    pub stride: SlotId,
    /// The slot of the list, if it needs [`Writer::next_element`] and [`Writer::end_elements`].
    pub watched: Option<SlotId>,
}

impl Writer<'_> {
    #[inline]
    pub fn begin_sequence(&mut self, slot: SlotId, len: Option<usize>) -> Result<Row> {
        match len {
            Some(len) if self.coding.compresses() && self.takes_row(slot, len) => {
                return self.begin_row(slot, len);
            }
            Some(len) => {
                if len > self.wire.limits.max_expansion() {
                    self.wire.check_affordable(len)?;
                }
                if let CoderSet::Tracking = self.wire.version.coders() {
                    return self.begin_tracked_sequence(slot, len);
                }
                self.expect(slot, Kind::Sequence)?;
                self.sequence_len(slot, len)?;
            }
            None => self.expect(slot, Kind::OpenSequence)?,
        }
        Ok(Row { first: self.memory.slots[slot].inner, stride: 0, watched: None })
    }

    #[inline(never)]
    fn begin_tracked_sequence(&mut self, slot: SlotId, len: usize) -> Result<Row> {
        if self.memory.slots[slot].tracking.elements == UNTRACKED && !self.stands_alone && self.coding != Coding::Secret
        {
            self.plan_elements(slot, len);
        }
        self.begin_value(slot, Kind::Sequence.into(), || len as u64)?;
        self.count(slot, len as u64)?;
        if ARRAY_LENS.contains(&(len as u64)) {
            self.begin_array(slot)?
        } else {
            self.begin_elements(slot)
        }
        let Slot { inner, tracking, .. } = self.memory.slots[slot];
        let is_watched = tracking.elements != UNTRACKED || self.collecting.is_some() || self.has_survey;
        Ok(Row { first: inner, stride: 0, watched: is_watched.then_some(slot) })
    }

    #[inline]
    pub fn begin_tuple(&mut self, slot: SlotId, len: usize) -> Result<Row> {
        if self.can_have_row(slot, len) { self.begin_row(slot, len) } else { self.begin_sequence(slot, Some(len)) }
    }

    #[inline]
    fn begin_row(&mut self, slot: SlotId, len: usize) -> Result<Row> {
        self.expect_shape(slot, Shape { kind: Kind::Tuple, parameter: len as u8 })?;
        Ok(Row { first: self.memory.slots[slot].row, stride: 1, watched: None })
    }

    /// Writes whether a sequence of unknown length has another element.
    #[inline(always)]
    pub fn goes_on(&mut self, has_more: bool) -> Result<()> {
        self.wire.lanes.put_bit(has_more)
    }

    #[inline]
    fn can_have_row(&mut self, slot: SlotId, len: usize) -> bool {
        let slot = &self.memory.slots[slot];
        (1..=self.wire.version.longest_row().into()).contains(&len)
            && (len <= slot.row_len.into()
                || (slot.side.unnamed_depth < MAX_ROW_DEPTH && self.memory.has_room(MAX_SLOTS / 4 * 3)))
    }

    /// Whether to write a sequence as a tuple. JSON has no tuples, so a short list stands for one if its elements
    /// differ in kind, or if its length seldom changes and they are no containers.
    #[inline(never)]
    fn takes_row(&mut self, id: SlotId, len: usize) -> bool {
        let slot = &self.memory.slots[id];
        let resized = slot.side.resized << 1 | u8::from(len != usize::from(slot.side.last));
        let inner = (slot.inner != ROOT).then(|| self.memory.slots[slot.inner].shape);
        if (resized, len) != (slot.side.resized, slot.side.last.into()) {
            let statistics = &mut self.memory.slots[id].side;
            (statistics.resized, statistics.last) = (resized, len.min(u16::MAX.into()) as u16);
        }
        let suits = inner.is_some_and(|inner| match inner.now.kind {
            Kind::RawU8 | Kind::Blank => false,
            _ if inner.uncertainty.0 > Uncertainty::NONE.after_miss().0 => true,
            Kind::Record | Kind::Sequence | Kind::Tuple | Kind::Variant => false,
            _ => resized.count_ones() <= 2,
        });
        suits && len >= 2 && self.can_have_row(id, len)
    }
}
