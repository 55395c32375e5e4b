//! The slots, one for each place in the data, and the predictions that join them.

use core::ops::{Index, IndexMut};

use super::shape::Shape;
use super::tracking::Tracking;
use crate::described::coding::NONE;
use crate::described::coding::adaptive::Adaptive;
use crate::described::coding::flag::{Flag, Uncertainty};
use crate::described::coding::layered::Layered;
use crate::described::kind::Kind;

pub const MAX_SLOTS: usize = 4096;

/// Suits the length of a short string, which is the commonest first number in a slot.
const FIRST_LOW_LEN: u16 = 4;

pub type SlotId = u16;

/// The slot of a whole message.
pub const ROOT: SlotId = 0;
/// As a prediction of the next field: there is none. The root is no field, so its number is free.
pub const END: SlotId = ROOT;
/// Its list of strings holds the names of fields and variants.
pub const NAMES: SlotId = 1;
/// As a prediction of the next field: none has come here yet. This slot is no field either.
pub const BLANK: SlotId = NAMES;
/// A loose field that is there from the start, for when no slots are left. Its keys are in the next slot.
pub const SPARE: SlotId = 2;
/// The slot of those keys, which is seldom needed, also takes the time of a message in a recording.
#[cfg(feature = "std")]
pub const TIME: SlotId = SPARE + 1;

/// A place where the next key is predicted: at the start of a record, or after a field.
#[derive(Clone, Copy)]
pub struct Link(u32);

impl Link {
    #[inline(always)]
    pub fn first(record: SlotId) -> Self {
        Self(u32::from(record) << 1)
    }

    #[inline(always)]
    pub fn after(field: SlotId) -> Self {
        Self(u32::from(field) << 1 | 1)
    }

    pub fn is_after_a_field(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn slot(self) -> SlotId {
        (self.0 >> 1) as SlotId
    }
}

/// What is expected, and what was expected before the last correction.
#[derive(Clone, Copy)]
pub struct Prediction<T> {
    pub now: T,
    pub previous: T,
    /// In version 1 there is none, once the blank has been filled.
    pub uncertainty: Uncertainty,
}

impl<T: Copy + PartialEq> Prediction<T> {
    fn replace(&mut self, actual: T, blank: T) {
        *self = match self.now == blank {
            true => Self { now: actual, previous: self.previous, uncertainty: Uncertainty::NONE },
            false => Self { now: actual, previous: self.now, uncertainty: self.uncertainty },
        };
    }
}

/// `Side` is what only the writer, or only the reader, keeps.
#[derive(Clone, Copy)]
pub struct Slot<Side> {
    pub shape: Prediction<Shape>,
    /// The first field of a record in this slot, and the field after this one.
    pub links: [Prediction<SlotId>; 2],
    /// The number of its name, if it is a named field or a variant.
    pub name: Option<u16>,
    /// Whether it is a field for a run of entries whose keys are data. Those keys are in the next slot.
    pub loose: bool,
    /// The slot of an option's value and of a sequence's elements. `ROOT` until one is needed.
    pub inner: SlotId,
    /// The first of the `row_len` slots of a tuple's elements.
    pub row: SlotId,
    pub row_len: u8,
    /// For integers, decimals and lengths.
    pub number: Adaptive,
    /// For the index of a string or a variant.
    pub choice: Adaptive,
    /// In version 2: for a bool, and for whether an option is present.
    pub flag: Flag,
    /// In version 2: the numbers of its coders. `NONE` until one is needed.
    pub number_coder: u16,
    pub string_coder: u16,
    /// In version 3: whose history its values belong to, and for a loose field whether its run goes on.
    pub tracking: Tracking,
    pub more: Flag,
    pub side: Side,
}

impl<Side: Default> Default for Slot<Side> {
    fn default() -> Self {
        Self {
            shape: Prediction { now: Kind::Blank.into(), previous: Kind::Unit.into(), uncertainty: Uncertainty::BLANK },
            links: [Prediction { now: BLANK, previous: END, uncertainty: Uncertainty::BLANK }; 2],
            name: None,
            loose: false,
            inner: ROOT,
            row: ROOT,
            row_len: 0,
            number: Adaptive::expecting(FIRST_LOW_LEN),
            choice: Adaptive::expecting(0),
            flag: Flag::default(),
            number_coder: NONE,
            string_coder: NONE,
            tracking: Tracking::default(),
            more: Flag::default(),
            side: Side::default(),
        }
    }
}

impl<Side> Slot<Side> {
    pub fn with_side<Other>(&self, side: Other) -> Slot<Other> {
        let &Self {
            shape,
            links,
            name,
            loose,
            inner,
            row,
            row_len,
            number,
            choice,
            flag,
            number_coder,
            string_coder,
            tracking,
            more,
            ..
        } = self;
        Slot {
            shape,
            links,
            name,
            loose,
            inner,
            row,
            row_len,
            number,
            choice,
            flag,
            number_coder,
            string_coder,
            tracking,
            more,
            side,
        }
    }
}

/// Empty until [`restart`](Self::restart), so that an idle connection holds nothing.
#[derive(Clone, Default)]
pub struct Graph<Side>(Layered<Slot<Side>>);

impl<Side: Copy + Default> Graph<Side> {
    /// A graph that starts, and restarts, with a dictionary's slots.
    pub fn frozen(slots: impl IntoIterator<Item = Slot<Side>>) -> Self {
        Self(Layered::frozen(slots))
    }

