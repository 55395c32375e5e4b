//! Introduces a variant that its slot does not list yet.

use super::field;
use super::slots::{Graph, SlotId};
use crate::described::wire::Lane;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// The most variants that all slots may list together.
pub const MAX_LISTED_VARIANTS: usize = 8192;

#[derive(Clone, Copy)]
pub enum Introduction {
    /// A new field, whose name follows.
    New,
    Known(SlotId),
    /// A name follows, which gets no slot and is not listed.
    Loose,
}

impl Introduction {
    pub fn write(self, wire: &mut WireWriter<'_>, slot: SlotId) -> Result<()> {
        match self {
            Self::New => wire.lanes.put_unsigned(0),
            Self::Known(field) => {
                wire.lanes.put_unsigned(1)?;
                wire.lanes.put_signed(i64::from(field) - i64::from(slot))
            }
            Self::Loose => wire.lanes.put_unsigned(2),
        }
    }

    pub fn read<Side: Copy + Default>(wire: &mut WireReader<'_>, slots: &Graph<Side>, slot: SlotId) -> Result<Self> {
        match wire.lanes.take_unsigned()? {
            0 => Ok(Self::New),
            1 => field::read_known(wire, slots, slot, Lane::Bits).map(Self::Known),
            2 => Ok(Self::Loose),
            _ => Err(wire.malformed("a new variant is introduced in an unknown way")),
        }
    }
}
