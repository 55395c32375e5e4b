//! A number as digits in a form, which says what they stand for.

use crate::bits::{BitSink, BitSource, LaneWriter};
use crate::described::coding::stored::{Loader, Saver};
use crate::described::version::Version;
use crate::described::wire::reader::WireReader;
use crate::error::{Result, error};

pub const TENS: [i64; 19] = {
    let mut tens = [1; 19];
    let mut power = 1;
    while power < tens.len() {
        tens[power] = tens[power - 1] * 10;
        power += 1;
    }
    tens
};

/// Every one is exact, so arithmetic with them gives the same bits everywhere.
pub const FLOAT_TENS: [f64; 19] = {
    let mut tens = [1.0; 19];
    let mut power = 1;
    while power < tens.len() {
        tens[power] = TENS[power] as f64;
        power += 1;
    }
    tens
};

/// What digits mean. Styles from [`PLACES`](style::PLACES) to [`TRIMMED`](style::TRIMMED) are for placeholders, and the others for values.
pub mod style {
    /// An integer if it is whole, and else an `f64`, as JavaScript writes numbers.
    pub const PLAIN: u8 = 0;
    pub const F64: u8 = 1;
    pub const F32: u8 = 2;
    /// The digits are the bits of a `u64`.
    pub const UNSIGNED: u8 = 3;
    /// An `f64`: the digits over two to the power of the width.
    pub const BINARY: u8 = 4;
    pub const F64_BITS: u8 = 5;
    pub const F32_BITS: u8 = 6;
    /// Text with no fraction. The next 18 styles have one more digit after the point each.
    pub const PLACES: u8 = 7;
    /// Text with no zero at the end of its fraction.
    pub const TRIMMED: u8 = PLACES + 19;
    /// From here on they are version 3's, and the width holds [`float_bits`](super::float_bits). The bits of an `f64`.
    pub const DOUBLE: u8 = 27;
    pub const SINGLE: u8 = 28;
    /// The digits times the coder's grid, as an `f64`. The scale means nothing, but tells one grid from the next.
    pub const DOUBLE_GRID: u8 = 29;
    pub const SINGLE_GRID: u8 = 30;
}

/// What the width of a form says from [`DOUBLE`](style::DOUBLE) on.
pub mod float_bits {
    /// For bits: the sign is the lowest, so that a change of sign is a small step.
    pub const SIGN_LAST: u8 = 1;
    /// For a grid: the lowest two bits of the digits correct the last place of the result.
    pub const CORRECTED: u8 = 1;
    /// For a single: it is given as an `f64`.
    pub const WIDENED: u8 = 2;
}

/// A scale, a style and a width, packed as they are on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form(u16);

impl Default for Form {
    fn default() -> Self {
        Self::INTEGER
    }
}

impl Form {
    pub const BITS: u32 = 16;
    pub const INTEGER: Self = Self::new(0, style::PLAIN, 0);
    pub const LEAST_SCALE: i32 = -9;
    pub const MOST_SCALE: i32 = 18;

    /// The number is its digits over `10^scale`. In a placeholder, `width` is the fewest digits before the point.
    #[inline(always)]
    pub const fn new(scale: i32, style: u8, width: u8) -> Self {
        Self(((scale - Self::LEAST_SCALE) as u16) << 11 | (style as u16) << 6 | width as u16)
    }

    pub fn from_bits(bits: u64, version: Version) -> Option<Self> {
        let form = Self(u16::try_from(bits).ok()?);
        (form.scale() <= Self::MOST_SCALE && form.style() <= version.last_style()).then_some(form)
    }

    /// Whether the number is its digits over a power of ten.
    #[inline(always)]
    pub fn is_decimal(self) -> bool {
        matches!(self.style(), style::PLAIN..=style::F32 | style::PLACES..=style::TRIMMED)
    }

    #[inline(always)]
    pub fn with_style(self, style: u8) -> Self {
        Self(self.0 & !(31 << 6) | u16::from(style) << 6)
    }

    pub fn has_grid(self) -> bool {
        matches!(self.style(), style::DOUBLE_GRID | style::SINGLE_GRID)
    }

    pub fn to_bits(self) -> u64 {
        self.0.into()
    }

    #[inline(always)]
    pub fn scale(self) -> i32 {
        i32::from(self.0 >> 11) + Self::LEAST_SCALE
    }

    #[inline(always)]
    pub fn style(self) -> u8 {
        (self.0 >> 6 & 31) as u8
    }

