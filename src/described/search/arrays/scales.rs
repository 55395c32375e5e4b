//! Finds one form for all the numbers of an array.

use alloc::vec::Vec;

use crate::described::search::floats;
use crate::described::search::floats::{FloatSamples, SAMPLES, gcd};
use crate::described::search::forms::{Fit, Integer, Unsigned, as_short_decimal, as_short_single};
use crate::described::values::array::recipe::{MOST_OUTLIERS, Scale};
use crate::described::values::form::{Form, Number, Value, style};

/// Fills `digits`, and says what they stand for. The `last` scale stays while it fits, unless it `is_reviewed`.
pub fn choose(values: &[Value], last: Option<&Scale>, is_reviewed: bool, digits: &mut Vec<i64>) -> Option<Scale> {
    if let Some(last) = last.filter(|_| !is_reviewed)
        && let Some(scale) = fit(values, *last, digits)
    {
        return Some(scale);
    }
    let (mut floats, mut before) = (FloatSamples::default(), None);
    // Two runs: neighbours are close, which shows a grid, and their signs say how well one predicts the next.
    for &value in values[values.len() / 2..].iter().take(SAMPLES * 2).chain(&values[..SAMPLES / 2]) {
        floats.add(value, before.replace(value));
    }
    let now = last
        .filter(|last| last.form.style() >= style::DOUBLE)
        .map_or((Form::INTEGER, 0.0), |last| (last.form, last.grid));
    let (form, grid) = floats.choose(now.0, now.1).unwrap_or((Form::INTEGER, 0.0));
    let form = if form == Form::INTEGER { decimal_form(values) } else { form };
    let any_bits = match values.iter().find(|value| !matches!(value, Value::Signed(_))) {
        Some(Value::Unsigned(_)) | None => Form::new(0, style::UNSIGNED, 0),
        Some(&float) => floats::bits_form(float, 0),
    };
    let mut attempt = |form: Form| {
        fit(values, Scale { form, grid: if form.has_grid() { grid } else { 0.0 }, unit: 0, ..Scale::default() }, digits)
    };
    attempt(form).or_else(|| attempt(any_bits))
}

/// The coarsest scale that holds the decimals among `values`.
fn decimal_form(values: &[Value]) -> Form {
    let has_integers = values.iter().any(|value| matches!(value, Value::Signed(_)));
    let (mut form, mut misfits) = (Form::INTEGER, 0);
    for &value in values {
        let (decimal, own_style) = match value {
            _ if digits_of(value, form, 0.0).is_some() => continue,
            Value::F32(single) => (as_short_single(single, 7), style::F32),
            Value::F64(double) => (as_short_decimal(double, 15), if has_integers { style::PLAIN } else { style::F64 }),
            Value::Signed(_) | Value::Unsigned(_) => (None, style::PLAIN),
        };
        match decimal {
            Some(decimal) => form = Form::new(form.scale().max(decimal.form.scale()), own_style, 0),
            None if misfits == 64 => break,
            None => misfits += 1,
        }
    }
    form
}

#[inline(always)]
fn digits_of(value: Value, form: Form, grid: f64) -> Option<i64> {
    match value {
        Value::Signed(number @ 0..) if form.style() == style::UNSIGNED => Some(number),
        Value::Signed(number) => Integer(number).in_form(form),
        Value::Unsigned(number) => Unsigned(number).in_form(form),
        Value::F32(single) => single.digits(form, grid),
        Value::F64(double) => double.digits(form, grid),
    }
}

/// A number that stands alone, in a form that needs no grid.
fn outlier(value: Value) -> Option<Number> {
    let form = match value {
        Value::Signed(_) => Form::INTEGER,
        Value::Unsigned(_) => Form::new(0, style::UNSIGNED, 0),
        Value::F32(_) | Value::F64(_) => floats::bits_form(value, 0),
    };
    Some(Number { digits: digits_of(value, form, 0.0)?, form })
}

/// Fills `digits` under `scale`, with the outliers and the unit that they need. A unit of 0 is yet to be found.
fn fit(values: &[Value], mut scale: Scale, digits: &mut Vec<i64>) -> Option<Scale> {
    /// Stands for an outlier until it is known which digits are free. No form but that of bits comes near it.
    const MARK: i64 = i64::MIN;
    let (mut outliers, had_outliers) = (0usize, scale.outlier_count > 0);
    digits.clear();
    digits.resize(values.len(), 0);
    for (digits, &value) in digits.iter_mut().zip(values) {
        *digits = match digits_of(value, scale.form, scale.grid) {
            Some(digits) => digits,
            None => {
                let outlier = outlier(value)?;
                let place = scale.outliers[..scale.outlier_count]
                    .iter()
                    .position(|&known| known == outlier)
                    .unwrap_or(scale.outlier_count);
                *scale.outliers.get_mut(place)? = outlier;
                (scale.outlier_count, outliers) = (scale.outlier_count.max(place + 1), outliers + 1);
                MARK + place as i64
            }
        };
    }
    let is_outlier = |digits: i64| scale.outlier_count > 0 && digits < MARK + 2 * MOST_OUTLIERS as i64;
    if scale.unit != 1 {
        let unit = digits.iter().filter(|&&digits| !is_outlier(digits)).try_fold(scale.unit as u64, |unit, digits| {
            Some(if unit != 0 && digits.unsigned_abs() % unit == 0 { unit } else { gcd(unit, digits.unsigned_abs()) })
                .filter(|&unit| unit != 1)
        });
        scale.unit = unit.and_then(|unit| i64::try_from(unit).ok()).map_or(1, |unit| unit.max(1));
        if scale.unit != 1 {
            digits.iter_mut().filter(|digits| !is_outlier(**digits)).for_each(|digits| *digits /= scale.unit);
        }
    }
    if scale.outlier_count > 0 {
        (digits.iter().filter(|&&digits| is_outlier(digits)).count() == outliers).then_some(())?;
        let least = digits.iter().copied().filter(|&digits| !is_outlier(digits)).min().unwrap_or(0);
        if !had_outliers || least <= scale.first_outlier {
            // With room to spare, so that the next array can keep it.
            scale.first_outlier =
                least.min(0).checked_mul(2)?.checked_sub(2 * MOST_OUTLIERS as i64)? + 2 * MOST_OUTLIERS as i64 - 1;
        }
        digits
            .iter_mut()
            .filter(|digits| is_outlier(**digits))
            .for_each(|digits| *digits = scale.first_outlier - (*digits - MARK));
    }
    Some(scale)
}
