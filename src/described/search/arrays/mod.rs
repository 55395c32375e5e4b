//! Collects the numbers of a long sequence in version 3, so that they can be written as an array.
//!
//! serde gives the elements one at a time, and any of them may turn out to be no number. So nothing is written until
//! the list ends. Meanwhile the shape of its elements is a trap: whatever else comes takes the slow path of a
//! shape, which spills the numbers so far as ordinary elements.

mod scales;
mod stretches;

use alloc::vec::Vec;
use core::mem;

use super::compressor::Compressor;
use super::memory::{Statistics, WriterMemory};
use super::things::survey::Mark;
use super::writer::{Coding, Writer};
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::slots::{SPARE, Slot, SlotId};
use crate::described::values::array::{Progress, Stretch};
use crate::described::values::form::{Number, Value};
use crate::described::values::history::pool::Sample;
use crate::described::values::state::State;
use crate::described::values::track::owners;
use crate::described::wire::REPEATED_BYTES_PER_STEP;
use crate::error::Result;

/// No prediction has this uncertainty.
const TRAP: Uncertainty = Uncertainty(62);

/// The sequence whose numbers are being collected.
#[derive(Clone, Copy)]
pub struct Collecting {
    slot: SlotId,
    /// What the trap has replaced.
    uncertainty: Uncertainty,
}

#[derive(Clone, Default)]
pub struct ArrayScratch {
    pub values: Vec<Value>,
    digits: Vec<i64>,
    samples: Vec<Sample>,
    stretches: Vec<Stretch>,
}

impl ArrayScratch {
    pub fn capacity(&self) -> usize {
        (self.values.capacity() + self.samples.capacity()) * size_of::<Sample>()
    }
}

impl Writer<'_> {
    /// For a sequence in `slot` whose length has been written, and is that of an array.
    pub fn begin_array(&mut self, slot: SlotId) -> Result<()> {
        let inner = self.memory.slots[slot].inner;
        let shape = &mut self.memory.slots[inner].shape;
        if self.coding == Coding::Secret || inner == SPARE || !matches!(shape.now.kind, Kind::Blank | Kind::Number) {
            return self.begin_ordinary(slot);
        }
        self.collecting = Some(Collecting { slot, uncertainty: mem::replace(&mut shape.uncertainty, TRAP) });
        self.memory.compressor().arrays.values.clear();
        Ok(())
    }

    fn begin_ordinary(&mut self, slot: SlotId) -> Result<()> {
        self.wire.put_flag(&mut self.memory.slots[slot].flag, false)?;
        self.begin_elements(slot);
        Ok(())
    }

    fn stop_collecting(&mut self) -> Option<SlotId> {
        let Collecting { slot, uncertainty } = self.collecting.take()?;
        let inner = self.memory.slots[slot].inner;
        self.memory.slots[inner].shape.uncertainty = uncertainty;
        Some(slot)
    }

    /// For when an element has begun that is no number.
    #[inline(always)]
    pub fn spill_if_collecting(&mut self) -> Result<()> {
        if self.collecting.is_some() { self.spill_before_element() } else { Ok(()) }
    }

    #[cold]
    fn spill_before_element(&mut self) -> Result<()> {
        let Some(slot) = self.stop_collecting() else { return Ok(()) };
        // The element may be a secret, and those before it were not.
        let coding = mem::replace(&mut self.coding, Coding::Tracking);
        let outcome = self.spill(slot);
        self.next_element(slot);
        self.coding = coding;
        outcome
    }

    fn spill(&mut self, slot: SlotId) -> Result<()> {
        self.begin_ordinary(slot)?;
        let (values, inner) = (mem::take(&mut self.memory.compressor().arrays.values), self.memory.slots[slot].inner);
        for &value in &values {
            self.next_element(slot);
            match value {
                Value::Signed(number) => self.tracked_integer(inner, number as u64, true),
                Value::Unsigned(number) => self.tracked_integer(inner, number, false),
                Value::F32(number) => self.tracked_f32(inner, number),
                Value::F64(number) => self.tracked_f64(inner, number),
            }?;
        }
        self.memory.compressor().arrays.values = values;
        Ok(())
    }

    /// Ends a sequence that needed [`next_element`](Self::next_element).
    #[inline(never)]
    pub fn end_elements(&mut self, slot: SlotId) -> Result<()> {
        if let Some(slot) = self.stop_collecting() {
            if self.write_array(slot)? {
                return Ok(());
            }
            self.spill(slot)?;
        }
        self.survey_site(Mark::End, slot);
        Ok(())
    }

    /// Says whether the numbers have enough in common for that.
    fn write_array(&mut self, slot: SlotId) -> Result<bool> {
        let WriterMemory { slots, state: State { history, arrays, .. }, compressor, .. } = &mut *self.memory;
        let ArrayScratch { values, digits, samples, stretches } =
            &mut compressor.get_or_insert_with(Compressor::boxed).arrays;
        let Slot { flag, tracking, side: Statistics { arrays: count, .. }, .. } = &mut slots[slot];
        // The first few arrays are looked at closely, and then one in so many.
        let is_reviewed = *count < 4 || count.is_multiple_of(16);
        *count = count.checked_add(1).unwrap_or(16);
        let Some(scale) =
            scales::choose(values, arrays.get(slot).map(|coder| &coder.scale), count.is_multiple_of(64), digits)
        else {
            return Ok(false);
        };

        self.wire.put_flag(flag, true)?;
        self.wire.repeat(digits.len() as u64 * REPEATED_BYTES_PER_STEP);
        let (track, coder) = (history.find_or_home(tracking.scope, slot, owners::ARRAY), arrays.of(slot));
        let past = history.last_array(track);
        stretches::find(digits, past, coder, is_reviewed || coder.shift != 0, stretches);
        let is_reviewed = is_reviewed || scale != coder.scale;
        let method = if is_reviewed {
            stretches::best_method(digits, past, stretches, (coder.method, *count), samples)
        } else {
            coder.method
        };
        samples.clear();
        coder.write(&mut self.wire, (&scale, method), stretches, digits, Progress { past, samples })?;
        history.keep_array(track, samples);

        if self.is_surveying {
            for digits in sample(digits) {
                self.survey_value(slot, Mark::Part, || Number { digits, form: scale.form });
            }
        }
        Ok(true)
    }
}

/// What a survey sees of an array. The extremes show that a window is the same one, even after it has slid.
fn sample(digits: &[i64]) -> [i64; 8] {
    let (least, most) = digits.iter().fold((i64::MAX, i64::MIN), |(least, most), &one| (least.min(one), most.max(one)));
    core::array::from_fn(|place| match place {
        0 => least,
        1 => most,
        _ => digits[digits.len() * (place - 2) / 6],
    })
}
