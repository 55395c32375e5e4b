//! The numbers of version 2.

use super::codes::Bits;
use super::input::{Flag, Size};
use super::learned::{List, Pair};
use super::tracked_numbers::Tracking;
use super::values::integer;
use super::{Twin, require};
use crate::tree::Tree;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Form {
    pub scale: i32,
    pub style: u32,
    pub width: u32,
}

impl Form {
    pub fn read(lane: &mut Bits, version: u8) -> Option<Self> {
        let form = Self { scale: lane.bits(5)? as i32 - 9, style: lane.bits(5)? as u32, width: lane.bits(6)? as u32 };
        (form.scale <= 18 && form.style <= if version == 3 { 30 } else { 26 }).then_some(form)
    }

    pub fn has_grid(self) -> bool {
        matches!(self.style, 29 | 30)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Number {
    pub digits: i64,
    pub form: Form,
}

impl Number {
    pub fn plus(self, step: i64) -> Self {
        Self { digits: self.digits.wrapping_add(step), ..self }
    }

    pub fn digits_at(self, scale: i32) -> i64 {
        match scale - self.form.scale {
            more @ 0..=18 => self.digits.wrapping_mul(10i64.pow(more as u32)),
            less @ -18..0 => self.digits / 10i64.pow(less.unsigned_abs()),
            _ => 0,
        }
    }

    pub fn value(self) -> Option<Tree> {
        let Self { digits, form: Form { scale, style, width } } = self;
        let power = 10i64.pow(scale.unsigned_abs());
        let decimal = if scale > 0 { digits as f64 / power as f64 } else { digits as f64 * power as f64 };
        Some(match style {
            0 if scale <= 0 => integer(digits.checked_mul(power)?),
            0 if digits % power == 0 => integer(digits / power),
            0 | 1 => Tree::F64(decimal.to_bits()),
            2 => Tree::F32((decimal as f32).to_bits()),
            3 => integer(digits as u64),
            4 => Tree::F64((digits as f64 / (1u64 << width) as f64).to_bits()),
            5 => Tree::F64(digits as u64),
            6 => Tree::F32(digits.try_into().ok()?),
            _ => return None,
        })
    }
}

#[derive(Clone, Default)]
pub struct NumberCoder {
    pub last: Number,
    pub step: i64,
    pub mode: usize,
    pub lists: bool,
    pub exact: Flag,
    pub listed: Flag,
    pub regular: Flag,
    pub negative: Flag,
    pub difference: Size,
    pub rank: Size,
    pub forms: [Form; 4],
    pub list: List<Number>,
    pub tracking: Tracking,
}

impl Twin {
    fn number_coder_of(&mut self, s: usize) -> Option<usize> {
        self.select_if_key(s)?;
        if self.slots[s].number_coder.is_none() && self.forget_if_full() {
            self.uses("forgets at a number", true);
        }
        Some(*self.slots[s].number_coder.get_or_insert_with(|| self.learned.add_number_coder()))
    }

    pub(super) fn number_value(&mut self, s: usize) -> Option<Tree> {
        let c = self.number_coder_of(s)?;
        let number = self.number(c, self.slots[s].scope)?;
        let value = self.value_of(number, self.learned.number_coders[c].tracking.grid)?;
        if number.form.style == 0 {
            let whole = !matches!(value, Tree::F64(_));
            self.uses("style 0", if whole { number.form.scale.signum() + 1 } else { 3 });
        }
        Some(value)
    }

    pub(super) fn count(&mut self, s: usize) -> Option<u64> {
        let c = self.number_coder_of(s)?;
        let context = self.context.clone();
        let number = self.number(c, self.slots[s].scope).filter(|number| number.form.style == 0)?;
        self.context = context;
        if let Tree::Unsigned(count, _) = number.value()? { Some(count as u64) } else { None }
    }

    fn cell_of(&self, c: usize, mode: usize) -> Option<Pair> {
        match mode {
            5 => Some((c, self.context.first_key)),
            6 => Some((c, self.context.latest_key)),
            _ => None,
        }
    }

    fn guess(&mut self, c: usize) -> Number {
        let NumberCoder { last, step, mode, .. } = self.learned.number_coders[c];
        self.guess_from(c, mode, last, step)
    }

    pub(super) fn guess_from(&mut self, c: usize, mode: usize, last: Number, step: i64) -> Number {
        if let Some(pair) = self.cell_of(c, mode) {
            self.uses("number cell", self.learned.number_cells.case(pair, &self.base.number_cells));
            return self.learned.number_cells.get(pair).unwrap_or(last);
        }
        match mode {
            0 => last,
            1 => Number { digits: 0, ..last },
            2 => last.plus(step),
            3 | 4 => {
                let sibling = self.context.siblings[mode - 3];
                self.uses("sibling is 0", sibling.digits == 0);
                if sibling.digits == 0 { last } else { sibling }
            }
            _ => last.plus(self.context.sibling_step),
        }
    }

    pub(super) fn number(&mut self, c: usize, scope: u8) -> Option<Number> {
        if self.version == 3 {
            return self.tracked_number(c, scope);
        }
        let coder = &mut self.learned.number_coders[c];
        let (mode, constant) = (coder.mode, coder.mode == 0 && coder.exact.is_surely(true));
        let n = if self.input.flag(&mut coder.exact)? {
            self.uses("exact in mode", mode);
            self.uses("constant number", constant);
            if constant {
                return Some(self.guess(c));
            }
            self.guess(c)
        } else if coder.lists && self.input.flag(&mut coder.listed)? {
            let rank = self.input.size(&mut coder.rank)?;
            coder.list.take(rank, &mut self.learned.pushed_numbers, &mut self.input)?
        } else {
            self.new_number(c)?
        };
        self.uses("style", n.form.style);
        let coder = &mut self.learned.number_coders[c];
        coder.step = if n.form == coder.last.form { n.digits.wrapping_sub(coder.last.digits) } else { 0 };
        coder.last = n;
        let (mode, step) = (coder.mode, coder.step);
        self.share(c, mode, n, step);
        Some(n)
    }

    /// Gives a number to the context and to its cell.
    pub(super) fn share(&mut self, c: usize, mode: usize, n: Number, step: i64) {
        (self.context.siblings, self.context.sibling_step) = ([n, self.context.siblings[0]], step);
        if let Some(pair) = self.cell_of(c, mode) {
            self.learned.number_cells.set(pair, n);
        }
    }

    fn new_number(&mut self, c: usize) -> Option<Number> {
        let regular = self.input.flag(&mut self.learned.number_coders[c].regular)?;
        let form = if regular { self.guess(c).form } else { self.other_form(c)? };
        let guess = self.guess(c);
        let more = form.scale - guess.form.scale;
        self.uses("rescaled", [-18, 0, 1, 19].partition_point(|&least| least <= more));
        let coder = &mut self.learned.number_coders[c];
        let sign = if self.input.flag(&mut coder.negative)? { -1 } else { 1 };
        let distance = (self.input.size(&mut coder.difference)? as i64).wrapping_add(regular.into());
        let n = Number { digits: guess.digits_at(form.scale), form }.plus(distance.wrapping_mul(sign));
        if coder.lists {
            coder.list.push(n, &mut self.learned.pushed_numbers, &mut self.input);
        }
        Some(n)
    }

    fn other_form(&mut self, c: usize) -> Option<Form> {
        let (coder, lane) = (&mut self.learned.number_coders[c], &mut self.input.lane);
        let mut case = lane.unsigned()?;
        if case == 5 {
            (coder.mode, coder.lists) = (lane.bits(3)? as usize, lane.bit()?);
            coder.difference = Size::settled(lane.bits(6)? as usize);
            (coder.exact, coder.listed, coder.negative) = Default::default();
            self.used.insert(("new mode", coder.mode as u64));
            case = lane.unsigned()?;
        }
        self.form_by_case(c, case)
    }

    pub(super) fn form_by_case(&mut self, c: usize, case: u64) -> Option<Form> {
        let coder = &mut self.learned.number_coders[c];
        require(case <= 4)?;
        self.used.insert(("other form", case));
        if case == 4 {
            coder.forms[3] = Form::read(&mut self.input.lane, self.version)?;
        }
        coder.forms[..=3.min(case as usize)].rotate_right(1);
        Some(coder.forms[0])
    }
}
