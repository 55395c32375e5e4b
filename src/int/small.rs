//! Base 1 codes in a body's bit lane with no table, for builds that spare flash.
//!
//! In base 1 the sum `2^S + X` of a size's code is that size itself.

use crate::bits::{Failed, LaneReader, LaneWriter};
use crate::error::{Cause, Refusal, Result};

/// Five leading ones start a code at 2^65536.
const MAX_ONES: u32 = 4;

enum Fault {
    OutOfBits,
    OutOfRange,
}

/// All of a code but its `size` extra bits, and the length of that.
fn head(mut size: u32) -> (u32, u32) {
    let (mut fields, mut len, mut ones) = (0, 0, 0);
    while size > 1 {
        let width = size.ilog2();
        fields |= (size ^ 1 << width) << len;
        (len, ones, size) = (len + width, ones + 1, width);
    }
    (((1 << ones) - 1) << (len + 1) | fields, ones + 1 + len)
}

impl LaneWriter<'_> {
    #[inline(never)]
    pub(super) fn put_without_table(&mut self, sign: Option<bool>, magnitude: u64) -> Result<()> {
        let put = self.put_by_rule(sign, magnitude);
        self.outcome(put)
    }

    fn put_by_rule(&mut self, sign: Option<bool>, magnitude: u64) -> Result<(), Failed> {
        let sum = magnitude.wrapping_add(2);
        let size = if sum < 2 { 64 } else { sum.ilog2() };
        let (head, len) = head(size);
        self.put_exactly((u32::from(sign == Some(true)) << len | head).into(), len + u32::from(sign.is_some()))?;
        let low_bits = |word: u32, count: u32| u64::from(word & u32::MAX >> (32 - count));
        if size > 32 {
            self.put_exactly(low_bits((sum >> 32) as u32, size - 32), size - 32)?;
        }
        self.put_exactly(low_bits(sum as u32, size.min(32)), size.min(32))
    }
}

impl LaneReader<'_> {
    /// A signed number comes in two's complement.
    #[inline(always)]
    pub(super) fn take_without_table(&mut self, is_signed: bool) -> Result<u64> {
        match self.word(is_signed) {
            Ok(number) => Ok(number),
            Err(fault) => Err(self.refuse_word(fault).error()),
        }
    }

    #[inline(never)]
    fn refuse_word(&mut self, fault: Fault) -> Refusal {
        self.refuse_code(fault, "64 bits")
    }

    #[inline(never)]
    fn word(&mut self, is_signed: bool) -> Result<u64, Fault> {
        let negative = is_signed && self.bit()?;
        let (size, mut sum) = (self.size()?, 1u64);
        for _ in 0..size {
            sum = sum << 1 | u64::from(self.bit()?);
        }
        // A size of 64 has pushed out the leading one, so only a sum that wraps back is in range.
        let magnitude = sum.wrapping_sub(2);
        if size > 64 || size == 64 && sum >= 2 || is_signed && magnitude > i64::MAX as u64 {
            return Err(Fault::OutOfRange);
        }
        Ok(if negative { !magnitude } else { magnitude })
    }

    pub(super) fn take_u128_without_table(&mut self) -> Result<u128> {
        let mut read = || {
            let size = self.size()?;
            let sum = (0..size).try_fold(1u128, |sum, _| Ok(sum << 1 | u128::from(self.bit()?)))?;
            if size < 128 || sum < 2 { Ok(sum.wrapping_sub(2)) } else { Err(Fault::OutOfRange) }
        };
        read().map_err(|fault| self.refuse_code(fault, "128 bits").error())
    }

    /// Takes the head of a code, and gives its size, which is at most 128.
    #[inline(always)]
    fn size(&mut self) -> Result<u32, Fault> {
        let mut ones = 0;
        while self.bit()? {
            ones += 1;
            if ones > MAX_ONES {
                return Err(Fault::OutOfRange);
            }
        }
        let mut size = 1;
        for _ in 0..ones {
            let mut sum = 1;
            for _ in 0..size {
                sum = (sum << 1 | u32::from(self.bit()?)).min(256);
            }
            if sum > 128 {
                return Err(Fault::OutOfRange);
            }
            size = sum;
        }
        Ok(size)
    }

    #[inline(always)]
    fn bit(&mut self) -> Result<bool, Fault> {
        self.next_bit().ok_or(Fault::OutOfBits)
    }

    fn refuse_code(&mut self, fault: Fault, target: &'static str) -> Refusal {
        match fault {
            Fault::OutOfBits => self.out_of_bits(),
            Fault::OutOfRange => self.refuse(Cause::OutOfRange(target)),
        }
    }
}
