//! Version 3's lists of like numbers, which are coded in one loop: runs of the last list by turns with new numbers.

pub mod recipe;

use alloc::vec::Vec;

use self::recipe::{ArrayPredictor, Method, Scale};
use super::history::pool::Sample;
use crate::described::coding::flag::Flag;
use crate::described::coding::size;
use crate::described::coding::size::{Size, approach, unzigzag, zigzag};
use crate::described::schema::slots::SlotId;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Result, error};

/// The lengths of the sequences that can be arrays. Shorter ones can be tuples.
pub const ARRAY_LENS: core::ops::RangeInclusive<u64> = 17..=1 << 16;

#[derive(Clone, Copy, Default)]
pub struct ArrayCoder {
    pub scale: Scale,
    pub method: Method,
    same_scale: Flag,
    same_method: Flag,
    /// How far on in the last list the first element stood, the last time.
    pub shift: i64,
    same_shift: Flag,
    copy_to_end: Flag,
    new_to_end: Flag,
    copied: Size,
    new: Size,
    /// The usual size of a difference, as a `Size` keeps it.
    pub size: u16,
}

/// So many elements are those of the last list, `shift` places on, and then so many are sent.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub shift: i64,
    pub copied: usize,
    pub new: usize,
}

/// An array on its way: the last list, and the samples of this one so far.
pub struct Progress<'a> {
    pub past: &'a [Sample],
    pub samples: &'a mut Vec<Sample>,
}

impl Progress<'_> {
    /// Adds `count` elements. `code` gets a place, a guess and a count of low bits, and gives the folded difference.
    #[inline(always)]
    fn extend(
        &mut self,
        coder: &mut ArrayCoder,
        shift: i64,
        count: usize,
        code: impl FnMut(usize, i64, u32) -> Result<u64>,
    ) -> Result<()> {
        let start = self.samples.len();
        self.samples.resize(start + count, Sample::default());
        let (method, new) = (coder.method, (&mut self.samples[..], start, shift));
        // The usual predictors get a loop each, with no choice inside it.
        let with = |predictor| Method { predictor, ..method };
        coder.size = match method.predictor {
            ArrayPredictor::Neighbour => fill(new, self.past, with(ArrayPredictor::Neighbour), coder.size, code),
            ArrayPredictor::Last => fill(new, self.past, with(ArrayPredictor::Last), coder.size, code),
            ArrayPredictor::NeighbourStep => {
                fill(new, self.past, with(ArrayPredictor::NeighbourStep), coder.size, code)
            }
            _ => fill(new, self.past, method, coder.size, code),
        }?;
        Ok(())
    }
    /// `None` if the run is not all in the last list.
    #[inline(always)]
    fn copy(&mut self, shift: i64, count: usize) -> Option<()> {
        if count > 0 {
            let start = usize::try_from(shift.checked_add(self.samples.len() as i64)?).ok()?;
            let copied = self.past.get(start..)?.get(..count)?;
            self.samples.extend(copied.iter().map(|&sample| Sample { step: 0, ..sample }));
        }
        Some(())
    }
}

/// Codes `samples` from `start` on, and returns the `usual` size after them.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn fill(
    (samples, start, shift): (&mut [Sample], usize, i64),
    past: &[Sample],
    method: Method,
    mut usual: u16,
    mut code: impl FnMut(usize, i64, u32) -> Result<u64>,
) -> Result<u16> {
    for at in start..samples.len() {
        let place = at.wrapping_add(shift as usize);
        let (guess, last) = (method.guess(&samples[..at], past, place), past.get(place));
        let expected = last.filter(|_| method.sizes_by_position).map_or(usual, |last| last.size);
        let miss = code(at, guess, size::low_len(expected))?;
        let digits = guess.wrapping_add(unzigzag(miss) as i64);
        usual = approach(usual, miss, 2);
        samples[at] = match last {
            Some(last) => {
                Sample { digits, step: digits.wrapping_sub(last.digits) as i32, size: approach(last.size, miss, 2) }
            }
            None => Sample { digits, step: 0, size: usual },
        };
    }
    Ok(usual)
}

