//! What a message has held so far, from which its later values are guessed.

use super::form::Number;
use super::predictor::Predictor;
use crate::described::coding::NONE;
use crate::described::coding::cache::Cache;
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::{ScopeId, UNTRACKED};

/// Added to the slot of a variant's payload to make a key of it. Words have lower numbers.
const VARIANT_KEYS: u16 = 0x8000;

/// The latest two numbers of the message, and the step that the latest has made.
#[derive(Clone, Copy, Default)]
pub struct Siblings {
    pub latest: Number,
    pub elder: Number,
    pub step: i64,
}

/// What the message has held so far.
#[derive(Clone, Copy)]
pub struct Context {
    pub siblings: Siblings,
    /// The first word or variant, and the latest.
    pub keys: [u16; 2],
    /// In version 3: the scope of the string whose placeholders are being filled.
    pub scope: ScopeId,
}

impl Default for Context {
    fn default() -> Self {
        Self { siblings: Siblings::default(), keys: [NONE; 2], scope: UNTRACKED }
    }
}

impl Context {
    /// Takes in a number that has made `step`, from a coder with this number and predictor.
    #[inline(always)]
    pub fn add_number(
        &mut self,
        (coder, predictor): (u16, Predictor),
        cache: &mut Cache<Number>,
        number: Number,
        step: i64,
    ) {
        if let Some(key) = predictor.key(self) {
            cache.set(coder, key, number);
        }
        self.add_sibling(number, step);
    }

    #[inline(always)]
    pub fn add_sibling(&mut self, number: Number, step: i64) {
        self.siblings = Siblings { latest: number, elder: self.siblings.latest, step };
    }

    #[inline(always)]
    pub fn add_key(&mut self, word: u16) {
        if self.keys[0] == NONE {
            self.keys[0] = word;
        }
        self.keys[1] = word;
    }

    #[inline]
    pub fn add_variant(&mut self, payload: SlotId) {
        self.add_key(VARIANT_KEYS + payload);
    }
}
