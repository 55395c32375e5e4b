//! What the digits of an array stand for, and how each is guessed.

use alloc::vec::Vec;

use crate::bits::{BitSink, BitSource};
use crate::described::values::form;
use crate::described::values::form::{Form, Number, Value, style};
use crate::described::values::history::pool::Sample;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

pub const MOST_OUTLIERS: usize = 4;

/// All elements are their digits times `unit`, in `form`, but for a few digits that stand for other numbers.
#[derive(Clone, Copy, PartialEq)]
pub struct Scale {
    pub form: Form,
    pub grid: f64,
    pub unit: i64,
    /// The digits from this one downwards stand for the outliers, such as NaN among decimals.
    pub first_outlier: i64,
    pub outliers: [Number; MOST_OUTLIERS],
    pub outlier_count: usize,
}

impl Default for Scale {
    fn default() -> Self {
        Self {
            form: Form::INTEGER,
            grid: 0.0,
            unit: 1,
            first_outlier: 0,
            outliers: Default::default(),
            outlier_count: 0,
        }
    }
}

impl Scale {
    /// Fills `values` with what `samples` stand for, if they all stand for something.
    pub fn values(&self, samples: &[Sample], values: &mut Vec<Value>) -> Option<()> {
        // Each usual form gets a loop of its own, with no choice inside it.
        match self.form.style() {
            _ if self.form == Form::INTEGER => self.convert(Form::INTEGER, samples, values),
            style::F64 => self.convert(self.form.with_style(style::F64), samples, values),
            style::F32 => self.convert(self.form.with_style(style::F32), samples, values),
            style::SINGLE => self.convert(self.form.with_style(style::SINGLE), samples, values),
            style::SINGLE_GRID => self.convert(self.form.with_style(style::SINGLE_GRID), samples, values),
            _ => self.convert(self.form, samples, values),
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn convert(&self, form: Form, samples: &[Sample], values: &mut Vec<Value>) -> Option<()> {
        values.resize(samples.len(), Value::Signed(0));
        for (value, &Sample { digits, .. }) in values.iter_mut().zip(samples) {
            let outlier = self.first_outlier.wrapping_sub(digits) as u64;
            // Each arm stores its own value. A shared store would copy it from the stack, and stall.
            match outlier < self.outlier_count as u64 {
                true => self.put_outlier(outlier as usize, value)?,
                false => *value = Number { digits: digits.wrapping_mul(self.unit), form }.value(self.grid)?,
            }
        }
        Some(())
    }

    #[inline(never)]
    fn put_outlier(&self, index: usize, value: &mut Value) -> Option<()> {
        self.outliers.get(index)?.value(self.grid).map(|outlier| *value = outlier)
    }

    pub fn write(&self, wire: &mut WireWriter<'_>) -> Result<()> {
        let lanes = &mut wire.lanes;
        lanes.put(self.form.to_bits(), Form::BITS)?;
        if self.form.has_grid() {
            form::write_grid(lanes, self.grid)?;
        }
        lanes.put_signed(self.unit)?;
        lanes.put_unsigned(self.outlier_count as u64)?;
        if self.outlier_count > 0 {
            lanes.put_signed(self.first_outlier)?;
        }
        self.outliers[..self.outlier_count].iter().try_for_each(|outlier| {
            lanes.put(outlier.form.to_bits(), Form::BITS).and_then(|()| lanes.put_signed(outlier.digits))
        })
    }

    pub fn read(wire: &mut WireReader<'_>) -> Result<Self> {
        let read_form = |wire: &mut WireReader<'_>| {
            Form::from_bits(wire.lanes.take(Form::BITS)?, wire.version)
                .ok_or_else(|| wire.malformed("a number is in an unknown form"))
        };
        let mut scale = Self { form: read_form(wire)?, ..Self::default() };
        if scale.form.has_grid() {
            scale.grid = form::read_grid(wire)?;
        }
        scale.unit = wire.lanes.take_signed()?;
        scale.outlier_count = match wire.lanes.take_unsigned()? {
            count if count > MOST_OUTLIERS as u64 => return Err(wire.malformed("an array has too many outliers")),
            count => count as usize,
        };
        if scale.outlier_count > 0 {
            scale.first_outlier = wire.lanes.take_signed()?;
        }
        for outlier in &mut scale.outliers[..scale.outlier_count] {
            let form = read_form(wire)?;
            *outlier = Number { digits: wire.lanes.take_signed()?, form };
        }
        Ok(scale)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ArrayPredictor {
    /// The element `stride` places before.
    #[default]
    Neighbour,
    Zero,
    /// A line through that one and the one as far before it, and the mean of the two.
    Line,
    Mean,
    /// The element at the same position in the last list.
    Last,
    /// That one, plus the step that led to it, the step that the neighbour has made, or half of that.
    Trend,
    NeighbourStep,
    HalfNeighbourStep,
}

impl ArrayPredictor {
    pub const ALL: [Self; 8] = [
        Self::Neighbour,
        Self::Zero,
        Self::Line,
        Self::Mean,
        Self::Last,
        Self::Trend,
        Self::NeighbourStep,
        Self::HalfNeighbourStep,
    ];

    /// For `gelasia inspect`.
    pub fn description(self) -> &'static str {
        match self {
            Self::Zero => "nothing",
            Self::Neighbour | Self::Line | Self::Mean => "elements before",
            Self::Last | Self::Trend => "last list",
            Self::NeighbourStep | Self::HalfNeighbourStep => "last list and elements before",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Method {
    pub predictor: ArrayPredictor,
    /// From 1 to 8: the length of a group, in a list that interleaves channels or coordinates.
    pub stride: u8,
    /// Whether a difference has the size that its position had, and not that of those before it.
    pub sizes_by_position: bool,
}

impl Default for Method {
    fn default() -> Self {
        Self { predictor: ArrayPredictor::default(), stride: 1, sizes_by_position: false }
    }
}

impl Method {
    /// The guess at the element after `before`, which stands at `place` in the `past` list if that has such a place.
    /// What lacks the elements that it looks at falls back on the neighbour, and that on the element just before or 0.
    #[inline(always)]
    pub fn guess(self, before: &[Sample], past: &[Sample], place: usize) -> i64 {
        let stride = usize::from(self.stride);
        let back = |count: usize| before.get(before.len().wrapping_sub(count)).map(|sample| sample.digits);
        let neighbour = || back(stride).or_else(|| back(1)).unwrap_or(0);
        let slope = || back(2 * stride).map_or(0, |further| neighbour().wrapping_sub(further));
        let moved = || {
            back(stride)
                .zip(past.get(place.wrapping_sub(stride)))
                .map_or(0, |(now, then)| now.wrapping_sub(then.digits))
        };
        match (self.predictor, past.get(place)) {
            (ArrayPredictor::Zero, _) => 0,
            (ArrayPredictor::Line, _) => neighbour().wrapping_add(slope()),
            (ArrayPredictor::Mean, _) => neighbour().wrapping_sub(slope() >> 1),
            (ArrayPredictor::Neighbour, _) | (_, None) => neighbour(),
            (ArrayPredictor::Last, Some(last)) => last.digits,
            (ArrayPredictor::Trend, Some(last)) => last.digits.wrapping_add(last.step.into()),
            (ArrayPredictor::NeighbourStep, Some(last)) => last.digits.wrapping_add(moved()),
            (ArrayPredictor::HalfNeighbourStep, Some(last)) => last.digits.wrapping_add(moved() >> 1),
        }
    }

    pub fn write(self, wire: &mut WireWriter<'_>) -> Result<()> {
        wire.lanes
            .put((self.predictor as u64) << 4 | u64::from(self.stride - 1) << 1 | u64::from(self.sizes_by_position), 7)
    }

    pub fn read(wire: &mut WireReader<'_>) -> Result<Self> {
        let bits = wire.lanes.take(7)? as u8;
        Ok(Self {
            predictor: ArrayPredictor::ALL[usize::from(bits >> 4)],
            stride: (bits >> 1 & 7) + 1,
            sizes_by_position: bits & 1 == 1,
        })
    }
}
