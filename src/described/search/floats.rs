//! Finds the form that suits some floats in version 3: decimals, points of a grid, or bits.

use super::forms::{Fit, as_short_decimal, as_short_single};
use crate::described::values::form::{FLOAT_TENS, Form, Number, Value, float_bits, style};

/// Floats that a choice is made from.
pub const SAMPLES: usize = 16;

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn double_digits(value: f64, form: Form, grid: f64) -> Option<i64> {
    match form.style() {
        style::DOUBLE => Some(value.to_bits().rotate_left((form.width() & float_bits::SIGN_LAST).into()) as i64),
        style::DOUBLE_GRID => {
            let point = nearest(value / grid)?;
            corrected(point, value.to_bits().wrapping_sub((point as f64 * grid).to_bits()) as i64, form)
        }
        _ if f64::from(value as f32) == value => single_digits(value as f32, form, grid, float_bits::WIDENED),
        _ => None,
    }
}

/// `widened` is that bit of the forms that it can have.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn single_digits(value: f32, form: Form, grid: f64, widened: u8) -> Option<i64> {
    match form.style() {
        _ if form.width() & float_bits::WIDENED != widened => None,
        style::SINGLE => Some(value.to_bits().rotate_left((form.width() & float_bits::SIGN_LAST).into()).into()),
        style::SINGLE_GRID => {
            let point = nearest(f64::from(value) / grid)?;
            corrected(
                point,
                (value.to_bits().wrapping_sub(((point as f64 * grid) as f32).to_bits()) as i32).into(),
                form,
            )
        }
        _ => None,
    }
}

#[inline(always)]
fn nearest(value: f64) -> Option<i64> {
    (value.abs() < (1u64 << 52) as f64).then_some((value + 0.5f64.copysign(value)) as i64)
}

/// The digits of the float that is so many last `places` from a point of the grid.
#[inline(always)]
fn corrected(point: i64, places: i64, form: Form) -> Option<i64> {
    match form.width() & float_bits::CORRECTED {
        0 => (places == 0).then_some(point),
        _ => (-1..=2).contains(&places).then(|| point << 2 | (places + 1)),
    }
}

/// The form that holds any float of the type of `value`.
pub fn bits_form(value: Value, flags: u8) -> Form {
    Form::new(0, if let Value::F32(_) = value { style::SINGLE } else { style::DOUBLE }, flags)
}

/// The latest distinct floats of a coder or a list, all of one type.
#[derive(Clone, Copy, Default)]
pub struct FloatSamples {
    values: [f64; SAMPLES],
    count: usize,
    are_single: bool,
    /// How many floats there have been, and how many of them had another sign than the one they are guessed from.
    seen: u16,
    sign_changes: u16,
}

/// A form, its grid, and the bits that it would have saved on the samples.
#[derive(Clone, Copy)]
struct Offer(Form, f64, i32);

impl FloatSamples {
    pub fn add(&mut self, value: Value, guess: Option<Value>) {
        let float = |value| match value {
            Value::F32(single) => Some((f64::from(single), true)),
            Value::F64(double) => Some((double, false)),
            Value::Signed(_) | Value::Unsigned(_) => None,
        };
        let Some((value, is_single)) = float(value).filter(|(value, _)| value.is_normal()) else { return };
        if is_single != self.are_single {
            *self = Self { are_single: is_single, ..Self::default() };
        }
        self.seen = self.seen.saturating_add(1);
        self.sign_changes +=
            u16::from(self.seen < u16::MAX && guess.and_then(float).is_some_and(|(guess, _)| guess * value < 0.0));
        if !self.values.contains(&value) {
            self.values[self.count % SAMPLES] = value;
            self.count += 1;
        }
    }

    fn values(&self) -> &[f64] {
        &self.values[..self.count.min(SAMPLES)]
    }

