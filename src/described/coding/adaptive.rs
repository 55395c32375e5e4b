//! An integer code that follows the numbers that it has seen.

use super::size;
use super::size::{FRACTION, approach, unzigzag, zigzag};
use crate::bits::{LaneReader, LaneWriter};
use crate::error::Result;

/// In the end each number moves an average an eighth of the way.
const SLOWEST_RATE: u8 = 3;

/// Codes a number, or its difference from the last, as the base 0 code of its high part and then its low bits.
#[derive(Clone, Copy, Default)]
pub struct Adaptive {
    last: u64,
    /// Running averages of the bit lengths of the numbers and of their differences.
    number_size: u16,
    difference_size: u16,
    /// An average moves by `2^-rate`. Rates start at 0, so that the first numbers teach the most.
    number_rate: u8,
    difference_rate: u8,
    /// Whether the last number again would be the bit 0 and teach nothing: 0 if not, else 1 as unsigned and 2 as signed.
    steady: u8,
}

impl Adaptive {
    /// A coder whose first number has `low_len` low bits.
    pub fn expecting(low_len: u16) -> Self {
        Self { number_size: low_len << FRACTION, difference_size: low_len << FRACTION, ..Self::default() }
    }

    pub fn last(&self) -> u64 {
        self.last
    }

    /// Whether what it codes has lately needed nearly all of `bits`.
    #[inline(always)]
    pub fn looks_random(&self, bits: u32) -> bool {
        u32::from(self.number_size.min(self.difference_size)) >= (bits - 2) << FRACTION
    }

    /// Whether to code the difference, and how many low bits to split off.
    #[inline(always)]
    fn plan(&self) -> (bool, u32) {
        (self.difference_size < self.number_size, size::low_len(self.number_size.min(self.difference_size)))
    }

    /// Takes in `number`, and returns it and its difference as they would be coded.
    #[inline(always)]
    fn learn<const SIGNED: bool>(&mut self, number: u64) -> (u64, u64) {
        let plain = if SIGNED { zigzag(number) } else { number };
        let difference = zigzag(number.wrapping_sub(self.last));
        self.last = number;
        if self.difference_rate < SLOWEST_RATE {
            self.learn_quickly(plain, difference);
            return (plain, difference);
        }
        let sizes_before = (self.number_size, self.difference_size);
        self.number_size = approach(self.number_size, plain, SLOWEST_RATE);
        self.difference_size = approach(self.difference_size, difference, SLOWEST_RATE);
        let unmoved = (sizes_before.1 | (sizes_before.0 ^ self.number_size) | self.difference_size) == 0;
        self.steady = u8::from(unmoved) << u8::from(SIGNED);
        (plain, difference)
    }

    /// For the first few numbers.
    #[cold]
    fn learn_quickly(&mut self, plain: u64, difference: u64) {
        self.number_size = approach(self.number_size, plain, self.number_rate);
        self.difference_size = approach(self.difference_size, difference, self.difference_rate);
        self.difference_rate = self.number_rate;
        self.number_rate = SLOWEST_RATE.min(self.number_rate + 1);
    }

    /// Whether `number` would be just the bit 0, as for a field that never changes.
    #[inline(always)]
    pub fn repeats<const SIGNED: bool>(&self, number: u64) -> bool {
        self.steady == 1 << u8::from(SIGNED) && number == self.last
    }

    /// A signed number is given in two's complement.
    #[inline(always)]
    pub fn write<const SIGNED: bool>(&mut self, lanes: &mut LaneWriter<'_>, number: u64) -> Result<()> {
        if self.repeats::<SIGNED>(number) {
            return lanes.put_bit(false);
        } else if self.difference_rate < SLOWEST_RATE {
            return self.write_early::<SIGNED>(lanes, number);
        }
        self.write_changed::<SIGNED>(lanes, number)
    }

    /// A copy for the first few numbers, so that the usual one makes no call that returns to it.
    #[cold]
    #[inline(never)]
    fn write_early<const SIGNED: bool>(&mut self, lanes: &mut LaneWriter<'_>, number: u64) -> Result<()> {
        self.write_changed::<SIGNED>(lanes, number)
    }

    #[inline(always)]
    fn write_changed<const SIGNED: bool>(&mut self, lanes: &mut LaneWriter<'_>, number: u64) -> Result<()> {
        let (by_difference, low_len) = self.plan();
        let (plain, difference) = self.learn::<SIGNED>(number);
        size::put(lanes, core::hint::select_unpredictable(by_difference, difference, plain), low_len)
    }

    #[inline(always)]
    pub fn read<const SIGNED: bool>(&mut self, lanes: &mut LaneReader<'_>) -> Result<u64> {
        if self.repeats::<SIGNED>(self.last)
            && lanes.take_with(|window| (window >> 63 == 0).then_some(((), 1))).is_some()
        {
            return Ok(self.last);
        }
        let (by_difference, low_len) = self.plan();
        let folded = size::take(lanes, low_len)?;
        let plain = if SIGNED { unzigzag(folded) } else { folded };
        let number = core::hint::select_unpredictable(by_difference, self.last.wrapping_add(unzigzag(folded)), plain);
        self.learn::<SIGNED>(number);
        Ok(number)
    }
}
