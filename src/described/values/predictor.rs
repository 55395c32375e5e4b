//! The ways in which a number can be guessed. A new one goes at the end, and `version.rs` says who has it.

use super::context::Context;
use super::form::Number;
use super::number::NumberCoder;
use crate::described::coding::cache::Cache;

/// What a coder expects. The writer says which, so the reader need not compare them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Predictor {
    #[default]
    Last,
    Zero,
    /// The last number plus the step that led to it.
    Trend,
    /// The latest number of this message, and the one before that.
    Sibling,
    ElderSibling,
    /// The coder's last number under the first key of this message, and under the latest.
    FirstKey,
    LatestKey,
    /// The last number plus the step that the latest number of this message has made.
    SiblingStep,
}

impl Predictor {
    pub const ALL: [Self; 8] = [
        Self::Last,
        Self::Zero,
        Self::Trend,
        Self::Sibling,
        Self::ElderSibling,
        Self::FirstKey,
        Self::LatestKey,
        Self::SiblingStep,
    ];
}

impl Context {
    #[inline(always)]
    pub fn key_of_predictor(&self, predictor: Predictor) -> Option<u16> {
        match predictor {
            Predictor::FirstKey => Some(self.keys[0]),
            Predictor::LatestKey => Some(self.keys[1]),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn guess<Side>(
        &self,
        predictor: Predictor,
        id: u16,
        coder: &NumberCoder<Side>,
        cache: &Cache<Number>,
    ) -> Number {
        let last = coder.last;
        let moved = |step: i64| Number { digits: last.digits.wrapping_add(step), ..last };
        let sibling = |sibling: Number| if sibling.digits == 0 { last } else { sibling };
        match predictor {
            Predictor::Last => last,
            Predictor::Zero => Number { digits: 0, ..last },
            Predictor::Trend => moved(coder.step),
            Predictor::Sibling => sibling(self.siblings[0]),
            Predictor::ElderSibling => sibling(self.siblings[1]),
            Predictor::FirstKey => cache.get(id, self.keys[0]).unwrap_or(last),
            Predictor::LatestKey => cache.get(id, self.keys[1]).unwrap_or(last),
            Predictor::SiblingStep => moved(self.sibling_step),
        }
    }

    /// Takes in the number that coder `id` has just had.
    #[inline(always)]
    pub fn learn<Side>(&mut self, id: u16, coder: &mut NumberCoder<Side>, cache: &mut Cache<Number>, number: Number) {
        coder.step = if number.form == coder.last.form { number.digits.wrapping_sub(coder.last.digits) } else { 0 };
        coder.last = number;
        if let Some(key) = self.key_of_predictor(coder.predictor) {
            cache.set(id, key, number);
        }
        (self.siblings, self.sibling_step) = ([number, self.siblings[0]], coder.step);
    }
}
