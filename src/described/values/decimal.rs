//! Floats that people wrote, such as 21.5, as an integer over a power of ten.

use crate::described::schema::shape::MAX_DECIMAL_SCALE;

/// Longer digits would cost about as much as the float's 8 bytes.
const MAX_DIGITS: f64 = (1u64 << 46) as f64;

/// Every one is exact, so the division rounds once and gives the same bits everywhere.
const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

#[inline]
pub fn to_float(digits: i64, scale: u8) -> f64 {
    digits as f64 / POWERS[usize::from(scale & MAX_DECIMAL_SCALE)]
}

/// The digits that give back exactly `value` at this scale, if there are any.
#[inline]
pub fn to_digits(value: f64, scale: u8) -> Option<i64> {
    let scaled = value * POWERS[usize::from(scale & MAX_DECIMAL_SCALE)];
    let digits = (scaled + 0.5f64.copysign(scaled)) as i64;
    (scaled.abs() < MAX_DIGITS && to_float(digits, scale).to_bits() == value.to_bits()).then_some(digits)
}
