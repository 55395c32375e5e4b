//! A message's lanes, with the count of steps that says when the next surprise is due.

use super::{Lane, allowance};
use crate::bits::LaneReader;
use crate::described::coding::flag::{Flag, Uncertainty};
use crate::described::coding::size::Size;
use crate::described::version::{Layout, Version};
use crate::error::{Error, Result, error};
use crate::frame::Message;
use crate::limits::Limits;

pub struct WireReader<'de> {
    pub lanes: LaneReader<'de>,
    pub version: Version,
    /// Predictions used so far.
    steps: u64,
    /// The earlier of `next_surprise` and `max_steps`, so that one comparison watches for both.
    next_stop: u64,
    next_surprise: Option<u64>,
    max_steps: u64,
    repeats_left: u64,
    /// Its bit lane is at the next surprise. In version 1 its byte lane's cursor marks where they end.
    pub surprises: LaneReader<'de>,
    /// In version 2, the coder of the gaps between surprises.
    pub gaps: Size,
    pub limits: Limits,
}

impl<'de> WireReader<'de> {
    /// A wire for a message that has no surprises, at its first bit.
    #[inline(always)]
    pub fn new(message: Message<'de>, limits: Limits) -> Self {
        let (max_steps, repeats_left) = allowance(message.body().len(), limits);
        Self {
            lanes: LaneReader::new(message.bytes, message.header_len),
            version: Version::default(),
            steps: 0,
            next_stop: max_steps,
            next_surprise: None,
            max_steps,
            repeats_left,
            surprises: LaneReader::EMPTY,
            gaps: Size::default(),
            limits,
        }
    }

    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Takes a step that has been seen not to be due.
    #[inline(always)]
    pub fn step(&mut self) {
        self.steps += 1;
    }

    /// Takes `count` steps at once, unless one of them is due.
    #[inline]
    pub fn try_steps(&mut self, count: u64) -> bool {
        let clear = count <= self.next_stop.saturating_sub(self.steps);
        self.steps += if clear { count } else { 0 };
        clear
    }

    /// Refuses a sequence whose elements the message cannot pay for.
    #[inline(always)]
    pub fn check_affordable(&mut self, len: u64) -> Result<()> {
        if len > self.max_steps.saturating_sub(self.steps) {
            return Err(self.expands_too_far());
        } else if usize::try_from(len).is_err() {
            return Err(self.lanes.fail(Error::count_too_large(len)));
        }
        Ok(())
    }