    pub fn restart(&mut self) {
        self.0.clear();
        if self.len() == 0 {
            self.add(4);
            self[SPARE].loose = true;
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn own_capacity(&self) -> usize {
        self.0.own_capacity()
    }

    /// Adds `count` slots and returns the first, unless they would pass the cap.
    pub fn add(&mut self, count: usize) -> Option<SlotId> {
        let first = self.0.len();
        (first + count <= MAX_SLOTS).then(|| {
            (0..count).for_each(|_| _ = self.0.push(Slot::default()));
            first as SlotId
        })
    }

    pub fn add_named(&mut self, name: u16) -> Option<SlotId> {
        self.add(1).inspect(|&field| self[field].name = Some(name))
    }

    pub fn add_loose(&mut self) -> Option<SlotId> {
        self.add(2).inspect(|&field| self[field].loose = true)
    }

    /// Sets a slot's shape and gives it the slots that the shape needs. Fails if a tuple finds no room.
    pub fn reshape(&mut self, slot: SlotId, shape: Shape) -> Option<()> {
        match shape.kind {
            Kind::Option | Kind::Sequence | Kind::OpenSequence if self[slot].inner == ROOT => {
                self[slot].inner = self.add(1).unwrap_or(SPARE);
            }
            Kind::Tuple if self[slot].row_len < shape.parameter => {
                self[slot].row = self.add(shape.parameter.into())?;
                self[slot].row_len = shape.parameter;
            }
            _ => {}
        }
        self[slot].shape.replace(shape, Kind::Blank.into());
        Some(())
    }

    pub fn relink(&mut self, link: Link, field: SlotId, uncertainty: Uncertainty) {
        let predicted = self.link(link);
        predicted.replace(field, BLANK);
        predicted.uncertainty = uncertainty;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn link(&mut self, link: Link) -> &mut Prediction<SlotId> {
        &mut self.0[link.slot()].links[(link.0 & 1) as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn predicted(&self, link: Link) -> &Prediction<SlotId> {
        &self.0[link.slot()].links[(link.0 & 1) as usize]
    }

    /// A slot to change in version 1, which has no dictionaries and so is spared a test.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn in_version_1(&mut self, slot: SlotId) -> &mut Slot<Side> {
        self.0.own(slot)
    }

    /// Calls `change` on the slots that are not as a dictionary has them.
    pub fn for_each_changed(&mut self, change: impl FnMut(&mut Slot<Side>)) {
        self.0.for_each_changed(change);
    }
}

impl<Side> Index<SlotId> for Graph<Side> {
    type Output = Slot<Side>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, slot: SlotId) -> &Slot<Side> {
        &self.0[slot]
    }
}

impl<Side: Copy> IndexMut<SlotId> for Graph<Side> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, slot: SlotId) -> &mut Slot<Side> {
        &mut self.0[slot]
    }
}
