//! Splits a string into a template and placeholders. A placeholder is used only where printing it gives back the very same text.

use alloc::string::String;
use alloc::vec::Vec;

use super::forms::Printed;
use crate::bits::Classes;
use crate::described::coding::texts::same_bytes;
use crate::described::values::form::TENS;
use crate::described::values::placeholder;
use crate::described::values::placeholder::{CLOCK, DATE, NUMBER, SECONDS, SLASHES, SPACE, TOKEN, UUID};
use crate::described::values::string::LONGEST_TOKEN;
use crate::described::values::template::{LONGEST_TEMPLATE, MOST_PLACEHOLDERS, Placeholder};
use crate::error::Result;

const MOST_DIGITS: usize = 18;
const UUID_LEN: usize = 36;

#[derive(Clone, Copy)]
pub enum Filling {
    Number(Printed),
    /// Where it starts and ends in the string, which is no longer than a template may be.
    Text(u16, u16),
}

/// Whether a template is a number or a date and time, with at most a sign or a zone.
#[inline(always)]
pub fn is_numeric(template: &[u8]) -> bool {
    match *template {
        [NUMBER] | [b'-', NUMBER] => true,
        [mark, ref zone @ ..] => mark >= CLOCK && placeholder::is_mark(mark) && zone.len() <= 2,
        _ => false,
    }
}

/// Fills the placeholders of a template from `text`, if it is that template's.
#[inline]
pub fn fit(
    template: &[u8],
    placeholders: impl Iterator<Item = Placeholder>,
    text: &[u8],
    fillings: &mut Vec<Filling>,
) -> Option<()> {
    (text.len() <= LONGEST_TEMPLATE).then_some(())?;
    fillings.clear();
    let (mut at, mut matched) = (0, 0);
    for placeholder in placeholders {
        let literal = &template[matched..placeholder.at.into()];
        same_bytes(text.get(at..at + literal.len())?, literal).then_some(())?;
        (at, matched) = (at + literal.len(), usize::from(placeholder.at) + 1);
        let rest = &text[at..];
        let (filling, len) = match placeholder.mark {
            NUMBER => number(rest, !template[matched..].starts_with(&[b'.', NUMBER]))?,
            TOKEN => Some(run(rest, is_alphanumeric))
                .filter(|len| (1..=LONGEST_TOKEN).contains(len))
                .map(|len| text_at(at, len))?,
            UUID => is_uuid(rest).then(|| text_at(at, UUID_LEN))?,
            mark => time(rest).filter(|&(found, ..)| found == mark).map(|(_, filling, len)| (filling, len))?,
        };
        fillings.push(filling);
        at += len;
    }
    same_bytes(&text[at..], &template[matched..]).then_some(())
}

/// Says whether `text`, which is no longer than a template may be, has a template that is worth having.
#[inline(never)]
pub fn split(text: &str, template: &mut String, fillings: &mut Vec<Filling>) -> bool {
    let bytes = text.as_bytes();
    template.clear();
    fillings.clear();
    let (mut at, mut copied, mut leads) = (0, 0, Leads::default());
    while at < bytes.len() {
        if at >= leads.end {
            let Some(next) = Leads::from(bytes, at) else { return false };
            leads = next;
        }
        let Some(lead) = leads.next_from(at) else {
            at = leads.end;
            continue;
        };
        // The whole run of letters and digits around it is dealt with, so none is walked back twice.
        at = lead - bytes[copied..lead].iter().rev().take_while(|byte| is_alphanumeric(byte)).count();
        while bytes.get(at).is_some_and(is_alphanumeric) {
            match placeholder_at(bytes, at) {
                Ok(_) if fillings.len() == MOST_PLACEHOLDERS => return false,
                Ok((mark, filling, len)) => {
                    template.push_str(&text[copied..at]);
                    template.push(mark.into());
                    fillings.push(filling);
                    (at, copied) = (at + len, at + len);
                }
                Err(literal) => at += literal,
            }
        }
    }
    template.push_str(&text[copied..]);
    !fillings.is_empty() && template.as_bytes() != [TOKEN]
}

