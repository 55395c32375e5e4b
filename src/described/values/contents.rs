//! A dictionary as plain tables, from which each end builds the memory that it starts with.

use alloc::vec::Vec;

use super::state::State;
use crate::described::coding::texts::Texts;
use crate::described::schema::slots::Slot;
use crate::described::schema::stored::Surroundings;

#[derive(Default)]
pub struct Contents {
    pub slots: Vec<Slot<Surroundings>>,
    pub names: Texts,
    pub state: State<(), ()>,
}
