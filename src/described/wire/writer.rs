//! A message's lanes and its surprises, with the count of steps that places those.

use core::mem;

use super::surprises::Surprises;
use super::{DictionaryId, Lane, least_body_len};
use crate::bits::{BitSink, LaneWriter, MAX_RUN, Store};
use crate::described::coding::flag::{Flag, Uncertainty};
use crate::described::version::{Layout, Version};
use crate::error::Result;
use crate::frame::{self, DESCRIBED_MAGIC};
use crate::limits::{Limits, too_large};

pub struct WireWriter<'a> {
    pub lanes: LaneWriter<'a>,
    pub version: Version,
    /// Predictions made so far, and how many had been made after the last surprise.
    steps: u64,
    steps_at_surprise: u64,
    repeated_bytes: u64,
    pub surprises: Surprises,
    pub limits: Limits,
}

impl<'a> WireWriter<'a> {
    #[inline(always)]
    pub fn new(store: Store<'a>, envelope: usize, limits: Limits, version: Version, surprises: Surprises) -> Self {
        let lanes = frame::begin(store, envelope, limits);
        Self { lanes, version, steps: 0, steps_at_surprise: 0, repeated_bytes: 0, surprises, limits }
    }

    /// Writes what comes before the value.
    #[inline(always)]
    pub fn open(&mut self, fresh: bool, dictionary: Option<DictionaryId>) -> Result<()> {
        if fresh {
            self.open_fresh(dictionary)?;
        }
        // As the body's first bit it says that there are no surprises. Behind those of version 2, it ends them.
        self.lanes.put_bit(false)
    }

    #[inline(never)]
    fn open_fresh(&mut self, dictionary: Option<DictionaryId>) -> Result<()> {
        self.lanes.put_array(DESCRIBED_MAGIC);
        self.lanes.put_array([self.version as u8]);
        if let Some(id) = dictionary {
            self.lanes.put_array(id.to_le_bytes());
        }
        match self.version.layout() {
            Layout::SurprisesApart => Ok(()),
            Layout::SurprisesFirst => self.surprises.put(0b110 | u64::from(dictionary.is_some()), 3),
        }
    }

    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The bits so far, with those of the surprises.
    pub fn bits(&self) -> u64 {
        self.lanes.bit_len() + 8 * (self.lanes.byte_lane_len() + self.surprises.byte_len()) as u64
    }

    /// Takes the step of a prediction that is sure and holds.
    #[inline(always)]
    pub fn step(&mut self) {
        self.steps += 1;
    }

    /// Takes `count` such steps.
    #[inline(always)]
    pub fn hold(&mut self, count: u64) {
        self.steps += count;
    }

    /// Counts bytes of a string that the message does not hold.
    #[inline(always)]
    pub fn repeat(&mut self, bytes: u64) {
        self.repeated_bytes += bytes;
    }

    /// Writes up to `count` raw bytes, each a step that holds. Says how many there were.
    #[inline(always)]
    pub fn put_run(&mut self, count: usize, bytes: impl Iterator<Item = u8>) -> Result<usize> {
        self.lanes.put_run(count, bytes).inspect(|&written| self.steps += written as u64)
    }

    /// Takes a step that goes against its prediction.
    #[inline(never)]
    fn surprise(&mut self) -> Result<()> {
        let size = self.surprises.byte_len() + self.lanes.body_len();
        self.check_least_len(size as u64)?;
        self.steps += 1;
        let held_plus_one = self.steps - mem::replace(&mut self.steps_at_surprise, self.steps);
        if let Layout::SurprisesApart = self.version.layout() {
            return self.surprises.put_unsigned(held_plus_one);
        }
        if self.surprises.is_empty() { self.surprises.put(0b10, 2) } else { self.surprises.put(1, 1) }?;
        let mut gaps = self.surprises.gaps;
        gaps.write(&mut self.surprises, held_plus_one - 1).map(|()| self.surprises.gaps = gaps)
    }