/// The places in one block of a string where a placeholder could be: its digits, and the starts of long runs of letters.
#[derive(Default)]
struct Leads {
    start: usize,
    end: usize,
    places: u64,
}

impl Leads {
    /// `None` if the block has a mark, which a template could not hold as text.
    #[inline(always)]
    fn from(text: &[u8], start: usize) -> Option<Self> {
        let Classes { digits, letters, mut controls } = Classes::of(&text[start..]);
        while controls != 0 {
            (!placeholder::is_mark(text[start + controls.trailing_zeros() as usize])).then_some(())?;
            controls &= controls - 1;
        }
        let twelve = [1, 2, 4, 4].into_iter().fold(letters, |runs, shift| runs & runs >> shift);
        Some(Self { start, end: start + Classes::BLOCK, places: digits | twelve })
    }

    /// The first at or after `at`, which is below `end`.
    #[inline(always)]
    fn next_from(&self, at: usize) -> Option<usize> {
        let later = self.places >> (at - self.start);
        (later != 0).then(|| at + later.trailing_zeros() as usize)
    }
}

/// The placeholder that starts at a letter or a digit, with its length. Or else, how many bytes start none.
#[inline(always)]
fn placeholder_at(text: &[u8], at: usize) -> Result<(u8, Filling, usize), usize> {
    let (before, rest) = text.split_at(at);
    let token = |mark, len| Ok((mark, text_at(at, len).0, len));
    if before.ends_with(b"0x") && rest[0].is_ascii_hexdigit() {
        return token(TOKEN, run(&rest[..rest.len().min(LONGEST_TOKEN)], is_alphanumeric));
    }
    if !before.last().is_some_and(is_alphanumeric) {
        let len = run(rest, is_alphanumeric);
        if rest.starts_with(b"0x") && len > 2 {
            return Err(2);
        } else if len == 8 && is_uuid(rest) {
            return token(UUID, UUID_LEN);
        } else if len > LONGEST_TOKEN {
            return Err(len);
        } else if len >= 8 && is_id(&rest[..len]) {
            return token(TOKEN, len);
        }
    }
    if !rest[0].is_ascii_digit() {
        return Err(run(rest, u8::is_ascii_alphabetic));
    }
    if !matches!(before, [.., b'0'..=b'9'])
        && let Some(time) = time(rest)
    {
        return Ok(time);
    }
    // An address or a version is several numbers.
    let is_dotted = matches!(before, [.., b'0'..=b'9', b'.']);
    number(rest, !is_dotted && !has_two_points(rest)).map(|(filling, len)| (NUMBER, filling, len)).ok_or(1)
}

/// One look-up, where the standard library's makes three comparisons.
#[inline(always)]
fn is_alphanumeric(byte: &u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric();
            byte += 1;
        }
        table
    };
    TABLE[usize::from(*byte)]
}

fn text_at(start: usize, len: usize) -> (Filling, usize) {
    (Filling::Text(start as u16, (start + len) as u16), len)
}

#[inline(always)]
fn run(text: &[u8], class: impl Fn(&u8) -> bool) -> usize {
    text.iter().position(|byte| !class(byte)).unwrap_or(text.len())
}

fn is_uuid(text: &[u8]) -> bool {
    let Some(text) = text.first_chunk::<UUID_LEN>() else { return false };
    let hex = text.iter().filter(|byte| byte.is_ascii_hexdigit()).count();
    hex == 32 && [8, 13, 18, 23].iter().all(|&at| text[at] == b'-')
}

/// Whether letters and digits look random: they change between the two, or between cases, as words do not.
fn is_id(text: &[u8]) -> bool {
    #[inline(always)]
    fn changes(text: &[u8], class: impl Fn(&u8) -> bool) -> usize {
        text.iter().zip(&text[1..]).filter(|(before, after)| class(before) != class(after)).count()
    }
    match changes(text, u8::is_ascii_digit) {
        0 if text[0].is_ascii_digit() => text.len() > MOST_DIGITS + 1,
        0 | 1 => text.len() >= 12 && 3 * changes(text, u8::is_ascii_uppercase) > text.len(),
        _ => true,
    }
}

