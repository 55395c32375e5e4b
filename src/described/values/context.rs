//! What a message has held so far, from which its later values are guessed.

use super::form::Number;
use crate::described::coding::NONE;
use crate::described::schema::slots::SlotId;

/// Added to the slot of a variant's payload to make a key of it. Words have lower numbers.
const VARIANT_KEYS: u16 = 0x8000;

/// What the message has held so far.
#[derive(Clone, Copy)]
pub struct Context {
    /// The latest two numbers, the latest first, and the step that it made.
    pub siblings: [Number; 2],
    pub sibling_step: i64,
    /// The first word or variant, and the latest.
    pub keys: [u16; 2],
}

impl Default for Context {
    fn default() -> Self {
        Self { siblings: Default::default(), sibling_step: 0, keys: [NONE; 2] }
    }
}

impl Context {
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