    /// Whether this step is a surprise, or one too many.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.steps == self.next_stop
    }

    #[cold]
    #[inline(never)]
    pub fn malformed(&mut self, what: &str) -> Error {
        self.lanes.fail(error!(Malformed, "{what}"))
    }

    #[cold]
    #[inline(never)]
    pub fn expands_too_far(&mut self) -> Error {
        self.lanes.fail(error!(
            Expansion,
            "the message stands for more than its bytes pay for, plus the limit of {} elements \
             (Limits::with_max_expansion)",
            self.limits.max_expansion()
        ))
    }

    /// Counts bytes of a string that the message does not hold.
    #[inline(always)]
    pub fn repeat(&mut self, bytes: u64) -> Result<()> {
        self.repeats_left = self.repeats_left.checked_sub(bytes).ok_or_else(|| self.expands_too_far())?;
        Ok(())
    }

    /// Makes room for steps that the writer did not count.
    pub fn allow_more_steps(&mut self, steps: u64) {
        self.next_stop = self.next_stop.saturating_add(steps);
        self.max_steps = self.max_steps.saturating_add(steps);
        self.next_surprise = self.next_surprise.map(|step| step.saturating_add(steps));
    }

    /// Takes a step that is nothing but a chance for a surprise.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn take_rare(&mut self) -> Result<bool> {
        if self.is_due() {
            return self.take_due().map(|()| true);
        }
        self.steps += 1;
        Ok(false)
    }

    #[cold]
    #[inline(never)]
    fn take_due(&mut self) -> Result<()> {
        self.check_within_limit()?;
        self.await_surprise(self.steps + 1)?;
        self.steps += 1;
        Ok(())
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn take_flag(&mut self, flag: &mut Flag) -> Result<bool> {
        let answer = if !flag.is_sure() {
            self.lanes.take_bit()?
        } else if self.take_rare()? {
            !flag.usual()
        } else {
            return Ok(flag.usual());
        };
        flag.learn(answer);
        Ok(answer)
    }

    fn check_within_limit(&mut self) -> Result<()> {
        self.lanes.check()?;
        if self.steps >= self.max_steps { Err(self.expands_too_far()) } else { Ok(()) }
    }

    /// Whether the prediction of this step must be described or corrected: if so, in which lane, and its uncertainty after that.
    #[inline]
    pub fn judge(&mut self, uncertainty: Uncertainty) -> Result<Option<(Lane, Uncertainty)>> {
        self.check_within_limit()?;
        if !self.is_due() {
            return Ok(match uncertainty {
                Uncertainty::BLANK => Some((Lane::Bits, Uncertainty::NONE)),
                _ => (!self.lanes.take_bit()?).then_some((Lane::Bits, uncertainty.after_miss())),
            });
        } else if uncertainty != Uncertainty::NONE {
            return Err(self.malformed("a surprise is listed where nothing was predicted"));
        } else if let Layout::SurprisesApart = self.version.layout() {
            return Ok(Some((Lane::Surprises, Uncertainty::NONE)));
        }
        // The correction can take steps of its own, which count from here.
        self.await_surprise(self.steps + 1)?;
        Ok(Some((Lane::Bits, uncertainty.after_miss())))
    }

    pub fn end_correction(&mut self, lane: Lane, next_step: u64) -> Result<()> {
        if lane == Lane::Surprises { self.await_surprise(next_step) } else { Ok(()) }
    }

    pub fn take_from<T>(&mut self, lane: Lane, take: impl FnOnce(&mut LaneReader<'de>) -> Result<T>) -> Result<T> {
        if lane == Lane::Bits {
            return take(&mut self.lanes);
        }
        let value = take(&mut self.surprises).map_err(|error| self.lanes.fail(error))?;
        if self.surprises.bit_offset() < self.surprises.byte_offset() {
            return Err(self.malformed("a correction runs past the end of the lane of surprises"));
        }
        Ok(value)
    }

    /// Reads how many predictions hold from step `from` on.
    #[inline(never)]
    pub fn await_surprise(&mut self, from: u64) -> Result<()> {
        let held = match self.version.layout() {
            // The whole list has been read once already, so this cannot fail.
            Layout::SurprisesFirst if self.surprises.take_bit()? => Some(self.gaps.read(&mut self.surprises)?),
            Layout::SurprisesFirst => None,
            Layout::SurprisesApart => match self.take_from(Lane::Surprises, LaneReader::take_unsigned)? {
                0 if !is_padding(&self.surprises) => {
                    return Err(self.malformed("the padding of the lane of surprises is not zero"));
                }
                gap => gap.checked_sub(1),
            },
        };
        self.expect_surprise(held.map(|held| from.saturating_add(held)));
        Ok(())
    }

    #[inline]
    pub fn expect_surprise(&mut self, step: Option<u64>) {
        self.next_surprise = step;
        self.next_stop = step.map_or(self.max_steps, |step| step.min(self.max_steps));
    }

    /// Checks that the value was the whole message.
    #[inline]
    pub fn finish(&mut self) -> Result<()> {
        if self.next_surprise.is_some() && !self.lanes.failed() {
            return Err(self.malformed("a surprise is listed past the end of the value"));
        }
        // Zeros between the lanes pay for a message that stands for much.
        if self.lanes.bits_left() >= 8
            && matches!(self.version.layout(), Layout::SurprisesFirst)
            && is_padding(&self.lanes)
        {
            self.lanes.take_bytes(self.lanes.bits_left() / 8)?;
        }
        self.lanes.finish()
    }
}

/// In a block of a recording, a message's length is known only once it has been read.
#[cfg(feature = "std")]
impl<'de> WireReader<'de> {
    /// A wire for the first message in `rest`, which may stand for as much as the largest that fits there.
    #[inline(always)]
    pub fn in_block(rest: Message<'de>, limits: Limits) -> Self {
        let (max_steps, repeats_left) = allowance(rest.body().len().min(limits.max_message_size()), limits);
        Self { next_stop: max_steps, max_steps, repeats_left, ..Self::new(rest, limits) }
    }

    /// [`finish`](Self::finish) for a message that others follow, each with a bit at least.
    #[inline]
    pub fn finish_in_block(&mut self) -> Result<()> {
        self.lanes.check()?;
        if self.next_surprise.is_some() {
            return Err(self.malformed("a surprise is listed past the end of the value"));
        } else if self.lanes.bits_left() == 0 {
            return Err(self.malformed("the block ends before its last message"));
        }
        Ok(())
    }

    /// Holds the message to the limits by its own length, and not by `rest_len`, with which it was begun.
    #[inline]
    pub fn check_paid_by(&mut self, body_len: u64, rest_len: usize) -> Result<()> {
        let (steps, repeats) = allowance(self.limits.check_size(body_len)?, self.limits);
        let (lent_steps, lent_repeats) = allowance(rest_len.min(self.limits.max_message_size()), self.limits);
        let is_paid = self.steps.saturating_sub(self.max_steps - lent_steps) <= steps
            && lent_repeats - self.repeats_left <= repeats;
        if is_paid { Ok(()) } else { Err(self.expands_too_far()) }
    }
}

/// Whether the bits between the cursors of `rest` are all zeros.
fn is_padding(rest: &LaneReader<'_>) -> bool {
    let (bytes, partial) = (rest.bits_left() / 8, rest.bits_left() % 8);
    let (whole, last) = rest.message()[rest.byte_offset()..].split_at(bytes as usize);
    whole.iter().all(|&byte| byte == 0) && (partial == 0 || last[0] << (8 - partial) == 0)
}
