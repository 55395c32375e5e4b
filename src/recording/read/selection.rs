//! Which messages are wanted.

use alloc::{string::String, vec::Vec};
use core::ops::{Bound, Range, RangeBounds};

use crate::recording::format::summary::{Summary, Times};
use crate::recording::format::topic::Topics;

#[derive(Clone, Debug)]
pub struct Selection {
    /// Its start moves on as messages are delivered, passed over or reported lost.
    pub numbers: Range<u64>,
    /// Whether that start was asked for. If not, it is wherever the recording starts.
    pub has_start: bool,
    times: Option<Times>,
    /// With none, all are wanted.
    pub topics: Vec<String>,
    /// Whether a search must go down to single segments, even if it could read on.
    pub is_fine: bool,
}

impl Selection {
    pub fn of(numbers: impl RangeBounds<u64>) -> Self {
        let start = match numbers.start_bound() {
            Bound::Included(&start) => Some(start),
            Bound::Excluded(before) => Some(before.saturating_add(1)),
            Bound::Unbounded => None,
        };
        let end = match numbers.end_bound() {
            Bound::Included(last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => u64::MAX,
        };
        Self {
            numbers: start.unwrap_or(0)..end,
            has_start: start.is_some(),
            times: None,
            topics: Vec::new(),
            is_fine: false,
        }
    }

    pub fn segment_of(number: u64) -> Self {
        Self { is_fine: true, ..Self::of(number..=number) }
    }

    pub fn narrow_to(&mut self, nanos: impl RangeBounds<i64>) {
        let included = |bound: Bound<&i64>, step: i64, otherwise: i64| match bound {
            Bound::Included(&time) => Some(time),
            Bound::Excluded(time) => time.checked_add(step),
            Bound::Unbounded => Some(otherwise),
        };
        let ends = included(nanos.start_bound(), 1, i64::MIN).zip(included(nanos.end_bound(), -1, i64::MAX));
        let times = ends.map_or(Times::NONE, |(earliest, latest)| Times(earliest, latest));
        self.times = Some(times.shared_with(self.times.unwrap_or(Times::ALL)));
    }

    /// Says that no message before `number` is wanted any more.
    #[inline]
    pub fn pass(&mut self, number: u64) {
        self.numbers.start = self.numbers.start.max(number);
    }

    /// Says that the recording starts at `first`.
    pub fn start_at(&mut self, first: u64) {
        if !core::mem::replace(&mut self.has_start, true) {
            self.pass(first);
        }
    }

    /// Whether more than its number decides if a message is wanted.
    pub fn has_filter(&self) -> bool {
        self.is_fine || self.times.is_some() || !self.topics.is_empty()
    }

    #[inline]
    pub fn wants_times(&self, times: Times) -> bool {
        self.times.is_none_or(|wanted| !wanted.shared_with(times).is_empty())
    }

    pub fn may_want(&self, summary: &Summary) -> bool {
        let has_topic = |name: &String| Topics::of(name).meets(summary.topics);
        self.wants_times(summary.times) && (self.topics.is_empty() || self.topics.iter().any(has_topic))
    }
}
