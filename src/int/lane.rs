//! Base 1 codes in a body's bit lane: short ones inline by table, the rest out of line by the rule.

#![allow(improper_ctypes_definitions, reason = "`extern \"C\"` only says that a slow path cannot unwind")]

use super::{rule, table::BASE_1};
use crate::bits::{BitSink, BitSource, LaneReader, LaneWriter, SHORT};
use crate::error::{Cause, Error, Refusal, Result, error};
use crate::target::SMALL;

/// The code of each short length, and that code's own length.
static LENGTH_CODES: [(u16, u8); SHORT + 1] = {
    let mut codes = [(0, 0); SHORT + 1];
    let mut len = 0;
    while len <= SHORT {
        let (code, code_len) = rule::word(len as u128, 1);
        codes[len] = (code as u16, code_len as u8);
        len += 1;
    }
    codes
};

impl LaneWriter<'_> {
    /// The length in the bit lane, and the bytes in the byte lane.
    #[inline]
    pub(crate) fn put_counted_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if SMALL {
            return self.put_counted_bytes_slowly(bytes);
        }
        match LENGTH_CODES.get(bytes.len()) {
            Some(&(code, len)) if self.try_put_short(code.into(), len.into(), bytes) => Ok(()),
            _ => self.put_counted_bytes_slowly(bytes),
        }
    }

    #[inline(never)]
    fn put_counted_bytes_slowly(&mut self, bytes: &[u8]) -> Result<()> {
        self.put_unsigned(bytes.len() as u64)?;
        self.put_bytes(bytes)
    }

    /// One slow path for every reason keeps this small enough to be inlined.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn put_unsigned(&mut self, number: u64) -> Result<()> {
        if SMALL {
            return self.put_without_table(None, number);
        }
        match BASE_1.encode(number) {
            Some((code, len)) if self.try_put(code, len) => Ok(()),
            _ => self.put_unsigned_slowly(number),
        }
    }

    #[cold]
    #[inline(never)]
    fn put_unsigned_slowly(&mut self, number: u64) -> Result<()> {
        match BASE_1.encode(number) {
            Some((code, len)) => self.put(code, len),
            None => self.put_long(number),
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn put_signed(&mut self, number: i64) -> Result<()> {
        self.put_sign_and_magnitude(number < 0, (number ^ (number >> 63)) as u64)
    }

    /// For narrow types, whose magnitude the compiler can see to be short.
    #[inline(always)]
    pub(crate) fn put_i32(&mut self, number: i32) -> Result<()> {
        self.put_sign_and_magnitude(number < 0, ((number ^ (number >> 31)) as u32).into())
    }

    #[inline(always)]
    fn put_sign_and_magnitude(&mut self, negative: bool, magnitude: u64) -> Result<()> {
        if SMALL {
            return self.put_without_table(Some(negative), magnitude);
        }
        match BASE_1.encode(magnitude) {
            Some((code, len)) if self.try_put(u64::from(negative) << len | code, len + 1) => Ok(()),
            _ => self.put_signed_slowly(negative, magnitude),
        }
    }

    #[cold]
    #[inline(never)]
    fn put_signed_slowly(&mut self, negative: bool, magnitude: u64) -> Result<()> {
        self.put_bit(negative)?;
        self.put_unsigned(magnitude)
    }

    /// A number too large for the table: `1`, the short code of its size, then its extra bits in two runs.
    #[inline]
    fn put_long(&mut self, number: u64) -> Result<()> {
        let Some(sum) = number.checked_add(2) else {
            return rule::write(self, number.into(), 1);
        };
        let size = sum.ilog2();
        let (code, len) = BASE_1.encode(u64::from(size - 2)).unwrap_or_default();
        let high = (sum ^ (1 << size)) >> 32;
        self.put((1 << len | code) << (size - 32) | high, 1 + len + size - 32)?;
        self.put(sum & 0xffff_ffff, 32)
    }

    pub(crate) fn put_u128(&mut self, number: u128) -> Result<()> {
        match u64::try_from(number) {
            Ok(number) => self.put_unsigned(number),
            Err(_) => rule::write(self, number, 1),
        }
    }

    pub(crate) fn put_i128(&mut self, number: i128) -> Result<()> {
        self.put_bit(number < 0)?;
        self.put_u128((number ^ (number >> 127)) as u128)
    }
}

impl LaneReader<'_> {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn take_unsigned(&mut self) -> Result<u64> {
        if SMALL {
            return self.take_without_table(false);
        }
        self.take_or_else(|window| BASE_1.decode(window), |lanes| lanes.take_unsigned_slowly())
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn take_signed(&mut self) -> Result<i64> {
        if SMALL {
            return self.take_without_table(true).map(|number| number as i64);
        }
        let parse = |window: u64| {
            let (magnitude, len) = BASE_1.decode(window << 1)?;
            Some((magnitude as i64 ^ (window as i64 >> 63), len + 1))
        };
        self.take_or_else(parse, |lanes| lanes.take_signed_slowly())
    }

    #[cold]
    #[inline(never)]
    extern "C" fn take_unsigned_slowly(&mut self) -> Result<u64> {
        if let Some(number) = self.take_long()? {
            return Ok(number);
        }
        let number = self.take_u128()?;
        u64::try_from(number).map_err(|_| self.beyond_64_bits(&number))
    }

    #[cold]
    #[inline(never)]
    extern "C" fn take_signed_slowly(&mut self) -> Result<i64> {
        let negative = self.take_bit()?;
        let number = match self.take_long()? {
            Some(magnitude) => {
                if negative {
                    !i128::from(magnitude)
                } else {
                    magnitude.into()
                }
            }
            None => self.take_magnitude(negative)?,
        };
        i64::try_from(number).map_err(|_| self.beyond_64_bits(&number))
    }

    /// Takes a code that is too long for the table and has a size below 64, if that is what comes next.
    #[inline(always)]
    fn take_long(&mut self) -> Result<Option<u64>> {
        let parse_size = |window: u64| {
            let (size, len) = BASE_1.decode(window << 1)?;
            (window >> 63 == 1 && (41..62).contains(&size)).then(|| (size as u32 + 2, len + 1))
        };
        let Some(size) = self.take_with(parse_size) else { return Ok(None) };
        Ok(Some((1 << size) - 2 + (self.take(size - 32)? << 32 | self.take(32)?)))
    }

    pub(crate) fn take_u128(&mut self) -> Result<u128> {
        if SMALL {
            return self.take_u128_without_table();
        }
        if let Some(number) = self.take_padded_with(|window| BASE_1.decode(window))? {
            return Ok(number.into());
        }
        // A longer code is `1`, the short code of its size, and its extra bits.
        let parse_size = |window: u64| {
            let (size, len) = BASE_1.decode(window << 1).filter(|&(size, _)| size < 126)?;
            Some((size as u32 + 2, len + 1))
        };
        if let Some(size) = self.take_padded_with(parse_size)? {
            return Ok((1 << size) - 2 + self.take_wide(size)?);
        }
        rule::read(self, 1)?.ok_or_else(|| self.out_of_range("128 bits"))
    }

    pub(crate) fn take_i128(&mut self) -> Result<i128> {
        let negative = self.take_bit()?;
        self.take_magnitude(negative)
    }

    fn take_magnitude(&mut self, negative: bool) -> Result<i128> {
        let magnitude = i128::try_from(self.take_u128()?).map_err(|_| self.out_of_range("i128"))?;
        Ok(if negative { !magnitude } else { magnitude })
    }

    #[cold]
    #[inline(never)]
    extern "C" fn beyond_64_bits(&mut self, number: &dyn core::fmt::Display) -> Error {
        self.fail(error!(OutOfRange, "{number} is out of range for 64 bits"))
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn out_of_range(&mut self, target: &'static str) -> Error {
        self.refuse(Cause::OutOfRange(target)).error()
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn unsigned_out_of_range(&mut self, number: u64, target: &'static str) -> Refusal {
        self.refuse(Cause::UnsignedOutOfRange(number, target))
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn signed_out_of_range(&mut self, number: i64, target: &'static str) -> Refusal {
        self.refuse(Cause::SignedOutOfRange(number, target))
    }
}
