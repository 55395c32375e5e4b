//! Writes the shape of each value, and notes what the slots that it brings are for.

use super::writer::Writer;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::shape;
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::{Slot, SlotId};
use crate::described::schema::tracking::Tracking;
use crate::error::Result;

impl Writer<'_> {
    /// Writes that the value in `slot` is of a kind that has no parameter.
    #[inline(always)]
    pub fn expect(&mut self, slot: SlotId, kind: Kind) -> Result<()> {
        let predicted = &self.memory.slots[slot].shape;
        if predicted.now.kind != kind || predicted.uncertainty != Uncertainty::NONE {
            return self.correct_shape(slot, kind.into());
        }
        self.wire.step();
        Ok(())
    }

    #[inline(always)]
    pub fn expect_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        let predicted = &self.memory.slots[slot].shape;
        if predicted.now != shape || predicted.uncertainty != Uncertainty::NONE {
            return self.correct_shape(slot, shape);
        }
        self.wire.step();
        Ok(())
    }

    /// For a prediction that is blank, uncertain or wrong.
    #[inline(never)]
    pub fn correct_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        self.spill_if_collecting()?;
        let Slot { shape: predicted, tracking, .. } = self.memory.slots[slot];
        if predicted.now == shape {
            self.memory.slots[slot].shape.uncertainty = predicted.uncertainty.after_hit();
            return self.wire.put_hit(predicted.uncertainty);
        }
        self.write_correction(slot, shape, tracking)
    }

    pub fn write_correction(&mut self, slot: SlotId, shape: Shape, tracking: Tracking) -> Result<()> {
        let slots = &mut self.memory.slots;
        let first_new = slots.len() as SlotId;
        shape::write_correction(&mut self.wire, slots, slot, (shape, tracking))?;
        let unnamed_depth = slots[slot].side.unnamed_depth.saturating_add(1);
        for new in first_new..slots.len() as SlotId {
            slots[new].side.unnamed_depth = unnamed_depth;
        }
        if matches!(shape.kind, Kind::Sequence | Kind::OpenSequence) {
            let inner = slots[slot].inner;
            slots[inner].side.holds_elements = true;
        }
        (slots[slot].side.streak, slots[slot].side.last_raw) = (0, 0);
        if usize::from(first_new) < slots.len() {
            self.memory.adopt(slot, first_new);
        }
        Ok(())
    }
}
