//! Skeletons, and what fills their holes.

use super::numbers::{Form, Number};
use super::phrases::{Chosen, SKELETONS};
use super::{Twin, require};

#[derive(Clone)]
pub struct Skeleton {
    pub word: usize,
    /// One for each mark.
    pub coders: Vec<usize>,
}

fn is_mark(byte: u8) -> bool {
    matches!(byte, 1..=5 | 16..=23)
}

pub fn takes_a_token(mark: u8) -> bool {
    matches!(mark, 2 | 3)
}

/// The marks of a word, if it can be a skeleton.
pub fn marks(word: &[u8]) -> Option<Vec<u8>> {
    let marks: Vec<u8> = word.iter().copied().filter(|&byte| is_mark(byte)).collect();
    (word.len() <= 8192 && (1..=64).contains(&marks.len())).then_some(marks)
}

/// The year, the month and the day, some days after the start of 1970.
fn date(mut days: u64) -> Option<(u64, u64, u64)> {
    let leap_day =
        |year: u64| u64::from(year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400));
    let mut passes = |len: u64| days.checked_sub(len).map(|rest| days = rest).is_some();
    let year = (1970..10_000).find(|&year| !passes(365 + leap_day(year)))?;
    let months = [31, 28 + leap_day(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (month, _) = (1..).zip(months).find(|&(_, len)| !passes(len))?;
    Some((year, month, days + 1))
}

fn clock(mark: u8, whole: u64) -> Option<String> {
    let (minutes, seconds) =
        if mark % 2 == 1 { (whole / 60, format!(":{:02}", whole % 60)) } else { (whole, "".into()) };
    let (hours, minute) = (minutes / 60, minutes % 60);
    if mark < 16 {
        return (hours < 100).then(|| format!("{hours:02}:{minute:02}{seconds}"));
    }
    let ((year, month, day), hour) = (date(hours / 24)?, hours % 24);
    let (dash, t) = (if mark & 4 == 0 { '-' } else { '/' }, if mark & 2 == 0 { 'T' } else { ' ' });
    Some(format!("{year}{dash}{month:02}{dash}{day:02}{t}{hour:02}:{minute:02}{seconds}"))
}

fn numeral(mark: u8, Number { digits, form: Form { scale, style, width } }: Number) -> Option<String> {
    require(style <= 26)?;
    let places = if style == 26 { scale.max(0) } else { style.checked_sub(7)? as i32 };
    let (digits, shift) = (i128::from(digits), places - scale);
    let power = 10i128.pow(Some(shift.unsigned_abs()).filter(|&shift| shift <= 18)?);
    require(shift >= 0 || digits % power == 0)?;
    let scaled = u64::try_from(i64::try_from(if shift >= 0 { digits * power } else { digits / power }).ok()?).ok()?;

    let (one, width, places) = (10u64.pow(places as u32), width as usize, places as usize);
    let whole = if mark == 1 { format!("{:0width$}", scaled / one) } else { clock(mark, scaled / one)? };
    let fraction = if places == 0 { String::new() } else { format!("{:0places$}", scaled % one) };
    let fraction = if style == 26 { fraction.trim_end_matches('0') } else { &fraction };
    Some(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") })
}

impl Twin {
    pub(super) fn pattern(&mut self, p: usize) -> Option<Vec<u8>> {
        let k = match self.choose(p, SKELETONS)? {
            Chosen::Exact(k) | Chosen::Listed(k) => k,
            Chosen::Neither => self.new_skeleton(p)?,
        };
        self.settle(p, SKELETONS, Some(k));
        let Skeleton { word, coders } = self.learned.skeletons.get(k)?.clone();
        let (skeleton, mut coders, mut string) = (self.learned.word(word)?.to_vec(), coders.into_iter(), Vec::new());
        for byte in skeleton {
            string.extend(if is_mark(byte) { self.hole(byte, coders.next()?)? } else { vec![byte] });
        }
        Some(string)
    }

    fn new_skeleton(&mut self, p: usize) -> Option<usize> {
        let word = self.spell(p)?;
        self.input.repeat(word.len())?;
        let learned = &mut self.learned;
        let coder = |mark| if takes_a_token(mark) { learned.add_phrase_coder() } else { learned.add_number_coder() };
        let skeleton =
            Skeleton { coders: marks(&word)?.into_iter().map(coder).collect(), word: learned.add_word(&word) };
        self.uses("skeleton of 64 marks", skeleton.coders.len() == 64);
        let k = self.learned.skeletons.len();
        self.learned.skeletons.push(skeleton);
        self.push_choice(p, SKELETONS, k);
        Some(k)
    }

    fn hole(&mut self, mark: u8, coder: usize) -> Option<Vec<u8>> {
        self.uses("mark", mark);
        match mark {
            2 => self.text(coder, true).filter(|token| token.len() <= 256),
            3 => {
                let token = self.text(coder, true).filter(|token| token.len() == 32)?;
                let dashed = [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &token[part]).join(&b'-');
                str::from_utf8(&dashed).is_ok().then_some(dashed)
            }
            _ => {
                let number = self.number(coder, self.scope_of_holes)?;
                self.uses("zeros in front", mark == 1 && number.form.width > 1);
                numeral(mark, number).map(String::into_bytes)
            }
        }
    }
}
