//! A dictionary as plain tables, from which each end builds the memory that it starts with.

use alloc::vec::Vec;

use super::{Leaves, Slot, SlotId, Texts};

#[derive(Default)]
pub struct Contents {
    pub slots: Vec<Slot<Surroundings>>,
    pub names: Texts,
    pub leaves: Leaves<(), ()>,
}

#[derive(Clone, Default)]
pub struct Surroundings {
    /// The slots of the payloads of the variants that it lists.
    pub variants: Vec<SlotId>,
    /// For writers alone: the slot in which this one was made, and the slot whose fields its records use.
    pub parent: SlotId,
    pub scope: Option<SlotId>,
}
