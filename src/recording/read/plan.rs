//! Follows the summaries back from the end of a file, to the stretches that may hold wanted messages.
//!
//! Numbers decide what is passed over. Offsets only say where to look, so a wrong one costs time and no message.

use alloc::vec::Vec;
use core::ops::Range;
use std::io;

use super::selection::Selection;
use super::volume::{Source, Volume, head_at, head_before};
use crate::recording::format::head::{Head, Mark};

/// A sound file needs two for each doubling of its size. Past this, stretches are read and not searched.
const MOST_SPANS: usize = 256;

/// Whole segments, and their messages.
#[derive(Clone, Debug)]
pub struct Span {
    pub bytes: Range<u64>,
    pub numbers: Range<u64>,
    /// Whether a head with their summaries should stand at their end.
    has_summary: bool,
}

impl Span {
    /// All from the head at `offset` on, whose first message is `number`.
    pub fn open(offset: u64, number: u64) -> Self {
        Self { bytes: offset..u64::MAX, numbers: number..u64::MAX, has_summary: false }
    }

    /// The parts before and from the head at `offset`, whose first message is `number`.
    fn split(&self, offset: u64, number: u64) -> (Self, Self) {
        let before = Self { bytes: self.bytes.start..offset, numbers: self.numbers.start..number, has_summary: true };
        (before, Self { bytes: offset..self.bytes.end, numbers: number..self.numbers.end, ..*self })
    }
}

#[derive(Default)]
pub struct Plan {
    mark: Mark,
    /// The last comes first.
    spans: Vec<Span>,
}

impl Plan {
    /// The last span, which is always given, has no end.
    pub fn of(volume: &Volume) -> Self {
        let whole = Span::open(0, volume.first);
        let Some(last) = &volume.last else { return Self { spans: [whole].into(), ..Self::default() } };
        let (summarized, open) = whole.split(last.position, last.head.first);
        Self { mark: last.head.mark, spans: [open, summarized].into() }
    }

    /// The next stretch to read. No message between the last one and this is wanted.
    pub fn next(&mut self, source: &mut dyn Source, selection: &Selection) -> io::Result<Option<Span>> {
        while let Some(span) = self.spans.pop() {
            let wanted = &selection.numbers;
            if span.numbers.is_empty() || span.numbers.end <= wanted.start {
                continue;
            }
            let is_settled =
                wanted.end <= span.numbers.start || wanted.start <= span.numbers.start && !selection.has_filter();
            if is_settled || !span.has_summary || self.spans.len() > MOST_SPANS {
                return Ok(Some(span));
            }
            match head_at(source, span.bytes.end, self.mark)?.filter(|found| found.head.first == span.numbers.end) {
                Some(found) => self.divide(span, &found.head, selection),
                None => self.divide_damaged(source, span)?,
            }
        }
        Ok(None)
    }

    fn divide(&mut self, span: Span, head: &Head, selection: &Selection) {
        let covering = head.summaries.iter().find(|summary| summary.first <= span.numbers.start);
        if covering.is_some_and(|summary| !selection.may_want(summary)) {
            return;
        }
        let mut within = head.summaries.iter().filter(|summary| summary.first > span.numbers.start);
        match within.rfind(|summary| (span.bytes.start + 1..span.bytes.end).contains(&summary.start)) {
            Some(widest) => {
                let (before, after) = span.split(widest.start, widest.first);
                self.spans.extend([after, before]);
            }
            None => self.spans.push(Span { has_summary: false, ..span }),
        }
    }

    /// The head at its end is lost, so the segment before that must be read. The head of that one leads on.
    fn divide_damaged(&mut self, source: &mut dyn Source, span: Span) -> io::Result<()> {
        let span = Span { has_summary: false, ..span };
        match head_before(source, span.bytes.clone(), self.mark)? {
            Some(found) if (span.numbers.start..=span.numbers.end).contains(&found.head.first) => {
                let (before, after) = span.split(found.position, found.head.first);
                self.spans.extend([after, before]);
            }
            _ => self.spans.push(span),
        }
        Ok(())
    }
}
