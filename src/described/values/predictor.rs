//! The ways in which a number can be guessed. A new one goes at the end, and `version.rs` says who has it.

use core::hint::select_unpredictable;

use super::context::Context;
use super::form::Number;
use super::number::NumberCoder;
use super::track::{Track, TrackId};
use crate::bits::{BitSink, BitSource, LaneWriter};
use crate::described::coding::cache::Cache;
use crate::described::coding::size::{unzigzag, zigzag};
use crate::described::version::Version;
use crate::described::wire::reader::WireReader;
use crate::error::Result;

/// What a number is expected to be. The writer says which, so the reader need not compare them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Predictor {
    #[default]
    Last,
    Zero,
    /// The last number plus the step that led to it.
    Trend,
    /// The latest number of this message, and the one before that.
    Sibling,
    ElderSibling,
    /// The coder's last number under the first key of this message, and under the latest.
    FirstKey,
    LatestKey,
    /// The last number plus the step that the latest number of this message has made.
    SiblingStep,
    /// The coder's last number, whichever thing had it.
    Neighbour,
    /// The last number plus the step that the coder's last thing has made.
    NeighbourStep,
    /// The trend, bent as that of the coder's last thing has been.
    NeighbourBend,
    /// For a short window that slides: the last number of the next coder, and what the latest number was before its step.
    Follower,
    FormerSibling,
}

/// All that a predictor can look at.
pub struct Evidence<'a> {
    pub coder: u16,
    /// The track from which the number is guessed, and the coder's own.
    pub track: &'a Track,
    pub own: &'a Track,
    /// The own track of the coder that was made next.
    pub follower: Option<&'a Track>,
    /// The tracks of all things, and the one that the coder used last.
    pub tracks: &'a [Track],
    pub neighbour: TrackId,
    pub context: &'a Context,
    pub cache: &'a Cache<Number>,
}

impl Predictor {
    pub const ALL: [Self; Version::LATEST.predictors()] = [
        Self::Last,
        Self::Zero,
        Self::Trend,
        Self::Sibling,
        Self::ElderSibling,
        Self::FirstKey,
        Self::LatestKey,
        Self::SiblingStep,
        Self::Neighbour,
        Self::NeighbourStep,
        Self::NeighbourBend,
        Self::Follower,
        Self::FormerSibling,
    ];

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn guess(self, evidence: &Evidence<'_>) -> Number {
        let &Evidence { coder, track, context, cache, .. } = evidence;
        let last = track.last();
        let moved = |step: i64| Number { digits: last.digits.wrapping_add(step), ..last };
        let sibling = |sibling: Number| if sibling.digits == 0 { last } else { sibling };
        let beside = || evidence.tracks.get(usize::from(evidence.neighbour)).map_or([0; 2], |track| track.steps);
        match self {
            Self::Last => last,
            Self::Zero => Number { digits: 0, ..last },
            Self::Trend => moved(track.steps[0]),
            Self::Sibling => sibling(context.siblings.latest),
            Self::ElderSibling => sibling(context.siblings.elder),
            Self::FirstKey => cache.get(coder, context.keys[0]).unwrap_or(last),
            Self::LatestKey => cache.get(coder, context.keys[1]).unwrap_or(last),
            Self::SiblingStep => moved(context.siblings.step),
            Self::Neighbour => evidence.own.last(),
            Self::NeighbourStep => moved(beside()[0]),
            Self::NeighbourBend => moved(track.steps[0].wrapping_add(beside()[0]).wrapping_sub(beside()[1])),
            Self::Follower => evidence.follower.map_or(last, Track::last),
            Self::FormerSibling => Number {
                digits: context.siblings.latest.digits.wrapping_sub(context.siblings.step),
                ..context.siblings.latest
            },
        }
    }

    /// For `gelasia inspect`.
    pub fn description(self) -> &'static str {
        match self {
            Self::Last => "last value",
            Self::Zero => "nothing",
            Self::Trend => "trend",
            Self::Sibling => "number before it",
            Self::ElderSibling => "second number before it",
            Self::FirstKey => "last value under the first string",
            Self::LatestKey => "last value under the latest string",
            Self::SiblingStep => "step of the number before it",
            Self::Neighbour => "neighbour",
            Self::NeighbourStep => "neighbour's step",
            Self::NeighbourBend => "trend and neighbour's turn",
            Self::Follower => "last value of the next number",
            Self::FormerSibling => "last value of the number before it",
        }
    }

    /// The key under which it looks in the cache, if it does.
    #[inline(always)]
    pub fn key(self, context: &Context) -> Option<u16> {
        match self {
            Self::FirstKey => Some(context.keys[0]),
            Self::LatestKey => Some(context.keys[1]),
            _ => None,
        }
    }
}

