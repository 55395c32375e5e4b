//! Which field of a record comes next, when that is not as predicted.

use super::slots::{BLANK, END, Graph, Link, Prediction, SlotId};
use crate::bits::LaneReader;
use crate::described::coding::flag::Uncertainty;
use crate::described::wire::Lane;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Error, Result};

/// What comes next in a record. The name of a new field follows its correction.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// A slot that exists, or `END`.
    Known(SlotId),
    New,
    NewLoose,
}

const PREVIOUS: u64 = 0;
const TO_END: u64 = 1;
const KNOWN: u64 = 2;
const NEW: u64 = 3;
const NEW_LOOSE: u64 = 4;

/// What fills a blank prediction, in order of the number of ones that say so. A zero ends all but the last.
const FOR_BLANK: [u64; 4] = [NEW, TO_END, KNOWN, NEW_LOOSE];

/// Takes the step of a prediction at slot `from` that is blank or wrong. Returns its new uncertainty.
#[inline]
pub fn write_correction(
    wire: &mut WireWriter<'_>,
    predicted: Prediction<SlotId>,
    from: SlotId,
    target: Target,
) -> Result<Uncertainty> {
    let blank = predicted.now == BLANK;
    let (op, distance) = match target {
        Target::Known(field) if field == predicted.previous && !blank => (PREVIOUS, None),
        Target::Known(END) => (TO_END, None),
        Target::Known(field) => (KNOWN, Some(i32::from(field) - i32::from(from))),
        Target::New => (NEW, None),
        Target::NewLoose => (NEW_LOOSE, None),
    };
    let (lane, uncertainty) = wire.put_miss(predicted.uncertainty)?;
    if blank {
        for &candidate in &FOR_BLANK[..FOR_BLANK.len() - 1] {
            wire.lanes.put_bit(op != candidate)?;
            if op == candidate {
                break;
            }
        }
    } else {
        wire.put_unsigned(lane, op)?;
    }
    distance.map_or(Ok(()), |distance| wire.put_signed(lane, distance)).map(|()| uncertainty)
}

/// Reads the correction, in `lane`, of the prediction at `link`.
#[inline]
pub fn read_correction<Side: Copy + Default>(
    wire: &mut WireReader<'_>,
    slots: &Graph<Side>,
    link: Link,
    lane: Lane,
) -> Result<Target> {
    let predicted = slots.predicted(link);
    let op = if predicted.uncertainty == Uncertainty::BLANK {
        let mut ones = 0;
        while ones + 1 < FOR_BLANK.len() && wire.lanes.take_bit()? {
            ones += 1;
        }
        FOR_BLANK[ones]
    } else {
        wire.take_from(lane, LaneReader::take_unsigned)?
    };
    match op {
        PREVIOUS => Ok(Target::Known(predicted.previous)),
        TO_END => Ok(Target::Known(END)),
        KNOWN => read_known(wire, slots, link.slot(), lane).map(Target::Known),
        NEW => Ok(Target::New),
        NEW_LOOSE => Ok(Target::NewLoose),
        _ => Err(wire.malformed("a correction of a key is of an unknown kind")),
    }
}

/// Reads a field that exists, by its distance from slot `from`.
pub fn read_known<Side: Copy + Default>(
    wire: &mut WireReader<'_>,
    slots: &Graph<Side>,
    from: SlotId,
    lane: Lane,
) -> Result<SlotId> {
    let distance = wire.take_from(lane, LaneReader::take_signed)?;
    let field = SlotId::try_from(distance.saturating_add(from.into())).ok();
    let field = field.filter(|&id| usize::from(id) < slots.len() && (slots[id].loose || slots[id].name.is_some()));
    field.ok_or_else(|| wire.malformed("a reference to a field names none"))
}

pub fn out_of_slots(wire: &mut WireReader<'_>) -> Error {
    wire.malformed("the message needs more slots than the format allows")
}
