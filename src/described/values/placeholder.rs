//! The marks that stand for placeholders in a template, and how a number is printed in one.

use alloc::string::String;

use super::form::{Number, TENS, style};
use crate::bits::push_ascii;

pub const NUMBER: u8 = 1;
/// A string of its own, such as an id.
pub const TOKEN: u8 = 2;
/// A string of 32 bytes, printed with a UUID's dashes.
pub const UUID: u8 = 3;
/// `hh:mm` as a count of minutes. With [`SECONDS`] added, `hh:mm:ss` and any fraction as a count of seconds.
pub const CLOCK: u8 = 4;
/// `yyyy-mm-ddT` and a clock, counted from 1970. [`SLASHES`] and [`SPACE`] change the separators.
pub const DATE: u8 = 16;
pub const SECONDS: u8 = 1;
pub const SPACE: u8 = 2;
pub const SLASHES: u8 = 4;

/// How many bytes stand between a UUID's dashes.
pub const UUID_GROUPS: [usize; 5] = [8, 4, 4, 4, 12];

#[inline(always)]
pub const fn is_mark(byte: u8) -> bool {
    matches!(byte, 1..=5 | 16..=23)
}

#[inline(always)]
pub fn holds_text(mark: u8) -> bool {
    matches!(mark, TOKEN | UUID)
}

/// Appends `number` as the placeholder `mark` shows it. `None` if no text stands for it.
#[inline(always)]
pub fn print(mark: u8, number: Number, out: &mut String) -> Option<()> {
    let trimmed = number.form.style() == style::TRIMMED;
    let mut places = match trimmed {
        true => number.form.scale().max(0) as usize,
        false => number.form.style().checked_sub(style::PLACES).filter(|&places| places <= 18)?.into(),
    };
    let digits = u64::try_from(number.exactly_at(places as i32)?).ok()?;
    if mark == NUMBER && !trimmed {
        // The digits are printed in one run, and the point is put in afterwards. That spares a division.
        let len = digit_count(digits).max(places + usize::from(number.form.width().max(1)));
        if len < 8 {
            let (text, point) = (eight_digits(digits as u32) >> (64 - 8 * len), 8 * (len - places));
            let text = text & ((1 << point) - 1) | u64::from(b'.') << point | text >> point << 8 << point;
            push_ascii(out, text, len + usize::from(places > 0));
            return Some(());
        }
    }

    let (whole, mut fraction) = split(digits, places);
    while trimmed && places > 0 && fraction % 10 == 0 {
        (fraction, places) = (fraction / 10, places - 1);
    }
    match mark {
        NUMBER => put_digits(out, whole, digit_count(whole).max(number.form.width().into())),
        _ => print_time(mark, whole, out)?,
    }
    if places > 0 {
        push_ascii(out, b'.'.into(), 1);
        put_digits(out, fraction, places);
    }
    Some(())
}

/// The usual precisions divide by a constant, which is a multiplication.
#[inline(always)]
fn split(digits: u64, places: usize) -> (u64, u64) {
    let by = |power: u64| (digits / power, digits % power);
    match places {
        0 => (digits, 0),
        3 => by(1000),
        6 => by(1_000_000),
        9 => by(1_000_000_000),
        _ => by(TENS[places] as u64),
    }
}

#[inline(always)]
fn print_time(mark: u8, count: u64, out: &mut String) -> Option<()> {
    let (minutes, seconds) = if mark & SECONDS == 0 { (count, 0) } else { (count / 60, count % 60) };
    let mut hours = minutes / 60;
    if mark >= DATE {
        let (year, month, day) = date_of(u32::try_from(hours / 24).ok().filter(|&days| days < DAYS_TO_10000)?);
        let dash = if mark & SLASHES == 0 { b'-' } else { b'/' };
        let gap = if mark & SPACE == 0 { b'T' } else { b' ' };
        let date = eight_digits(year * 10_000 + month * 100 + day);
        let dashes = u64::from_le_bytes([0, 0, 0, 0, dash, 0, 0, dash]);
        push_ascii(out, date & 0xffff_ffff | (date & 0xffff_0000_0000) << 8 | dashes, 8);
        push_ascii(out, date >> 48 | u64::from(gap) << 16, 3);
        hours %= 24;
    } else if hours >= 100 {
        return None;
    }
    // The three pairs of digits are split at once.
    let pairs = hours | (minutes % 60) << 24 | seconds << 48;
    let tens = ((pairs * 103) >> 10) & 0x000f_0000_0f00_000f;
    let clock = (tens | (pairs - tens * 10) << 8) + u64::from_le_bytes(*b"00:00:00");
    push_ascii(out, clock, if mark & SECONDS == 0 { 5 } else { 8 });
    Some(())
}