    fn last_place(&self, value: f64, as_single: bool) -> f64 {
        f64::from_bits(value.to_bits() & 0x7ff << 52) * if as_single { f32::EPSILON.into() } else { f64::EPSILON }
    }

    /// What it saves to send `value` in steps of `step`, and not of its last place.
    fn saving(&self, value: f64, step: f64) -> i32 {
        ((step / self.last_place(value, self.are_single)).to_bits() >> 52).cast_signed().min(1023 + 52) as i32 - 1023
    }

    /// A float that does not fit costs two changes of form, with no guess at either.
    fn outlier_cost(&self) -> i32 {
        if self.are_single { 40 } else { 60 }
    }

    fn fits(&self, value: f64, form: Form, grid: f64) -> bool {
        if self.are_single { (value as f32).digits(form, grid).is_some() } else { value.digits(form, grid).is_some() }
    }

    /// The form for floats like these, with its grid. The plain form stands for decimals. `None` if there were no floats.
    pub fn choose(&self, now: Form, grid: f64) -> Option<(Form, f64)> {
        let (values, count) = (self.values(), self.values().len() as i32);
        let are_widened = !self.are_single && values.iter().all(|&value| f64::from(value as f32) == value);
        let changes_sign = self.sign_changes
            * if now.has_grid() || now.width() & float_bits::SIGN_LAST == 0 { 6 } else { 10 }
            > self.seen;
        let flags = if changes_sign { float_bits::SIGN_LAST } else { 0 };
        let mut best = match are_widened && count >= 2 {
            true => Offer(Form::new(0, style::SINGLE, flags | float_bits::WIDENED), grid, 29 * count),
            false => Offer(Form::new(0, if self.are_single { style::SINGLE } else { style::DOUBLE }, flags), grid, 0),
        };
        if now.has_grid() && values.iter().filter(|&&value| !self.fits(value, now, grid)).count() <= values.len() / 16 {
            return Some((now, grid));
        }
        let mut consider = |offer: Offer, margin: i32| {
            if offer.2 > best.2 + margin * count {
                best = offer;
            }
        };
        // A change must be worth the guesses that it spoils.
        consider(Offer(Form::INTEGER, grid, self.saving_of_decimals()), if now == Form::INTEGER { 0 } else { 2 });
        if let Some(offer) = self.best_grid(self.are_single || are_widened, now) {
            consider(offer, 2);
        }
        (count > 0).then_some((best.0, best.1))
    }

    /// The finest scale that the decimals among them need.
    fn saving_of_decimals(&self) -> i32 {
        let decimal =
            |value: f64| if self.are_single { as_short_single(value as f32, 7) } else { as_short_decimal(value, 15) };
        let mut decimals = [None; SAMPLES];
        decimals.iter_mut().zip(self.values()).for_each(|(slot, &value)| *slot = decimal(value));
        let mut scales = decimals.map(|decimal| decimal.map_or(i32::MIN, |decimal| decimal.form.scale()));
        scales.sort_unstable();
        // Each thing keeps its own scale, so the very finest is no guide.
        let usual = scales[SAMPLES - 1 - self.values().len() / 4].max(0);
        let unit = decimals
            .iter()
            .flatten()
            .filter_map(|decimal| decimal.exactly_at(usual))
            .fold(0, |unit, digits| gcd(unit, digits.unsigned_abs()));
        let unit = if self.values().len() >= 8 { unit.max(1) as f64 } else { 1.0 };
        let saving = |(&value, decimal): (&f64, Option<Number>)| match decimal {
            Some(decimal) if decimal.form.scale() <= usual => self.saving(value, unit / FLOAT_TENS[usual as usize]),
            Some(decimal) => self.saving(value, 1.0 / FLOAT_TENS[decimal.form.scale() as usize]) - 8,
            None => -self.outlier_cost(),
        };
        self.values().iter().zip(decimals).map(saving).sum()
    }

