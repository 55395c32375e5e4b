//! Where a value is, for the writer and for the reader.

use super::slots::SlotId;
use crate::error::{Error, Result, error};

/// Newtypes and assumed `Some`s take no bytes and no level, so a recursive type could wrap one value for ever.
const MAX_WRAPPERS: u8 = 32;

/// A slot, the count of wrappers around its value, and the levels of nesting that are left.
///
/// They share one word, so that a value's handle is two and is passed in registers.
#[derive(Clone, Copy)]
pub struct Place(u64);

impl Place {
    const WRAPPER: u64 = 1 << 16;

    #[inline(always)]
    pub fn new(slot: SlotId, levels_left: u32) -> Self {
        Self(u64::from(levels_left) << 32 | u64::from(slot))
    }

    #[inline(always)]
    pub fn slot(self) -> SlotId {
        self.0 as SlotId
    }

    #[inline(always)]
    pub fn levels_left(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// On the same level, in `slot`.
    #[inline(always)]
    pub fn beside(self, slot: SlotId) -> Self {
        Self::new(slot, self.levels_left())
    }

    /// So many slots on, in the same row.
    #[inline(always)]
    pub fn further(self, slots: SlotId) -> Self {
        Self(self.0 + u64::from(slots))
    }

    /// One level down, in `slot`, unless no level is left.
    #[inline(always)]
    pub fn nested(self, slot: SlotId) -> Option<Self> {
        self.levels_left().checked_sub(1).map(|levels_left| Self::new(slot, levels_left))
    }

    /// Inside one more wrapper.
    #[inline(always)]
    pub fn wrapped(self) -> Result<Self> {
        if (self.0 / Self::WRAPPER) as u8 == MAX_WRAPPERS {
            Err(too_many_wrappers())
        } else {
            Ok(Self(self.0 + Self::WRAPPER))
        }
    }
}

#[cold]
fn too_many_wrappers() -> Error {
    error!(TooDeep, "the type wraps one value past a depth of {MAX_WRAPPERS} newtypes and options")
}