#[inline(always)]
fn digit_count(number: u64) -> usize {
    // The length in bits settles it to within one.
    let least = ((64 - (number | 1).leading_zeros() as usize) * 1233) >> 12;
    least + usize::from(TENS.get(least).is_some_and(|&power| number | 1 >= power as u64))
}

/// Appends `number` in `len` digits, which are enough.
#[inline(always)]
fn put_digits(out: &mut String, number: u64, len: usize) {
    if len > 8 {
        return put_many_digits(out, number, len);
    }
    push_ascii(out, eight_digits(number as u32) >> (64 - 8 * len), len);
}

#[inline(never)]
fn put_many_digits(out: &mut String, number: u64, len: usize) {
    const EIGHT: u64 = 100_000_000;
    put_digits(out, number / EIGHT, len - 8);
    push_ascii(out, eight_digits((number % EIGHT) as u32), 8);
}

/// The digits of a number below 10^8, the first in the lowest byte. Each step halves all the groups at once.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let high_twos = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = high_twos | (fours - high_twos * 100) << 16;
    let high_ones = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    high_ones | (twos - high_ones * 10) << 8 | 0x3030_3030_3030_3030
}

// The calendar counts in years that begin on 1 March of year 0, so that a leap day comes last.
const DAYS_TO_1970: u32 = 719_468;
const DAYS_TO_10000: u32 = 2_932_897;
const DAYS_IN_400_YEARS: u32 = 146_097;
const DAYS_IN_4_YEARS: u32 = 1461;

#[inline(always)]
fn date_of(days: u32) -> (u32, u32, u32) {
    let quarters = 4 * (days + DAYS_TO_1970) + 3;
    let (century, quarters) = (quarters / DAYS_IN_400_YEARS, (quarters % DAYS_IN_400_YEARS) | 3);
    let (year, day_of_year) = (100 * century + quarters / DAYS_IN_4_YEARS, quarters % DAYS_IN_4_YEARS / 4);
    let month = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * month + 2) / 5 + 1;
    if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
}

/// The days from 1970 to a date, if there is such a date since then.
#[inline]
pub fn days_to(year: u32, month: u32, day: u32) -> Option<u32> {
    if year < 1970 || !(1..=12).contains(&month) || day == 0 {
        return None;
    }
    let (years, months) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 1 - DAYS_TO_1970;
    (day <= 28 || date_of(days) == (year, month, day)).then_some(days)
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    #[test]
    fn digits_are_printed_as_the_standard_library_prints_them() {
        let near_powers = TENS.iter().flat_map(|&power| [power - 1, power, power + 1, power * 9]);
        for number in near_powers.chain((0..30_000).map(|index| index * 3343)).chain([i64::MAX]) {
            let mut text = String::new();
            put_digits(&mut text, number as u64, digit_count(number as u64));
            assert_eq!(text, format!("{number}"));
        }
    }

    #[test]
    fn the_calendar_is_chronos() {
        use chrono::Datelike;
        for days in (0..DAYS_TO_10000).step_by(97).chain(0..1500).chain([DAYS_TO_10000 - 1]) {
            let date = chrono::DateTime::from_timestamp(i64::from(days) * 86_400, 0).unwrap();
            assert_eq!(date_of(days), (date.year() as u32, date.month(), date.day()));
            assert_eq!(days_to(date.year() as u32, date.month(), date.day()), Some(days));
        }
        assert_eq!((date_of(DAYS_TO_10000), days_to(2100, 2, 29), days_to(2024, 4, 31)), ((10_000, 1, 1), None, None));
    }
}