impl ArrayCoder {
    /// Writes `digits` in `stretches`, which cover them. Only the last may have no new elements.
    pub fn write(
        &mut self,
        wire: &mut WireWriter<'_>,
        (scale, method): (&Scale, Method),
        stretches: &[Stretch],
        digits: &[i64],
        mut progress: Progress<'_>,
    ) -> Result<()> {
        if !wire.put_flag(&mut self.same_scale, *scale == self.scale)? {
            self.scale = *scale;
            scale.write(wire)?;
        }
        if !wire.put_flag(&mut self.same_method, method == self.method)? {
            self.method = method;
            method.write(wire)?;
        }
        let mut shift = self.shift;
        for (stretch, index) in stretches.iter().zip(0..) {
            if !progress.past.is_empty() {
                if !wire.put_flag(&mut self.same_shift, stretch.shift == shift)? {
                    shift = stretch.shift;
                    wire.lanes.put_signed(shift)?;
                }
                self.shift = if index == 0 { shift } else { self.shift };
                if !wire.put_flag(&mut self.copy_to_end, stretch.new == 0)? {
                    self.copied.write(&mut wire.lanes, stretch.copied as u64)?;
                }
                progress
                    .copy(shift, stretch.copied)
                    .ok_or_else(|| error!(InvalidValue, "a run is outside its list"))?;
            }
            if stretch.new > 0 {
                if !wire.put_flag(&mut self.new_to_end, progress.samples.len() + stretch.new == digits.len())? {
                    self.new.write(&mut wire.lanes, stretch.new as u64 - 1)?;
                }
                progress.extend(self, shift, stretch.new, |at, guess, low_len| {
                    let miss = zigzag(digits[at].wrapping_sub(guess) as u64);
                    size::put(&mut wire.lanes, miss, low_len).map(|()| miss)
                })?;
            }
        }
        Ok(())
    }

    /// Reads `len` elements into the samples of `progress`, which has none yet.
    pub fn read(&mut self, wire: &mut WireReader<'_>, len: usize, mut progress: Progress<'_>) -> Result<()> {
        if !wire.take_flag(&mut self.same_scale)? {
            self.scale = Scale::read(wire)?;
        }
        if !wire.take_flag(&mut self.same_method)? {
            self.method = Method::read(wire)?;
        }
        let mut shift = self.shift;
        while let left @ 1.. = len - progress.samples.len() {
            let past_the_end = |wire: &mut WireReader<'_>| wire.malformed("a run passes the end of its list");
            let mut copied = 0;
            if !progress.past.is_empty() {
                if !wire.take_flag(&mut self.same_shift)? {
                    shift = wire.lanes.take_signed()?;
                }
                if shift.unsigned_abs() > *ARRAY_LENS.end() {
                    return Err(wire.malformed("a list has slid further than a list can"));
                }
                self.shift = if left == len { shift } else { self.shift };
                copied = match wire.take_flag(&mut self.copy_to_end)? {
                    true => left,
                    false => below(self.copied.read(&mut wire.lanes)?, left).ok_or_else(|| past_the_end(wire))?,
                };
                progress
                    .copy(shift, copied)
                    .ok_or_else(|| wire.malformed("a run refers to history that is not there"))?;
            }
            if let left @ 1.. = left - copied {
                let new = match wire.take_flag(&mut self.new_to_end)? {
                    true => left,
                    false => 1 + below(self.new.read(&mut wire.lanes)?, left).ok_or_else(|| past_the_end(wire))?,
                };
                progress.extend(self, shift, new, |_, _, low_len| size::take(&mut wire.lanes, low_len))?;
            }
        }
        Ok(())
    }
}

fn below(count: u64, end: usize) -> Option<usize> {
    usize::try_from(count).ok().filter(|&count| count < end)
}

/// The coders of the slots that have had arrays, in the order of their slots.
#[derive(Clone, Default)]
pub struct ArrayCoders(Vec<(SlotId, ArrayCoder)>);

impl ArrayCoders {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn get(&self, slot: SlotId) -> Option<&ArrayCoder> {
        self.0.binary_search_by_key(&slot, |&(slot, _)| slot).ok().map(|place| &self.0[place].1)
    }

    /// Makes one if the slot has none.
    pub fn of(&mut self, slot: SlotId) -> &mut ArrayCoder {
        let place = self.0.binary_search_by_key(&slot, |&(slot, _)| slot).unwrap_or_else(|place| {
            self.0.insert(place, (slot, ArrayCoder::default()));
            place
        });
        &mut self.0[place].1
    }
}
