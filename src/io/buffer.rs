//! The reader's buffer. It grows with the bytes that arrive, never with what a header claims.

use alloc::vec::Vec;
use std::io::{self, Read};

use crate::stream::Slack;

const USUAL_CAPACITY: usize = 16 << 10;

/// `bytes[last_used..start]` may still be borrowed by a value, and `bytes[start..end]` has not been used.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    last_used: usize,
    start: usize,
    end: usize,
    was_filled: bool,
    slack: Slack,
}

impl Buffer {
    #[inline]
    pub(super) fn unused(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    #[inline]
    pub(super) fn unused_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..self.end]
    }

    #[inline]
    pub(super) fn last_used(&self) -> &[u8] {
        &self.bytes[self.last_used..self.start]
    }

    /// Whether the last read took all the room it was given. A file gives less only at its end.
    pub(super) fn was_filled(&self) -> bool {
        self.was_filled
    }

    #[inline]
    pub(super) fn consume(&mut self, count: usize) {
        (self.last_used, self.start) = (self.start, self.start + count);
    }

    pub(super) fn drop_unused(&mut self) {
        self.end = self.start;
    }

    /// Lets go of the bytes last used, and of the memory that a large message took.
    #[inline]
    pub(super) fn release(&mut self) {
        let needed = self.start - self.last_used;
        if needed > 0 && self.slack.should_shrink(needed, self.end - self.start) {
            self.shrink();
        }
        self.last_used = self.start;
    }

    #[cold]
    fn shrink(&mut self) {
        self.bytes = self.unused().to_vec();
        (self.start, self.end) = (0, self.bytes.len());
    }

    /// Reads once, and gives the number of new bytes.
    pub(super) fn fill(&mut self, source: &mut dyn Read) -> io::Result<usize> {
        let held = self.end - self.start;
        if self.start >= held.max(1) {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, held);
        }
        self.last_used = self.start;
        if self.end == self.bytes.len() {
            // These bytes count even if no message comes of them.
            self.slack.waiting(held);
            // Only what is about to be filled is zeroed, so that untouched capacity takes no memory.
            self.bytes.resize(self.end + self.end.clamp(USUAL_CAPACITY, 1 << 20), 0);
        }
        loop {
            match source.read(&mut self.bytes[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    self.was_filled = self.end == self.bytes.len();
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}
