//! What is remembered of one series of values: those of a coder, or those that one thing has had in it.

use super::form::{Form, Number};
use crate::described::coding::NONE;
use crate::described::coding::flag::Flag;
use crate::described::coding::size::Size;

pub type TrackId = u16;

/// Whose track it is, within a thing: a number coder by its number, or one of these added to a slot.
pub mod owners {
    pub const FLAG: u16 = 0x4000;
    pub const STRING: u16 = 0x5000;
    pub const FIRST_ELEMENT: u16 = 0x6000;
    pub const ARRAY: u16 = 0x7000;
    pub const BLOB: u16 = 0x8000;
}

/// Owners other than number coders keep what they need in `digits`, the steps and `exact`.
#[derive(Clone, Copy)]
pub struct Track {
    pub digits: i64,
    /// The step that led to the last number, and the one before it.
    pub steps: [i64; 2],
    pub form: Form,
    /// Version 2's question whether a number is its guess. Version 3 has `unrest` and `credit` for that.
    pub exact: Flag,
    /// How many more numbers must be their guess before that is taken for granted.
    pub unrest: u8,
    /// The bits that asking whether a number is its guess has lately saved. At 0 or below it is not asked.
    pub credit: i8,
    pub negative: Flag,
    pub difference: Size,
    /// For the writer alone: how many numbers in a row had a zero to spare at the end.
    pub roomy: u8,
    /// For blobs, how many it has had.
    pub blob_age: u8,
    pub owner: u16,
    /// The tracks of a thing form a ring, in the order in which they are used.
    pub next: TrackId,
}

impl Default for Track {
    fn default() -> Self {
        let (digits, steps, form, exact, negative, difference) = Default::default();
        Self {
            digits,
            steps,
            form,
            exact,
            unrest: 2,
            credit: 4,
            negative,
            difference,
            roomy: 0,
            blob_age: 0,
            owner: NONE,
            next: 0,
        }
    }
}

impl Track {
    const MOST_UNREST: u8 = 24;
    const MOST_CREDIT: i8 = 24;
    const LEAST_CREDIT: i8 = -8;

    #[inline(always)]
    pub fn last(&self) -> Number {
        Number { digits: self.digits, form: self.form }
    }

    #[inline(always)]
    pub fn set_last(&mut self, number: Number) {
        (self.digits, self.form) = (number.digits, number.form);
    }

    /// Takes in version 3's next number.
    #[inline(always)]
    pub fn follow(&mut self, number: Number) {
        if number.form != self.form {
            return self.change_form(number);
        }
        (self.steps, self.digits) = ([number.digits.wrapping_sub(self.digits), self.steps[0]], number.digits);
    }

    #[inline(never)]
    fn change_form(&mut self, number: Number) {
        let rebased = |digits| Number { digits, form: self.form }.rebased(number.form);
        self.steps = match self.form.is_decimal() && number.form.is_decimal() {
            true => [number.digits.wrapping_sub(rebased(self.digits)), rebased(self.steps[0])],
            false => [0; 2],
        };
        self.set_last(number);
    }

    #[inline(always)]
    pub fn note_hit(&mut self) {
        self.unrest = self.unrest.saturating_sub(1);
        self.credit = Self::MOST_CREDIT.min(self.credit + 1 + self.difference.low_len() as i8);
    }

    /// A lone miss costs little, and a second soon after it shows that a bit for each number is cheaper.
    #[inline(always)]
    pub fn note_miss(&mut self) {
        if self.credit > Self::LEAST_CREDIT || self.unrest < Self::MOST_UNREST {
            self.unrest = if self.unrest == 0 { 4 } else { Self::MOST_UNREST.min(self.unrest + 8) };
            self.credit = Self::LEAST_CREDIT.max(self.credit - 1);
        }
    }

    /// Gives a dictionary's track, which has only `exact`, what version 3 asks instead.
    pub fn derive_unrest(&mut self) {
        let uncertainty = Self::MOST_UNREST.min(self.exact.uncertainty().0);
        self.unrest = if self.exact.usual() { uncertainty } else { Self::MOST_UNREST };
        self.credit = if self.exact.is_surely(false) { Self::LEAST_CREDIT } else { Self::MOST_CREDIT };
    }
}
