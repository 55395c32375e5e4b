//! What a run of segments holds, so that a search can pass over it unread.

use alloc::vec::Vec;

use super::topic::Topics;
use super::varint::{self, Flaw};

/// The earliest and the latest of some times, both included. With no times, the first is the greater.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Times(pub i64, pub i64);

impl Times {
    pub const NONE: Self = Self(i64::MAX, i64::MIN);
    pub const ALL: Self = Self(i64::MIN, i64::MAX);

    pub fn of(time: Option<i64>) -> Self {
        time.map_or(Self::NONE, |nanos| Self(nanos, nanos))
    }

    pub fn is_empty(self) -> bool {
        self.0 > self.1
    }

    pub fn joined(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0.max(other.0), self.1.min(other.1))
    }
}

/// The run ends at the head that holds its summary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    /// The offset of its first head.
    pub start: u64,
    /// The number of its first message.
    pub first: u64,
    pub times: Times,
    pub topics: Topics,
}

impl Summary {
    pub fn empty(start: u64, first: u64) -> Self {
        Self { start, first, times: Times::NONE, topics: Topics::NONE }
    }

    #[inline]
    pub fn add(&mut self, times: Times, topics: Topics) {
        (self.times, self.topics) = (self.times.joined(times), self.topics.joined(topics));
    }

    /// For a head at `offset` whose first message is `number`.
    pub(super) fn put(&self, output: &mut Vec<u8>, offset: u64, number: u64) {
        varint::put(output, offset - self.start);
        varint::put(output, (number - self.first) << 1 | u64::from(!self.times.is_empty()));
        varint::put(output, self.topics.0.wrapping_add(1));
        if !self.times.is_empty() {
            output.extend(self.times.0.to_le_bytes());
            varint::put(output, self.times.1.abs_diff(self.times.0));
        }
    }

    /// For a head that was found at `offset`, which is not where it was written if bytes before it are missing.
    pub(super) fn take(bytes: &mut &[u8], offset: u64, number: u64) -> Result<Self, Flaw> {
        let (distance, count) = (varint::take(bytes)?, varint::take(bytes)?);
        let first = number.checked_sub(count >> 1).filter(|_| distance > 0).ok_or(Flaw::Unsound)?;
        let topics = Topics(varint::take(bytes)?.wrapping_sub(1));
        let mut times = Times::NONE;
        if count & 1 == 1 {
            let earliest = i64::from_le_bytes(varint::take_array(bytes)?);
            times = Times(earliest, earliest.checked_add_unsigned(varint::take(bytes)?).ok_or(Flaw::Unsound)?);
        }
        Ok(Self { start: offset.saturating_sub(distance), first, times, topics })
    }
}
