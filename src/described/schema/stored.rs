//! The stored form of slots.

use alloc::vec::Vec;

use super::shape::Shape;
use super::slots::{BLANK, END, NAMES, Prediction, ROOT, SPARE, Slot, SlotId};
use crate::described::coding::NONE;
use crate::described::coding::flag::Uncertainty;
use crate::described::coding::stored::{Loader, Saver, require};
use crate::described::kind::Kind;
use crate::described::version::Version;
use crate::error::Result;

#[derive(Clone, Default)]
pub struct Surroundings {
    /// The slots of the payloads of the variants that it lists.
    pub variants: Vec<SlotId>,
    /// For writers alone: the slot in which this one was made, and the slot whose fields its records use.
    pub parent: SlotId,
    pub scope: Option<SlotId>,
}

/// How many of each thing that a stored slot can name there are.
#[derive(Clone, Copy)]
pub struct Counts {
    pub slots: usize,
    pub names: usize,
    pub number_coders: usize,
    pub string_coders: usize,
}

impl Saver<'_> {
    pub fn shape(&mut self, shape: Shape) -> Result<()> {
        self.put([shape.kind.number(Version::OF_DICTIONARIES) as u16, shape.parameter.into()])
    }

    pub fn slot(&mut self, slot: &Slot<Surroundings>) -> Result<()> {
        self.put([slot.shape.uncertainty.0.into()])?;
        self.shape(slot.shape.now).and_then(|()| self.shape(slot.shape.previous))?;
        slot.links.iter().try_for_each(|link| self.put([link.uncertainty.0.into(), link.now, link.previous]))?;
        self.optional(slot.name)?;
        self.put([slot.loose.into(), slot.inner, slot.row, slot.row_len.into()])?;
        self.flags([slot.flag])?;
        self.optional(slot.number_coder).and_then(|()| self.optional(slot.string_coder))?;
        self.each(slot.side.variants.iter(), |out, &payload| out.put([payload]))?;
        self.put([slot.side.parent]).and_then(|()| self.optional(slot.side.scope))
    }
}

impl Loader<'_> {
    /// The number after those of the kinds stands for a blank.
    pub fn shape(&mut self) -> Result<Shape> {
        let kind =
            Kind::from_number(self.up_to(Version::OF_DICTIONARIES.kinds().len())?.into(), Version::OF_DICTIONARIES)
                .unwrap_or(Kind::Blank);
        let parameter = self.up_to(u8::MAX.into())? as u8;
        require(
            kind.parameters(Version::OF_DICTIONARIES).unwrap_or(0..=0).contains(&parameter),
            "a shape's parameter is out of range",
        )?;
        Ok(Shape { kind, parameter })
    }

    pub fn link(&mut self, slots: usize) -> Result<Prediction<SlotId>> {
        Ok(Prediction { uncertainty: self.uncertainty()?, now: self.below(slots)?, previous: self.below(slots)? })
    }

    pub fn slot(&mut self, id: usize, variants_left: usize, counts: Counts) -> Result<Slot<Surroundings>> {
        let slots = counts.slots;
        let present = |number: u16| (number != NONE).then_some(number);
        Ok(Slot {
            shape: Prediction { uncertainty: self.uncertainty()?, now: self.shape()?, previous: self.shape()? },
            links: [self.link(slots)?, self.link(slots)?],
            name: present(self.optional(counts.names)?),
            loose: self.below(2)? == 1,
            inner: self.below(slots)?,
            row: self.below(slots)?,
            row_len: self.up_to(Version::OF_DICTIONARIES.longest_row().into())? as u8,
            flag: self.flag()?,
            number_coder: self.optional(counts.number_coders)?,
            string_coder: self.optional(counts.string_coders)?,
            side: Surroundings {
                variants: (0..self.up_to(variants_left)?).map(|_| self.below(slots)).collect::<Result<_>>()?,
                parent: self.below(id.max(1))?,
                scope: present(self.optional(slots)?),
            },
            ..Slot::default()
        })
    }
}
/// Checks what a stream keeps true of its slots by the way in which it makes them.
pub fn check_slots(slots: &[Slot<Surroundings>]) -> Result<()> {
    let is_field = |id: SlotId| slots[usize::from(id)].name.is_some() || slots[usize::from(id)].loose;
    let starts_well = slots.len() >= 4 && !is_field(ROOT) && !is_field(NAMES) && slots[usize::from(SPARE)].loose;
    require(starts_well, "the first four slots are not those of every stream")?;
    for (id, slot) in slots.iter().enumerate() {
        let Prediction { now, previous, uncertainty } = slot.shape;
        require(
            (now.kind == Kind::Blank) == (uncertainty == Uncertainty::BLANK) && previous.kind != Kind::Blank,
            "a shape is half blank",
        )?;
        let needs_inner = matches!(now.kind, Kind::Option | Kind::Sequence | Kind::OpenSequence);
        require(slot.inner > NAMES || (slot.inner == ROOT && !needs_inner), "a slot lacks its inner slot")?;
        let row_fits =
            slot.row_len == 0 || (slot.row > NAMES && usize::from(slot.row) + usize::from(slot.row_len) <= slots.len());
        require(row_fits && (now.kind != Kind::Tuple || now.parameter <= slot.row_len), "a slot lacks its row")?;
        require(
            !slot.loose || (slot.name.is_none() && id + 1 < slots.len()),
            "a loose field has a name, or no slot for its keys",
        )?;
        for Prediction { now, previous, uncertainty } in slot.links {
            let now_is_sound =
                if uncertainty == Uncertainty::BLANK { now == BLANK } else { now == END || is_field(now) };
            require(now_is_sound && (previous == END || is_field(previous)), "a prediction of a key names no field")?;
        }
        require(
            slot.side.variants.iter().all(|&payload| slots[usize::from(payload)].name.is_some()),
            "a variant has no name",
        )?;
    }
    Ok(())
}
