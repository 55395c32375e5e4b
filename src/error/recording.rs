//! What an error says of its place in a recording.

use core::fmt;
use core::ops::Range;

use super::{Error, Figure};

impl Error {
    /// The numbers of the messages of a [recording](crate::recording) that cannot be read. If the damage is at its end
    /// and hides how many they are, the range ends at `u64::MAX`.
    pub fn lost_messages(&self) -> Option<Range<u64>> {
        self.0.lost.clone()
    }

    #[cold]
    pub(crate) fn losing(mut self, numbers: Range<u64>) -> Self {
        self.0.lost = Some(numbers);
        self
    }

    /// Places it in the block at `offset`.
    #[cold]
    pub(crate) fn in_recording(mut self, number: Option<u64>, offset: u64) -> Self {
        (self.0.message_number, self.0.offset) = (number.map_or(Figure::NONE, Figure::of), Figure::of(offset));
        self
    }

    pub(super) fn write_lost(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.lost {
            None => Ok(()),
            Some(Range { start, end: u64::MAX }) => write!(f, "any messages from {start} on cannot be read: "),
            Some(Range { start, end }) if end - start == 1 => write!(f, "message {start} cannot be read: "),
            Some(Range { start, end }) => write!(f, "messages {start} to {} cannot be read: ", end - 1),
        }
    }
}