/// How a coder guesses. Version 2 has only the predictor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Setting {
    pub predictor: Predictor,
    /// So many eighths of the track's last two steps are added: (8, 0) is a line, and (16, -8) a parabola.
    pub weights: [i8; 2],
    /// Every regular number differs from its guess by a multiple of this, which is never 0.
    pub unit: i32,
    /// Whether that multiple is never negative, so that no sign is sent.
    pub is_one_sided: bool,
}

impl Default for Setting {
    fn default() -> Self {
        Self { predictor: Predictor::Last, weights: [0; 2], unit: 1, is_one_sided: false }
    }
}

impl Setting {
    const WEIGHT_BITS: u32 = 6;

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn guess(self, evidence: &Evidence<'_>) -> Number {
        let base =
            if self.predictor == Predictor::Last { evidence.track.last() } else { self.predictor.guess(evidence) };
        Number { digits: base.digits.wrapping_add(self.trend(evidence.track)), ..base }
    }

    /// What the weights add to the guess, in whole units.
    #[inline(always)]
    pub fn trend(&self, track: &Track) -> i64 {
        let trend = Self::weigh(self.weights, track.steps);
        if self.unit.unsigned_abs() > 1 && trend != 0 { trend - trend % i64::from(self.unit) } else { trend }
    }

    /// The difference from a guess as it is sent, if it is regular.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn fold(&self, difference: i64) -> Option<u64> {
        let units = match self.unit {
            1 => difference,
            -1 => difference.wrapping_neg(),
            unit => (difference.checked_rem(unit.into())? == 0).then(|| difference / i64::from(unit))?,
        };
        if self.is_one_sided { units.try_into().ok() } else { Some(zigzag(units as u64)) }
    }

    #[inline(always)]
    pub fn unfold(&self, folded: u64) -> i64 {
        (select_unpredictable(self.is_one_sided, folded, unzigzag(folded)) as i64).wrapping_mul(self.unit.into())
    }

    #[inline(always)]
    pub fn weigh(weights: [i8; 2], steps: [i64; 2]) -> i64 {
        let part = |index: usize| steps[index].wrapping_mul(weights[index].into());
        part(0).wrapping_add(part(1)).wrapping_add(4) >> 3
    }

    pub fn write(self, lanes: &mut LaneWriter<'_>) -> Result<()> {
        lanes.put_unsigned(self.predictor as u64)?;
        lanes.put_bit(self.weights != [0; 2])?;
        if self.weights != [0; 2] {
            self.weights.iter().try_for_each(|&weight| lanes.put((weight + 32) as u64, Self::WEIGHT_BITS))?;
        }
        lanes.put_bit(self.is_one_sided)?;
        lanes.put_signed(self.unit.into())
    }

    pub fn read(wire: &mut WireReader<'_>) -> Result<Self> {
        let number = usize::try_from(wire.lanes.take_unsigned()?).unwrap_or(usize::MAX);
        let predictor = Predictor::ALL[..wire.version.predictors()].get(number).copied();
        let predictor = predictor.ok_or_else(|| wire.malformed("a number has an unknown predictor"))?;
        let mut weights = [0; 2];
        if wire.lanes.take_bit()? {
            for weight in &mut weights {
                *weight = wire.lanes.take(Self::WEIGHT_BITS)? as i8 - 32;
            }
        }
        let (is_one_sided, unit) = (wire.lanes.take_bit()?, i32::try_from(wire.lanes.take_signed()?).unwrap_or(0));
        if unit == 0 {
            return Err(wire.malformed("a number's unit is 0, or too large"));
        }
        Ok(Self { predictor, weights, unit, is_one_sided })
    }
}

/// Version 2, which has no things.
impl Context {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn guess<Side>(
        &self,
        predictor: Predictor,
        id: u16,
        coder: &NumberCoder<Side>,
        cache: &Cache<Number>,
    ) -> Number {
        predictor.guess(&Evidence {
            coder: id,
            track: &coder.own,
            own: &coder.own,
            follower: None,
            tracks: &[],
            neighbour: 0,
            context: self,
            cache,
        })
    }

    /// Takes in the number that coder `id` has just had.
    #[inline(always)]
    pub fn learn<Side>(&mut self, id: u16, coder: &mut NumberCoder<Side>, cache: &mut Cache<Number>, number: Number) {
        let step = if number.form == coder.own.form { number.digits.wrapping_sub(coder.own.digits) } else { 0 };
        coder.own.steps[0] = step;
        coder.own.set_last(number);
        self.add_number((id, coder.predictor()), cache, number, step);
    }
}