fn has_two_points(text: &[u8]) -> bool {
    let after_digits = |text: &'_ [u8]| run(text, u8::is_ascii_digit);
    match &text[after_digits(text)..] {
        [b'.', rest @ ..] => matches!(rest[after_digits(rest)..], [b'.', b'0'..=b'9', ..]),
        _ => false,
    }
}

/// Appends up to `most` digits of `text` to `value`, and says how many there were.
#[inline(always)]
fn digits(text: &[u8], most: usize, value: &mut i64) -> usize {
    let mut len = 0;
    while len < most
        && let Some(digit @ 0..=9) = text.get(len).map(|byte| byte.wrapping_sub(b'0'))
    {
        (*value, len) = (*value * 10 + i64::from(digit), len + 1);
    }
    len
}

/// The value and the digits of the fraction that starts `text`, if there is one and it has no more than `most`.
#[inline(always)]
fn fraction(text: &[u8], most: usize) -> Option<(i64, usize)> {
    let (rest, mut value) = (text.strip_prefix(b".")?, 0);
    let places = digits(rest, most, &mut value);
    (places > 0 && !rest.get(places).is_some_and(u8::is_ascii_digit)).then_some((value, places))
}

#[inline(always)]
fn number(text: &[u8], may_have_fraction: bool) -> Option<(Filling, usize)> {
    let mut whole = 0;
    let len = digits(text, MOST_DIGITS, &mut whole);
    let (part, places) =
        if may_have_fraction { fraction(&text[len..], MOST_DIGITS - len).unwrap_or_default() } else { (0, 0) };
    let has_leading_zero = len > 1 && text[0] == b'0';
    let printed =
        Printed { digits: whole * TENS[places] + part, places: places as u8, whole_len: len as u8, has_leading_zero };
    (len > 0).then_some((Filling::Number(printed), len + places + usize::from(places > 0)))
}

#[inline(always)]
fn pair(tens: u8, ones: u8) -> Option<u32> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    (tens < 10 && ones < 10).then(|| u32::from(tens * 10 + ones))
}

/// A clock, with or without a date before it: its mark, its count and its length.
#[inline]
fn time(text: &[u8]) -> Option<(u8, Filling, usize)> {
    let (mut mark, days, clock) = match *text {
        [a, b, c, d, dash @ (b'-' | b'/'), e, f, again, g, h, gap @ (b'T' | b' '), ref clock @ ..] if again == dash => {
            let mark = DATE + if dash == b'/' { SLASHES } else { 0 } + if gap == b' ' { SPACE } else { 0 };
            (mark, placeholder::days_to(pair(a, b)? * 100 + pair(c, d)?, pair(e, f)?, pair(g, h)?)?, clock)
        }
        _ => (CLOCK, 0, text),
    };
    let [a, b, b':', c, d, ref rest @ ..] = *clock else { return None };
    let (hours, minutes) = (pair(a, b).filter(|&hours| hours < 24)?, pair(c, d).filter(|&minutes| minutes < 60)?);
    let (mut count, mut places, mut rest) =
        ((i64::from(days) * 24 + i64::from(hours)) * 60 + i64::from(minutes), 0, rest);
    if let [b':', a, b, ref after @ ..] = *rest {
        (mark, count, rest) =
            (mark + SECONDS, count * 60 + i64::from(pair(a, b).filter(|&seconds| seconds < 60)?), after);
        if let Some((part, len)) = fraction(rest, 9) {
            (count, places, rest) = (count.checked_mul(TENS[len])?.checked_add(part)?, len, &rest[1 + len..]);
        }
    }
    // A time ignores the width, so any fits it.
    let printed = Printed { digits: count, places: places as u8, whole_len: u8::MAX, has_leading_zero: false };
    (!rest.first().is_some_and(u8::is_ascii_digit)).then_some((mark, Filling::Number(printed), text.len() - rest.len()))
}
