//! Writes the shape of each value, and chooses which lists get a slot for each element.

use super::serializer::Serializer;
use crate::described::model::{Doubt, Kind, MAX_SLOTS, ROOT, Shape, SlotId};
use crate::error::{Result, error};

/// Deeper in unnamed containers a tuple's elements share one slot, or a recursive tuple would branch without end.
const MAX_ROW_DEPTH: u8 = 6;

impl Serializer<'_> {
    /// Writes that the value in `slot` is of a kind that has no parameter.
    #[inline(always)]
    pub(super) fn expect(&mut self, slot: SlotId, kind: Kind) -> Result<()> {
        let predicted = &self.memory.slots[slot].shape;
        if predicted.now.kind != kind || predicted.doubt != Doubt::NONE {
            return self.correct_shape(slot, kind.into());
        }
        self.wire.steps += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn expect_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        let predicted = &self.memory.slots[slot].shape;
        if predicted.now != shape || predicted.doubt != Doubt::NONE {
            return self.correct_shape(slot, shape);
        }
        self.wire.steps += 1;
        Ok(())
    }

    /// For a prediction that is blank, in doubt or wrong.
    #[inline(never)]
    pub(super) fn correct_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        let predicted = self.memory.slots[slot].shape;
        if predicted.now == shape {
            self.memory.slots[slot].shape.doubt = predicted.doubt.after_hit();
            return self.wire.put_hit(predicted.doubt);
        }
        let (lane, doubt) = self.wire.put_miss(predicted.doubt)?;
        let blank = predicted.doubt == Doubt::BLANK;
        if shape == predicted.previous && !blank {
            self.wire.put_unsigned(lane, 0)?;
        } else {
            self.wire.put_unsigned(lane, u64::from(!blank) + shape.kind.number(self.wire.version))?;
            if shape.kind.parameters(self.wire.version).is_some() {
                self.wire.put_unsigned(lane, shape.parameter.into())?;
            }
        }

        let slots = &mut self.memory.slots;
        let first_new = slots.len() as SlotId;
        slots.reshape(slot, shape).ok_or_else(|| error!(InvalidValue, "no slots are left for a tuple"))?;
        let unnamed_depth = slots[slot].side.unnamed_depth.saturating_add(1);
        for new in first_new..slots.len() as SlotId {
            slots[new].side.unnamed_depth = unnamed_depth;
        }
        if matches!(shape.kind, Kind::Sequence | Kind::OpenSequence) {
            let inner = slots[slot].inner;
            slots[inner].side.holds_elements = true;
        }
        let changed = &mut slots[slot];
        (changed.shape.doubt, changed.side.streak, changed.side.last_raw) = (doubt, 0, 0);
        if usize::from(first_new) < slots.len() {
            self.memory.adopt(slot, first_new);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn can_have_row(&mut self, slot: SlotId, len: usize) -> bool {
        let slot = &self.memory.slots[slot];
        (1..=self.wire.version.longest_row().into()).contains(&len)
            && (len <= slot.row_len.into()
                || (slot.side.unnamed_depth < MAX_ROW_DEPTH && self.memory.has_room(MAX_SLOTS / 4 * 3)))
    }

    /// Whether to write a sequence as a tuple. JSON has no tuples, so a short list stands for one if its elements
    /// differ in kind, or if its length seldom changes and they are no containers.
    #[inline(never)]
    pub(super) fn takes_row(&mut self, id: SlotId, len: usize) -> bool {
        let slot = &self.memory.slots[id];
        let resized = slot.side.resized << 1 | u8::from(len != usize::from(slot.side.last));
        let inner = (slot.inner != ROOT).then(|| self.memory.slots[slot.inner].shape);
        if (resized, len) != (slot.side.resized, slot.side.last.into()) {
            let notes = &mut self.memory.slots[id].side;
            (notes.resized, notes.last) = (resized, len.min(u16::MAX.into()) as u16);
        }
        let suits = inner.is_some_and(|inner| match inner.now.kind {
            Kind::RawU8 | Kind::Blank => false,
            _ if inner.doubt.0 > Doubt::NONE.after_miss().0 => true,
            Kind::Record | Kind::Sequence | Kind::Tuple | Kind::Variant => false,
            _ => resized.count_ones() <= 2,
        });
        suits && len >= 2 && self.can_have_row(id, len)
    }
}