    /// Takes a step that is nothing but a chance for a surprise.
    #[inline(always)]
    pub fn put_rare(&mut self, happens: bool) -> Result<()> {
        if happens {
            return self.surprise();
        }
        self.steps += 1;
        Ok(())
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn put_flag(&mut self, flag: &mut Flag, answer: bool) -> Result<bool> {
        if flag.is_surely(answer) {
            self.steps += 1;
            return Ok(answer);
        }
        if flag.is_sure() { self.surprise() } else { self.lanes.put_bit(answer) }?;
        flag.learn(answer);
        Ok(answer)
    }

    /// Takes the step of a shape or a key that is as predicted.
    #[inline]
    pub fn put_hit(&mut self, uncertainty: Uncertainty) -> Result<()> {
        self.steps += 1;
        if uncertainty == Uncertainty::NONE { Ok(()) } else { self.lanes.put_bit(true) }
    }

    /// Takes the step of one that is not. Returns where to describe it, and the prediction's uncertainty after that.
    pub fn put_miss(&mut self, uncertainty: Uncertainty) -> Result<(Lane, Uncertainty)> {
        self.put_rare(uncertainty == Uncertainty::NONE)?;
        Ok(match (uncertainty, self.version.layout()) {
            (Uncertainty::BLANK, _) => (Lane::Bits, Uncertainty::NONE),
            (_, Layout::SurprisesApart) => (Lane::Surprises, Uncertainty::NONE),
            (Uncertainty::NONE, Layout::SurprisesFirst) => (Lane::Bits, uncertainty.after_miss()),
            (_, Layout::SurprisesFirst) => {
                self.lanes.put_bit(false).map(|()| (Lane::Bits, uncertainty.after_miss()))?
            }
        })
    }

    pub fn put_unsigned(&mut self, lane: Lane, number: u64) -> Result<()> {
        if lane == Lane::Bits { self.lanes.put_unsigned(number) } else { self.surprises.put_unsigned(number) }
    }

    pub fn put_signed(&mut self, lane: Lane, number: i32) -> Result<()> {
        if lane == Lane::Bits { self.lanes.put_signed(number.into()) } else { self.surprises.put_signed(number) }
    }

    /// Refuses a sequence that no message within the limits could pay for, before time goes into its elements.
    #[cold]
    pub fn check_affordable(&self, len: usize) -> Result<()> {
        self.check_least_len(least_body_len(self.steps.saturating_add(len as u64), 0, self.limits))
    }

    fn check_least_len(&self, least: u64) -> Result<()> {
        let limit = self.limits.max_message_size().min(isize::MAX as usize / 2);
        if least > limit as u64 { Err(too_large("at least ", least, limit)) } else { Ok(()) }
    }

    /// The zeros that the message needs, to pay for what it stands for.
    #[inline(always)]
    pub fn padding_len(&self) -> u64 {
        least_body_len(self.steps, self.repeated_bytes, self.limits).saturating_sub(self.lanes.body_len() as u64)
    }

    /// Completes the message. One that stands for too much is padded until a reader with the same limits takes it.
    #[inline(always)]
    pub fn close(&mut self, fresh: bool) -> Result<&'a mut [u8]> {
        let is_modest = self.steps | self.repeated_bytes <= self.limits.max_expansion() as u64;
        if !fresh && is_modest && self.surprises.is_empty() {
            return frame::end(&mut self.lanes);
        }
        self.close_slowly(fresh)
    }

    #[inline(never)]
    fn close_slowly(&mut self, fresh: bool) -> Result<&'a mut [u8]> {
        let padding = self.padding_len();
        if !fresh && padding == 0 && self.surprises.is_empty() {
            return frame::end(&mut self.lanes);
        } else if padding > 0 {
            self.check_least_len(padding + self.lanes.body_len() as u64)?;
        }
        let message = match self.version.layout() {
            Layout::SurprisesApart => self.close_apart(fresh, padding as usize),
            Layout::SurprisesFirst => self.close_first(padding as usize),
        };
        self.surprises.clear();
        message
    }

    fn close_apart(&mut self, fresh: bool, padding: usize) -> Result<&'a mut [u8]> {
        let surprises = self.surprises.seal(fresh, padding)?;
        let bit_lane_len = self.lanes.bit_len().div_ceil(8) as usize;
        self.lanes.put_bytes(surprises)?;
        let message = frame::end(&mut self.lanes)?;
        let start = message.len() - bit_lane_len - surprises.len();
        message[start..].rotate_left(surprises.len());
        Ok(message)
    }

    /// The surprises go in front of the bit lane: it is made longer by as much, and then shifted.
    fn close_first(&mut self, padding: usize) -> Result<&'a mut [u8]> {
        const ZEROS: [u8; 256] = [0; 256];
        (0..padding)
            .step_by(ZEROS.len())
            .try_for_each(|done| self.lanes.put_bytes(&ZEROS[..ZEROS.len().min(padding - done)]))?;
        let (head, head_len) = self.surprises.bits()?;
        let run = MAX_RUN as usize;
        (0..head_len).step_by(run).try_for_each(|done| self.lanes.put(0, run.min(head_len - done) as u32))?;
        let lane_len = self.lanes.bit_len().div_ceil(8) as usize;
        let message = frame::end(&mut self.lanes)?;
        let start = message.len() - lane_len;
        let lane = &mut message[start..];
        shift_down(lane, head_len);
        lane.iter_mut().rev().zip(head).for_each(|(byte, head)| *byte |= head);
        Ok(message)
    }
}

/// Shifts a little-endian number to the right.
fn shift_down(number: &mut [u8], by: usize) {
    let (bytes, bits) = (by / 8, by % 8);
    let mut done = 0;
    while let Some(block) = number[done + bytes..].first_chunk() {
        let shifted = u64::from_le_bytes(*block) >> bits;
        number[done..done + 7].copy_from_slice(&shifted.to_le_bytes()[..7]);
        done += 7;
    }
    let mut rest = number[done + bytes..].iter().rev().fold(0, |rest, &byte| rest << 8 | u64::from(byte)) >> bits;
    for byte in &mut number[done..] {
        (*byte, rest) = (rest as u8, rest >> 8);
    }
}
