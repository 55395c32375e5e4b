//! What both ends learn, and the rules by which they learn it. All of this is part of the format.
//!
//! The reader only follows orders. Every choice, such as which keys to learn, is the writer's, and can be improved
//! without changing the format.

mod adaptive;
pub(super) mod alphabet;
pub(super) mod cells;
mod contents;
pub(super) mod decimal;
mod flag;
mod graph;
pub(super) mod hole;
mod layered;
pub(super) mod leaves;
mod lists;
pub(super) mod number;
pub(super) mod phrase;
mod place;
mod shape;
mod size;
mod texts;

pub(super) use adaptive::Adaptive;
pub(super) use cells::Cells;
pub(super) use contents::{Contents, Surroundings};
pub(super) use flag::{Doubt, Flag};
pub(super) use graph::{BLANK, END, Graph, Link, MAX_SLOTS, NAMES, Prediction, ROOT, SPARE, Slot, SlotId};
pub(super) use layered::Layered;
pub(super) use leaves::Leaves;
pub(super) use lists::{List, Lists};
pub(super) use place::Place;
pub(super) use shape::{Kind, Shape, blob};
pub(super) use size::Size;
pub(super) use texts::{MAX_NAME_LEN, MAX_WORD_LEN, Texts, WordCount, same_bytes};

use crate::limits::Limits;

/// Both versions have the same slots and predictions. The second has other coders for numbers and strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    One = 1,
    Two = 2,
}

impl Version {
    /// The longest tuple whose elements get a slot each.
    pub(super) fn longest_row(self) -> u8 {
        if self == Self::One { 8 } else { 16 }
    }
}

/// The low bits of a stored dictionary's checksum.
pub(super) type DictionaryId = u16;

/// Room for one string is kept between messages up to this size.
pub(super) const KEPT_SCRATCH: usize = 128 << 10;

/// In place of the number of a coder, a word or a skeleton.
pub(super) const NONE: u16 = u16::MAX;

/// The most variants that all slots may list together.
pub(super) const MAX_LISTED_VARIANTS: usize = 8192;

/// The corrections of a prediction about the next key.
pub(super) mod key_op {
    pub const PREVIOUS: u64 = 0;
    pub const END: u64 = 1;
    pub const KNOWN: u64 = 2;
    pub const NEW: u64 = 3;
    pub const NEW_LOOSE: u64 = 4;

    /// What fills a blank prediction, in order of the number of ones that say so. A zero ends all but the last.
    pub const FOR_BLANK: [u64; 4] = [NEW, END, KNOWN, NEW_LOOSE];
}

/// A string in a slot of kind `Word`. Higher numbers index the slot's list.
pub(super) mod word_op {
    pub const SPELLED: u64 = 0;
    pub const FROM_ELSEWHERE: u64 = 1;
    pub const FIRST_LISTED: u64 = 2;
}

/// A variant that its slot does not list yet.
pub(super) mod variant_op {
    pub const NEW: u64 = 0;
    pub const KNOWN: u64 = 1;
    pub const LOOSE: u64 = 2;
}

const STEPS_PER_BYTE: u64 = 32;
pub(super) const REPEATED_BYTES_PER_STEP: u64 = 16;

/// How many predictions a body may use, and how many bytes of strings it may repeat.
pub(super) fn allowance(body_len: usize, limits: Limits) -> (u64, u64) {
    let steps = (body_len as u64).saturating_mul(STEPS_PER_BYTE).saturating_add(limits.max_expansion() as u64);
    (steps, steps.saturating_mul(REPEATED_BYTES_PER_STEP))
}

/// The shortest body whose [`allowance`] covers so much.
pub(super) fn least_body_len(steps: u64, repeated_bytes: u64, limits: Limits) -> u64 {
    let steps = steps.max(repeated_bytes.div_ceil(REPEATED_BYTES_PER_STEP));
    steps.saturating_sub(limits.max_expansion() as u64).div_ceil(STEPS_PER_BYTE)
}