    #[inline(always)]
    pub fn width(self) -> u8 {
        (self.0 & 63) as u8
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Number {
    pub digits: i64,
    pub form: Form,
}

/// What a [`Number`] stands for outside a placeholder.
#[derive(Clone, Copy)]
pub enum Value {
    Signed(i64),
    Unsigned(u64),
    F32(f32),
    F64(f64),
}

impl Number {
    /// The digits that stand in for this number as a guess at one of another scale.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn roughly_at(self, scale: i32) -> i64 {
        let more = scale - self.form.scale();
        match TENS.get(more.unsigned_abs() as usize) {
            _ if more == 0 => self.digits,
            Some(&power) if more > 0 => self.digits.wrapping_mul(power),
            Some(&power) => self.digits / power,
            None => 0,
        }
    }

    /// The digits of the same number at another scale, if it has any there.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn exactly_at(self, scale: i32) -> Option<i64> {
        let more = scale - self.form.scale();
        if more == 0 {
            return Some(self.digits);
        }
        let power = *TENS.get(more.unsigned_abs() as usize)?;
        if more > 0 { self.digits.checked_mul(power) } else { (self.digits % power == 0).then(|| self.digits / power) }
    }

    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        let scale = self.form.scale();
        let power = FLOAT_TENS[scale.unsigned_abs() as usize];
        if scale > 0 { self.digits as f64 / power } else { self.digits as f64 * power }
    }

    /// Version 3's guess at a number of another form: the same digits at its scale, or 0 if the two are not alike.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn rebased(self, form: Form) -> i64 {
        match self.form == form {
            true => self.digits,
            false if self.form.is_decimal() && form.is_decimal() => self.roughly_at(form.scale()),
            false => 0,
        }
    }

    /// The point of a grid that the digits name, and how many last places to add to it.
    #[inline(always)]
    fn on_grid(self, grid: f64) -> (f64, i64) {
        match self.form.width() & float_bits::CORRECTED {
            0 => (self.digits as f64 * grid, 0),
            _ => ((self.digits >> 2) as f64 * grid, (self.digits & 3) - 1),
        }
    }

    /// Widening a NaN does not give the same bits everywhere.
    #[inline(always)]
    fn single(self, bits: u32) -> Option<Value> {
        let single = f32::from_bits(bits);
        match self.form.width() & float_bits::WIDENED {
            0 => Some(Value::F32(single)),
            _ => (!single.is_nan()).then_some(Value::F64(single.into())),
        }
    }

    /// `None` if the style is a placeholder's, or the digits are too large for it.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn value(self, grid: f64) -> Option<Value> {
        if self.form == Form::INTEGER {
            return Some(Value::Signed(self.digits));
        }
        let sign_last = u32::from(self.form.width() & float_bits::SIGN_LAST);
        Some(match self.form.style() {
            // Most are seen to have a fraction without a division.
            style::PLAIN if self.form.scale() > 0 && self.digits % 10 != 0 => Value::F64(self.to_f64()),
            style::PLAIN => match self.exactly_at(0) {
                Some(whole) => Value::Signed(whole),
                None if self.form.scale() > 0 => Value::F64(self.to_f64()),
                None => return None,
            },
            style::F64 => Value::F64(self.to_f64()),
            style::F32 => Value::F32(self.to_f64() as f32),
            style::UNSIGNED => Value::Unsigned(self.digits as u64),
            style::BINARY => Value::F64(self.digits as f64 / (1u64 << self.form.width()) as f64),
            style::F64_BITS => Value::F64(f64::from_bits(self.digits as u64)),
            style::F32_BITS => Value::F32(f32::from_bits(u32::try_from(self.digits).ok()?)),
            style::DOUBLE => Value::F64(f64::from_bits((self.digits as u64).rotate_right(sign_last))),
            style::SINGLE => self.single(u32::try_from(self.digits).ok()?.rotate_right(sign_last))?,
            style::DOUBLE_GRID => {
                let (point, places) = self.on_grid(grid);
                Value::F64(f64::from_bits(point.to_bits().wrapping_add_signed(places)))
            }
            style::SINGLE_GRID => {
                let (point, places) = self.on_grid(grid);
                self.single((point as f32).to_bits().wrapping_add_signed(places as i32))?
            }
            _ => return None,
        })
    }
}

impl Saver<'_> {
    pub fn form(&mut self, form: Form) -> Result<()> {
        self.0.put_bit(form != Form::INTEGER)?;
        if form == Form::INTEGER { Ok(()) } else { self.0.put(form.to_bits(), Form::BITS) }
    }

    pub fn number(&mut self, number: Number) -> Result<()> {
        self.0.put_signed(number.digits).and_then(|()| self.form(number.form))
    }
}

impl Loader<'_> {
    pub fn form(&mut self) -> Result<Form> {
        let form = if self.0.take_bit()? {
            Form::from_bits(self.0.take(Form::BITS)?, Version::OF_DICTIONARIES)
        } else {
            Some(Form::INTEGER)
        };
        form.ok_or_else(|| error!(Malformed, "a number is in an unknown form"))
    }

    pub fn number(&mut self) -> Result<Number> {
        Ok(Number { digits: self.0.take_signed()?, form: self.form()? })
    }
}

/// The step of a grid follows a new form that has one.
pub fn write_grid(lanes: &mut LaneWriter<'_>, grid: f64) -> Result<()> {
    lanes.put_bytes(&grid.to_le_bytes())
}

pub fn read_grid(wire: &mut WireReader<'_>) -> Result<f64> {
    let grid = f64::from_le_bytes(wire.lanes.take_array()?);
    if grid.is_finite() { Ok(grid) } else { Err(wire.malformed("the step of a grid is not finite")) }
}
