//! What a slot predicts about its next value, and how that is corrected.

use super::field;
use super::slots::{Graph, SlotId};
use super::tracking::Tracking;
use crate::bits::LaneReader;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::version::{CoderSet, Version};
use crate::described::wire::Lane;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Result, error};

pub const MAX_DECIMAL_SCALE: u8 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub kind: Kind,
    pub parameter: u8,
}

impl From<Kind> for Shape {
    fn from(kind: Kind) -> Self {
        Self { kind, parameter: 0 }
    }
}

impl Kind {
    pub fn from_number(number: u64, version: Version) -> Option<Self> {
        version.kinds().get(usize::try_from(number).ok()?).copied()
    }

    /// A kind that the version lacks gets the number after the last.
    pub fn number(self, version: Version) -> u64 {
        version.kinds().iter().take_while(|&&kind| kind != self).count() as u64
    }

    /// The values that its parameter can take, if it has one.
    pub fn parameters(self, version: Version) -> Option<core::ops::RangeInclusive<u8>> {
        match self {
            Self::Decimal => Some(0..=MAX_DECIMAL_SCALE),
            Self::Tuple => Some(1..=version.longest_row()),
            Self::Blob => Some(0..=version.last_blob_parameter()),
            _ => None,
        }
    }
}

/// In place of the number of a kind: a [`Tracking`] follows, and then the shape after all.
fn declaration(version: Version) -> Option<u64> {
    match version.coders() {
        CoderSet::Adaptive | CoderSet::Compressing => None,
        CoderSet::Tracking => Some(version.kinds().len() as u64),
    }
}

/// Takes the step of a slot whose shape is blank or wrong, or whose tracking is to change, and writes the right ones.
pub fn write_correction<Side: Copy + Default>(
    wire: &mut WireWriter<'_>,
    slots: &mut Graph<Side>,
    slot: SlotId,
    (shape, tracking): (Shape, Tracking),
) -> Result<()> {
    let predicted = slots[slot].shape;
    let (lane, uncertainty) = wire.put_miss(predicted.uncertainty)?;
    let blank = predicted.uncertainty == Uncertainty::BLANK;
    if let Some(number) = declaration(wire.version)
        && tracking != slots[slot].tracking
    {
        wire.put_unsigned(lane, u64::from(!blank) + number)?;
        tracking.write(&mut wire.lanes)?;
        slots[slot].tracking = tracking;
    }
    if shape == predicted.previous && !blank {
        wire.put_unsigned(lane, 0)?;
    } else {
        wire.put_unsigned(lane, u64::from(!blank) + shape.kind.number(wire.version))?;
        if shape.kind.parameters(wire.version).is_some() {
            wire.put_unsigned(lane, shape.parameter.into())?;
        }
    }
    slots.reshape(slot, shape).ok_or_else(|| error!(InvalidValue, "no slots are left for a tuple"))?;
    slots[slot].shape.uncertainty = uncertainty;
    Ok(())
}

/// Settles a shape that is blank, uncertain or due for a surprise. Its step is left for the value to take.
#[inline(always)]
pub fn read<Side: Copy + Default>(wire: &mut WireReader<'_>, slots: &mut Graph<Side>, slot: SlotId) -> Result<Kind> {
    let predicted = slots[slot].shape;
    let Some((lane, uncertainty)) = wire.judge(predicted.uncertainty)? else {
        slots[slot].shape.uncertainty = predicted.uncertainty.after_hit();
        return Ok(predicted.now.kind);
    };
    let first_kind = u64::from(predicted.uncertainty != Uncertainty::BLANK);
    let mut number = wire.take_from(lane, LaneReader::take_unsigned)?.checked_sub(first_kind);
    if number.is_some() && number == declaration(wire.version) {
        slots[slot].tracking = Tracking::read(wire)?;
        number = wire.lanes.take_unsigned()?.checked_sub(first_kind);
    }
    let shape = match number {
        None => predicted.previous,
        Some(kind) => read_shape(wire, kind, lane)?,
    };
    slots.reshape(slot, shape).ok_or_else(|| field::out_of_slots(wire))?;
    wire.end_correction(lane, wire.steps() + 1)?;
    slots[slot].shape.uncertainty = uncertainty;
    Ok(shape.kind)
}

/// The shape of the kind with this number, whose parameter is next in `lane` if it has one.
fn read_shape(wire: &mut WireReader<'_>, kind: u64, lane: Lane) -> Result<Shape> {
    let kind = Kind::from_number(kind, wire.version).ok_or_else(|| wire.malformed("a value is of an unknown kind"))?;
    let Some(allowed) = kind.parameters(wire.version) else { return Ok(kind.into()) };
    match u8::try_from(wire.take_from(lane, LaneReader::take_unsigned)?) {
        Ok(parameter) if allowed.contains(&parameter) => Ok(Shape { kind, parameter }),
        _ => Err(wire.malformed("a tuple's length, a decimal's scale or a blob's kind is out of range")),
    }
}
