//! Finds digits and a form for a number, such that the reader gets back the very same bits or text.

use super::floats;
use crate::described::values::form::{FLOAT_TENS, Form, Number, TENS, Value, style};

pub trait Fit: Copy {
    /// Its digits in `form`, if it has any there.
    fn in_form(self, form: Form) -> Option<i64>;

    /// In the form with the fewest digits that it suggests, as like `usual` as it can be. `padded` records that the
    /// coder has had text with zeros at the end of a fraction.
    fn shortest(self, usual: Form, padded: &mut bool) -> Number;

    /// [`in_form`](Self::in_form), for version 3's forms too. `grid` is the coder's.
    #[inline(always)]
    fn digits(self, form: Form, _grid: f64) -> Option<i64> {
        self.in_form(form)
    }

    /// What a reader gets for it outside a placeholder.
    fn value(self) -> Value;
}

/// Takes zeros off the end of `digits`.
#[inline]
fn strip(mut digits: i64, mut scale: i32, style: u8, width: u8) -> Number {
    while digits % 10 == 0 && scale > if digits == 0 { 0 } else { Form::LEAST_SCALE } {
        (digits, scale) = (digits / 10, scale - 1);
    }
    Number { digits, form: Form::new(scale, style, width) }
}

#[derive(Clone, Copy)]
pub struct Integer(pub i64);

impl Fit for Integer {
    #[inline(always)]
    fn value(self) -> Value {
        Value::Signed(self.0)
    }
    #[inline(always)]
    fn in_form(self, form: Form) -> Option<i64> {
        match form.style() {
            _ if form == Form::INTEGER => Some(self.0),
            style::PLAIN => Number { digits: self.0, form: Form::INTEGER }.exactly_at(form.scale()),
            style::UNSIGNED if self.0 >= 0 && form.scale() == 0 && self.0 >> 48 != 0 => Some(self.0),
            _ => None,
        }
    }

    fn shortest(self, usual: Form, _: &mut bool) -> Number {
        let stripped = strip(self.0, 0, style::PLAIN, 0);
        // One zero at the end is mostly chance.
        let is_chance = stripped.form.scale() == -1 && self.in_form(usual).is_none();
        if is_chance { Number { digits: self.0, form: Form::INTEGER } } else { stripped }
    }
}

/// One that is too large for an `i64`.
#[derive(Clone, Copy)]
pub struct Unsigned(pub u64);

impl Fit for Unsigned {
    fn value(self) -> Value {
        Value::Unsigned(self.0)
    }
    fn in_form(self, form: Form) -> Option<i64> {
        (form.style() == style::UNSIGNED).then_some(self.0 as i64)
    }

    fn shortest(self, _: Form, _: &mut bool) -> Number {
        Number { digits: self.0 as i64, form: Form::new(0, style::UNSIGNED, 0) }
    }
}

/// The digits nearest to `value` at a scale, if they are few enough for the arithmetic to be exact.
#[inline(always)]
fn round_at(value: f64, scale: i32, most: f64) -> Option<i64> {
    let power = FLOAT_TENS[scale.unsigned_abs() as usize];
    let scaled = if scale >= 0 { value * power } else { value / power };
    (scaled.abs() < most).then_some((scaled + 0.5f64.copysign(scaled)) as i64)
}

/// The finest scale at which `value` has fewer than `count` digits.
fn finest_scale(value: f64, count: usize) -> i32 {
    let fits = |power: &f64| value.abs() * power < FLOAT_TENS[count];
    FLOAT_TENS.partition_point(fits) as i32 - 1
}

const EXACT_F64: f64 = (1u64 << 53) as f64;

fn f64_as_decimal(value: f64, form: Form) -> Option<i64> {
    let digits = round_at(value, form.scale(), EXACT_F64)?;
    (Number { digits, form }.to_f64().to_bits() == value.to_bits()).then_some(digits)
}

impl Fit for f64 {
    #[inline(always)]
    fn value(self) -> Value {
        Value::F64(self)
    }

    #[inline(always)]
    fn digits(self, form: Form, grid: f64) -> Option<i64> {
        if form.style() >= style::DOUBLE { floats::double_digits(self, form, grid) } else { self.in_form(form) }
    }
    #[inline(always)]
    fn in_form(self, form: Form) -> Option<i64> {
        match form.style() {
            style::F64 => f64_as_decimal(self, form),
            style::PLAIN if self as i64 as f64 != self => f64_as_decimal(self, form).filter(|_| form.scale() > 0),
            style::BINARY => {
                let power = (1u64 << form.width()) as f64;
                let digits = (self * power) as i64;
                (digits.unsigned_abs() < 1 << 50 && (digits as f64 / power).to_bits() == self.to_bits())
                    .then_some(digits)
            }
            // Among floats of many digits, a few with fewer are not worth a change of form.
            style::F64_BITS if as_short_decimal(self, 9).is_none() => Some(self.to_bits() as i64),
            _ => None,
        }
    }