    fn best_grid(&self, as_single: bool, now: Form) -> Option<Offer> {
        let step = self.common_step(as_single)?;
        let widened = if as_single && !self.are_single { float_bits::WIDENED } else { 0 };
        // Another scale tells the tracks that their digits are of another grid.
        let form = |flags| {
            Form::new(
                (now.scale() + 1) % 16,
                if as_single { style::SINGLE_GRID } else { style::DOUBLE_GRID },
                flags | widened,
            )
        };
        let offer = |grid: f64, flags: u8| {
            let saving = |&value: &f64| match self.fits(value, form(flags), grid) {
                true => self.saving(value, grid) - 2 * i32::from(flags),
                false => -self.outlier_cost(),
            };
            Offer(form(flags), grid, self.values().iter().map(saving).sum())
        };
        // The step that a program multiplied by was most likely written as a short decimal, or as one over an integer.
        let written = |step: f64| {
            let scale = FLOAT_TENS.partition_point(|&power| step * power < 1000.0).min(18);
            nearest(step * FLOAT_TENS[scale]).map_or(step, |digits| digits as f64 / FLOAT_TENS[scale])
        };
        let inverse = nearest(1.0 / step).filter(|&inverse| inverse > 0).map_or(step, |inverse| 1.0 / inverse as f64);
        let likely = [written(step), inverse, written(step / 5.0), step];
        let grids = likely.into_iter().flat_map(|grid| [grid, f64::from(grid as f32)]).filter(|grid| grid.is_normal());
        let offers = grids.flat_map(|grid| [offer(grid, 0), offer(grid, float_bits::CORRECTED)]);
        offers.reduce(|best, offer| if offer.2 > best.2 { offer } else { best })
    }

    /// Euclid's algorithm, on numbers that are each known to within an error. The gaps between the samples come first,
    /// since they are small multiples, and each larger number then makes the step more exact.
    fn common_step(&self, as_single: bool) -> Option<f64> {
        let mut sorted = self.values;
        let sorted = &mut sorted[..self.values().len()];
        (sorted.len() >= 8).then_some(())?;
        sorted.iter_mut().for_each(|value| *value = value.abs());
        sorted.sort_unstable_by(f64::total_cmp);
        let mut multiples = [(0.0, 0.0); 2 * SAMPLES];
        let gaps = sorted.windows(2).map(|pair| (pair[1] - pair[0], 2.0 * self.last_place(pair[1], as_single)));
        let values = sorted.iter().map(|&value| (value, self.last_place(value, as_single)));
        let count = multiples
            .iter_mut()
            .zip(gaps.chain(values).filter(|(value, error)| *value > 2.0 * error))
            .map(|(place, multiple)| *place = multiple)
            .count();
        let multiples = &mut multiples[..count];
        multiples.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));

        let ((mut step, mut error), mut misfits) = (*multiples.first()?, 0);
        for &(value, value_error) in &multiples[1..] {
            let (mut larger, mut smaller) = ((value, value_error), (step, error));
            let found = loop {
                let times = nearest(larger.0 / smaller.0)? as f64;
                let rest = ((larger.0 - times * smaller.0).abs(), larger.1 + times * smaller.1);
                if rest.1 * 4.0 > smaller.0 {
                    break None;
                } else if rest.0 <= rest.1 {
                    break Some(smaller);
                }
                (larger, smaller) = (smaller, rest);
            };
            match found.and_then(|found| Some((found, nearest(value / found.0)? as f64))) {
                Some(((found, found_error), times)) if value_error / times > found_error => {
                    (step, error) = (found, found_error)
                }
                Some((_, times)) => (step, error) = (value / times, value_error / times),
                // An outlier spoils itself and two gaps.
                None if misfits == 6 => return None,
                None => misfits += 1,
            }
        }
        Some(step)
    }
}

#[inline]
pub fn gcd(mut left: u64, mut right: u64) -> u64 {
    while left > 1 {
        (left, right) = (right % left, left);
    }
    if left == 1 { 1 } else { right }
}
