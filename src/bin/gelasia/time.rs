//! Times as people type them and as data holds them, in nanoseconds since 1970.

use std::ops::Range;

use chrono::{DateTime, NaiveDate, NaiveTime, SecondsFormat};
use clap::ValueEnum;

use crate::text::quoted;

/// The seconds from 1980 to the last that fits. In only one unit can a number lie in there.
const PLAUSIBLE_SECONDS: Range<i128> = 315_532_800..9_223_372_037;
const FORMS: &str = "write 2026-03-01, 2026-03-01 14:30, 2026-03-01T14:30:05.25+01:00 or a Unix time";
const OUT_OF_RANGE: &str = "is outside the years 1677 to 2262, which nanoseconds of 64 bits span";

#[derive(Clone, Copy, ValueEnum)]
pub enum Unit {
    S = 9,
    Ms = 6,
    Us = 3,
    Ns = 0,
}

/// For the command line.
pub fn parse_argument(text: &str) -> Result<i64, String> {
    const ADVICE: &str = "for a time since 1970 write @ and the unit, as in @90s, @90ms, @90us or @90ns";
    let parsed = parse(text, None, ADVICE);
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let has_unit = number.len() < text.trim().len() && Decimal::parse(number.trim_end()).is_some();
    // Other programs take 30s for "30 seconds ago".
    if has_unit && !parsed.as_ref().is_ok_and(|&nanos| is_plausible(nanos.into())) {
        return Err(format!("the time {} is ambiguous: it may be an age, which is not taken; {ADVICE}", quoted(text)));
    }
    parsed
}

fn is_plausible(nanos: i128) -> bool {
    PLAUSIBLE_SECONDS.contains(&(nanos / 1_000_000_000))
}

/// A time with no zone is in UTC. `advice` says how to give the unit of a number.
pub fn parse(text: &str, unit: Option<Unit>, advice: &str) -> Result<i64, String> {
    let text = text.trim();
    let suffixes = [("ns", Unit::Ns), ("us", Unit::Us), ("µs", Unit::Us), ("ms", Unit::Ms), ("s", Unit::S)];
    let suffixed = suffixes.into_iter().find_map(|(suffix, unit)| Some((text.strip_suffix(suffix)?, Some(unit))));
    let (number, unit) = suffixed.unwrap_or((text, unit));
    let nanos = match (Decimal::parse(number.trim_start_matches('@').trim_end()), unit) {
        (Some(number), Some(unit)) => number.nanos(unit).try_into().or(Err(OUT_OF_RANGE.into())),
        (Some(number), None) => number.guess().ok_or_else(|| {
            format!(
                "is ambiguous: in no unit is it a Unix time from 1980 to 2262; {advice}, or write a date as 2026-03-01"
            )
        }),
        (None, _) => parse_date(text),
    };
    nanos.map_err(|cause| format!("the time {} {cause}", quoted(text)))
}

pub fn format(nanos: i64) -> String {
    DateTime::from_timestamp_nanos(nanos).to_rfc3339_opts(SecondsFormat::AutoSi, true)
}

/// A number times 10^9, so that no digit of a time is rounded.
#[derive(Clone, Copy)]
struct Decimal(i128);

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (sign, magnitude) = text.strip_prefix('-').map_or((1, text), |magnitude| (-1, magnitude));
        let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, ""));
        if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = whole.bytes().chain(fraction.bytes().chain([b'0'; 9]).take(9));
        Some(Self(
            sign * digits.fold(0i128, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into())),
        ))
    }

    fn nanos(self, unit: Unit) -> i128 {
        self.0 / 10i128.pow(9 - unit as u32)
    }

    fn guess(self) -> Option<i64> {
        let mut readings = Unit::value_variants().iter().map(|&unit| self.nanos(unit));
        readings.find(|&nanos| self.0 == 0 || is_plausible(nanos))?.try_into().ok()
    }
}

fn parse_date(text: &str) -> Result<i64, String> {
    // As web servers log them.
    if let Ok(time) = DateTime::parse_from_str(text, "%d/%b/%Y:%T %z") {
        return time.timestamp_nanos_opt().ok_or_else(|| OUT_OF_RANGE.into());
    }
    let (date, rest) = text.split_once(['T', 't', ' ', '_']).unwrap_or((text, "00:00"));
    let fields: Vec<&str> = date.split(['-', '/', '.']).collect();
    let date = match (&fields[..], fields.iter().map(|field| field.parse().ok()).collect::<Option<Vec<u16>>>()) {
        ([year, _, _], Some(numbers)) if year.len() == 4 => {
            NaiveDate::from_ymd_opt(numbers[0].into(), numbers[1].into(), numbers[2].into())
                .ok_or("names no day of the calendar")?
        }
        ([_, _, _], Some(_)) => {
            return Err(format!("is ambiguous: either the day or the month may come first; {FORMS}"));
        }
        ([_], _) if date.contains(':') => return Err(format!("is ambiguous: it has no date; {FORMS}")),
        _ => return Err(format!("is not understood; {FORMS}")),
    };
    let rest = rest.trim_start().replace(',', ".");
    let (clock, zone) = rest.split_at(rest.find(|c: char| !matches!(c, '0'..='9' | ':' | '.')).unwrap_or(rest.len()));
    let clock = NaiveTime::parse_from_str(clock, "%H:%M:%S%.f").or_else(|_| NaiveTime::parse_from_str(clock, "%H:%M"));
    let local = date.and_time(clock.map_err(|_| format!("has no valid time of day; {FORMS}"))?);
    let east = seconds_east(zone.trim()).ok_or_else(|| {
        format!(
            "is ambiguous: {} is no offset from UTC; use 24 hours, and Z or an offset such as +01:00",
            quoted(zone.trim())
        )
    })?;
    (local - chrono::TimeDelta::seconds(east)).and_utc().timestamp_nanos_opt().ok_or_else(|| OUT_OF_RANGE.into())
}

fn seconds_east(zone: &str) -> Option<i64> {
    if ["", "Z", "UTC", "GMT"].iter().any(|name| zone.eq_ignore_ascii_case(name)) {
        return Some(0);
    }
    let (sign, digits) =
        zone.strip_prefix('+').map(|rest| (1, rest)).or_else(|| Some((-1, zone.strip_prefix(['-', '−'])?)))?;
    let (hours, minutes) = digits.split_once(':').or_else(|| digits.split_at_checked(2))?;
    let (hours, minutes) =
        (hours.parse::<u8>().ok()?, if minutes.is_empty() { 0 } else { minutes.parse::<u8>().ok()? });
    (hours < 24 && minutes < 60).then(|| sign * (i64::from(hours) * 3600 + i64::from(minutes) * 60))
}
