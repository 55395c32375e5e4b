//! Slots, and their predictions of shapes and keys.

use super::codes::Bits;
use super::input::{Doubt, Flag, missed};
use super::words::Coder;
use super::{Twin, require};

pub const MAX_SLOTS: usize = 4096;
pub const FIRST: usize = 0;
pub const NEXT: usize = 1;

#[derive(Clone, Copy, Default)]
pub struct Prediction<T> {
    /// `None` is blank.
    pub now: Option<T>,
    pub previous: T,
    pub doubt: Doubt,
}

/// A kind and its parameter.
pub type Shape = (u64, usize);
/// `None` is End.
pub type Field = Option<usize>;

#[derive(Clone, Default)]
pub struct Slot {
    pub shape: Prediction<Shape>,
    pub keys: [Prediction<Field>; 2],
    pub name: Option<String>,
    pub loose: bool,
    pub inner: Option<usize>,
    pub row: Vec<usize>,
    pub number: Coder,
    pub variants: Vec<usize>,

    pub choice: Coder,
    pub words: Vec<String>,

    pub flag: Flag,
    pub number_coder: Option<usize>,
    pub phrase_coder: Option<usize>,

    pub scope: u8,
    pub elements: u8,
    pub is_key: bool,
    pub more: Flag,
}

impl Slot {
    pub fn new(version: u8) -> Self {
        let unit = if version == 1 { 12 } else { 6 };
        let shape = Prediction { previous: (unit, 0), ..Prediction::default() };
        Self { shape, number: Coder::with_sizes(256), ..Self::default() }
    }

    pub fn is_field(&self) -> bool {
        self.loose || self.name.is_some()
    }
}

/// The range of a kind's parameter, if it has one.
pub fn parameters(version: u8, kind: u64) -> Option<std::ops::RangeInclusive<u64>> {
    match (version, kind) {
        (1, 7) => Some(0..=15),
        (1, 13) => Some(1..=8),
        (2, 12) => Some(0..=3),
        (3, 12) => Some(0..=7),
        (2 | 3, 13) => Some(1..=16),
        _ => None,
    }
}

impl Twin {
    pub(super) fn create(&mut self, count: usize) -> Option<usize> {
        let first = self.slots.len();
        require(first + count <= MAX_SLOTS)?;
        self.slots.resize(first + count, Slot::new(self.version));
        Some(first)
    }

    fn source(&mut self, corrected: bool) -> &mut Bits {
        if corrected && self.version == 1 { &mut self.input.surprises } else { &mut self.input.lane }
    }

    /// One step. `read` gets a correction or a description.
    fn step<T: Copy>(
        &mut self,
        prediction: impl Fn(&mut Self) -> &mut Prediction<T>,
        read: impl FnOnce(&mut Self, bool, T) -> Option<T>,
    ) -> Option<T> {
        let Prediction { mut now, mut previous, doubt } = *prediction(self);
        let mut corrected = self.input.rare()?;
        if self.version >= 2 {
            let doubted = doubt.is_some_and(|doubt| doubt > 0);
            if doubted {
                require(!corrected)?;
                corrected = !self.input.lane.bit()?;
            }
            self.uses("step", 2 * u64::from(doubted) + u64::from(corrected));
        }
        if corrected {
            (previous, now) = (now?, Some(read(self, true, previous)?));
            if self.version == 1 {
                self.input.next_gap()?;
            }
        } else if now.is_none() {
            now = Some(read(self, false, previous)?);
        }
        let doubt = doubt.map_or(0, |doubt| if corrected { missed(doubt) } else { doubt.saturating_sub(1) });
        *prediction(self) = Prediction { now, previous, doubt: Some(doubt) };
        now
    }

    pub(super) fn shape(&mut self, s: usize) -> Option<Shape> {
        self.step(|twin| &mut twin.slots[s].shape, |twin, corrected, previous| twin.new_shape(s, corrected, previous))
    }

    fn new_shape(&mut self, s: usize, corrected: bool, previous: Shape) -> Option<Shape> {
        let mut number = self.source(corrected).unsigned()?;
        if self.version == 3 && number == 27 + u64::from(corrected) {
            self.uses("declared in a correction", corrected);
            self.declare(s)?;
            number = self.input.lane.unsigned()?;
        }
        self.uses(if corrected { "shape corrected" } else { "shape described" }, number);
        let shape = match number.checked_sub(corrected.into()) {
            None => previous,
            Some(kind) => match parameters(self.version, kind) {
                Some(range) => (kind, self.source(corrected).unsigned().filter(|n| range.contains(n))? as usize),
                None => (kind, 0),
            },
        };
        match shape {
            (3 | 5 | 16, _) if self.slots[s].inner.is_none() => {
                let inner = self.create(1).unwrap_or(2);
                self.uses("inner is spare", inner == 2);
                self.slots[s].inner = Some(inner);
            }
            (13, len) if self.slots[s].row.len() < len => {
                self.uses("row replaced", !self.slots[s].row.is_empty());
                self.slots[s].row = (self.create(len)?..).take(len).collect();
            }
            _ => {}
        }
        Some(shape)
    }

    pub(super) fn key(&mut self, s: usize, which: usize) -> Option<Field> {
        let read = |twin: &mut Self, corrected, previous| {
            let lane = twin.source(corrected);
            let result = match corrected {
                true => lane.unsigned()?,
                false if !lane.bit()? => 3,
                false if !lane.bit()? => 1,
                false if !lane.bit()? => 2,
                false => 4,
            };
            twin.uses(if corrected { "key corrected" } else { "key described" }, result);
            match result {
                0 => Some(previous),
                1 => Some(None),
                2 => twin.known_field(s, corrected).map(Some),
                3 => twin.new_named_field().map(Some),
                4 => twin.create(2).inspect(|&field| twin.slots[field].loose = true).map(Some),
                _ => None,
            }
        };
        self.step(|twin| &mut twin.slots[s].keys[which], read)
    }

    pub(super) fn known_field(&mut self, s: usize, corrected: bool) -> Option<usize> {
        let field = usize::try_from(self.source(corrected).signed()?.checked_add(s as i128)?).ok()?;
        self.slots.get(field).filter(|slot| slot.is_field()).map(|_| field)
    }

    pub(super) fn name(&mut self) -> Option<String> {
        if self.version == 1 { self.word(1) } else { self.phrase(1) }
    }

    pub(super) fn new_named_field(&mut self) -> Option<usize> {
        let name = self.name().filter(|name| name.len() <= 64)?;
        self.create(1).inspect(|&field| self.slots[field].name = Some(name))
    }
}