    fn shortest(self, usual: Form, _: &mut bool) -> Number {
        // The value is an odd number times two to this power.
        let bits = self.to_bits();
        let power = (bits >> 52 & 0x7ff) as i32 - 1075 + (bits | 1 << 52).trailing_zeros() as i32;
        let binary = (bits.trailing_zeros() >= 12 && (-63..0).contains(&power))
            .then(|| Form::new(0, style::BINARY, -power as u8));
        let binary = binary.and_then(|form| Some(Number { digits: self.in_form(form)?, form }));
        let decimal =
            as_short_decimal(self, 15).map(|number| match usual.style() != style::F64 && number.form.scale() > 0 {
                true => Number { form: Form::new(number.form.scale(), style::PLAIN, 0), ..number },
                false => number,
            });
        let is_shorter =
            |binary: &Number| decimal.is_none_or(|decimal| binary.digits.abs() < decimal.digits.abs() >> 12);
        binary
            .filter(is_shorter)
            .or(decimal)
            .unwrap_or(Number { digits: bits as i64, form: Form::new(0, style::F64_BITS, 0) })
    }
}

#[inline]
pub fn as_short_decimal(value: f64, count: usize) -> Option<Number> {
    let scale = finest_scale(value, count);
    let digits = f64_as_decimal(value, Form::new(scale, style::F64, 0))?;
    let stripped = strip(digits, scale, style::F64, 0);
    f64_as_decimal(value, stripped.form).map(|digits| Number { digits, ..stripped })
}

fn f32_as_decimal(value: f32, form: Form) -> Option<i64> {
    let digits = round_at(value.into(), form.scale(), 1e7)?;
    ((Number { digits, form }.to_f64() as f32).to_bits() == value.to_bits()).then_some(digits)
}

pub fn as_short_single(value: f32, count: usize) -> Option<Number> {
    let scale = finest_scale(value.into(), count);
    let stripped = strip(f32_as_decimal(value, Form::new(scale, style::F32, 0))?, scale, style::F32, 0);
    f32_as_decimal(value, stripped.form).map(|digits| Number { digits, ..stripped })
}

impl Fit for f32 {
    #[inline(always)]
    fn value(self) -> Value {
        Value::F32(self)
    }

    #[inline(always)]
    fn digits(self, form: Form, grid: f64) -> Option<i64> {
        if form.style() >= style::DOUBLE { floats::single_digits(self, form, grid, 0) } else { self.in_form(form) }
    }
    #[inline(always)]
    fn in_form(self, form: Form) -> Option<i64> {
        match form.style() {
            style::F32 => f32_as_decimal(self, form),
            style::F32_BITS if as_short_single(self, 4).is_none() => Some(self.to_bits().into()),
            _ => None,
        }
    }

    fn shortest(self, _: Form, _: &mut bool) -> Number {
        as_short_single(self, 7)
            .unwrap_or(Number { digits: self.to_bits().into(), form: Form::new(0, style::F32_BITS, 0) })
    }
}

/// A number as a string has it.
#[derive(Clone, Copy, Default)]
pub struct Printed {
    pub digits: i64,
    /// The digits after the point, and those before it.
    pub places: u8,
    pub whole_len: u8,
    /// Whether it starts with a zero that it does not need.
    pub has_leading_zero: bool,
}

impl Printed {
    #[inline(always)]
    fn is_trimmed(self) -> bool {
        self.places == 0 || self.digits % 10 != 0
    }

    #[inline(always)]
    fn fits_width(self, width: u8) -> bool {
        if self.has_leading_zero { width == self.whole_len } else { width <= self.whole_len }
    }
}

impl Fit for Printed {
    fn value(self) -> Value {
        Value::Signed(self.digits)
    }
    #[inline(always)]
    fn in_form(self, form: Form) -> Option<i64> {
        let (places, scale) = (i32::from(self.places), form.scale());
        let fits_style = match form.style() {
            style::TRIMMED => self.is_trimmed(),
            style => style == style::PLACES + self.places && scale <= places,
        };
        let exact = Number { digits: self.digits, form: Form::new(places, style::PLAIN, 0) };
        if fits_style && self.fits_width(form.width()) {
            exact.exactly_at(scale).filter(|&digits| digits < TENS[18] * 9)
        } else {
            None
        }
    }

    fn shortest(self, usual: Form, padded: &mut bool) -> Number {
        *padded |= !self.is_trimmed();
        let fixed = style::PLACES + self.places;
        let is_changing =
            usual.style() == style::TRIMMED || (usual.style() >= style::PLACES && usual.style() != fixed && !*padded);
        let style = if is_changing && self.is_trimmed() { style::TRIMMED } else { fixed };
        let width = if self.fits_width(usual.width()) {
            usual.width()
        } else {
            self.whole_len * u8::from(self.has_leading_zero)
        };
        let at_usual_scale = Form::new(usual.scale(), style, width);
        let stripped = strip(self.digits, self.places.into(), style, width);
        match self.in_form(at_usual_scale) {
            Some(digits) if at_usual_scale != usual && usual.style() >= style::PLACES && style == style::TRIMMED => {
                Number { digits, form: at_usual_scale }
            }
            // One zero at the end is mostly chance.
            _ if stripped.form.scale() == i32::from(self.places) - 1 && self.in_form(usual).is_none() => {
                Number { digits: self.digits, form: Form::new(self.places.into(), style, width) }
            }
            _ => stripped,
        }
    }
}
