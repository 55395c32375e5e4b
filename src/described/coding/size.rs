//! The code under all adaptive numbers: a count of low bits as they are, behind the base 0 code of the rest.

use crate::bits::{BitSink, BitSource, LaneReader, MAX_RUN};
use crate::error::Result;
use crate::int::{rule, table::BASE_0};

/// Sizes are kept in 64ths of a bit.
pub const FRACTION: u32 = 6;

/// Maps the two's complement numbers 0, -1, 1, -2 to 0, 1, 2, 3.
#[inline(always)]
pub fn zigzag(number: u64) -> u64 {
    number << 1 ^ (number as i64 >> 63) as u64
}

#[inline(always)]
pub fn unzigzag(folded: u64) -> u64 {
    folded >> 1 ^ (folded & 1).wrapping_neg()
}

/// Rounds a usual size to a count of low bits. Too few cost more than too many.
#[inline(always)]
pub fn low_len(usual: u16) -> u32 {
    ((u32::from(usual) + 40) >> FRACTION).min(63)
}

/// Moves an average by `2^-rate` of the way to the length of `number`.
#[inline(always)]
pub fn approach(average: u16, number: u64, rate: u8) -> u16 {
    let size = ((64 - number.leading_zeros()) << FRACTION) as i32;
    (i32::from(average) + (size - i32::from(average)).wrapping_shr(rate.into())) as u16
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn put(sink: &mut impl BitSink, number: u64, low_len: u32) -> Result<()> {
    match code(number, low_len) {
        Some((code, len)) => sink.put(code, len),
        None => put_long(sink, number, low_len),
    }
}

#[inline(never)]
fn put_long(sink: &mut impl BitSink, number: u64, low_len: u32) -> Result<()> {
    match BASE_0.encode(number >> low_len) {
        Some((code, len)) => sink.put(code, len)?,
        None => rule::write(sink, (number >> low_len).into(), 0)?,
    }
    sink.put_wide(number.into(), low_len)
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn take(lanes: &mut LaneReader<'_>, low_len: u32) -> Result<u64> {
    lanes.take_or_else(|window| parse(window, low_len), |lanes| take_slowly(lanes, low_len))
}

/// The number at the top of `window` and its bits, if those are no more than a run.
#[inline(always)]
pub fn parse(window: u64, low_len: u32) -> Option<(u64, u32)> {
    let (high, len) = BASE_0.decode(window)?;
    // Two shifts, because `low_len` may be 0.
    (len + low_len <= MAX_RUN).then(|| (high << low_len | window << len >> 1 >> (63 - low_len), len + low_len))
}

/// The bits of a number and their count, if they are no more than a run.
#[inline(always)]
pub fn code(number: u64, low_len: u32) -> Option<(u64, u32)> {
    let (code, len) = BASE_0.encode(number >> low_len)?;
    (len + low_len <= MAX_RUN).then(|| (code << low_len | number & ((1 << low_len) - 1), len + low_len))
}

#[inline(never)]
fn take_slowly(lanes: &mut LaneReader<'_>, low_len: u32) -> Result<u64> {
    let high = match lanes.take_padded_with(|window| BASE_0.decode(window))? {
        Some(high) => Some(high),
        None => rule::read(lanes, 0)?.and_then(|high| u64::try_from(high).ok()),
    };
    match high {
        Some(high) if high.leading_zeros() >= low_len => Ok(high << low_len | lanes.take_wide(low_len)? as u64),
        _ => Err(lanes.out_of_range("64 bits")),
    }
}

/// Version 2's coder of an unsigned number, which follows the size of those before it.
#[derive(Clone, Copy, Default)]
pub struct Size {
    usual: u16,
    /// Up to `SETTLED`. The first two numbers replace the average, since the first is often unlike the rest.
    seen: u8,
}

impl Size {
    const SETTLED: u8 = 4;

    /// The coder of the gaps between surprises, after a restart.
    pub const FIRST_GAP: Self = Self::settled(3);

    /// A coder that has long had numbers of so many bits.
    pub const fn settled(low_len: u8) -> Self {
        Self { usual: (low_len as u16) << FRACTION, seen: Self::SETTLED }
    }

    /// A coder that expects what `usual` has had, and is quick to learn otherwise.
    pub fn like(usual: Self) -> Self {
        Self { usual: usual.usual, seen: usual.seen.min(2) }
    }

    /// Moves a quarter of the way to what `other` expects, or all the way if it has had nothing itself.
    pub fn blend(&mut self, other: Self) {
        if other.is_used() {
            let usual = if self.is_used() { (3 * self.usual + other.usual) / 4 } else { other.usual };
            *self = Self { usual, seen: Self::SETTLED };
        }
    }

    pub fn is_used(self) -> bool {
        self.seen > 0
    }

    #[inline(always)]
    pub fn low_len(self) -> u32 {
        low_len(self.usual)
    }

    #[inline(always)]
    pub fn learn(&mut self, number: u64) {
        self.usual = approach(self.usual, number, self.seen.saturating_sub(1));
        self.seen += u8::from(self.seen < Self::SETTLED);
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn write(&mut self, sink: &mut impl BitSink, number: u64) -> Result<()> {
        let low_len = self.low_len();
        self.learn(number);
        put(sink, number, low_len)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn read(&mut self, lanes: &mut LaneReader<'_>) -> Result<u64> {
        let number = take(lanes, self.low_len())?;
        self.learn(number);
        Ok(number)
    }
}
