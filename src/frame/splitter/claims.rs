//! Messages that a search passes and cannot judge: those over the limit, and sequels of a lost message.
//!
//! Each has a sound head, and counts as whole once all the bytes that it claims have come. So a cut at the end of the
//! last whole message never removes one.

/// Where such messages end, or 0. Either of the first and the latest may be a false start, so both are kept.
#[derive(Clone, Copy)]
pub(super) struct Claims([u64; 2]);

impl Claims {
    pub(super) const NONE: Self = Self([0; 2]);

    pub(super) fn add(&mut self, end: u64) {
        self.0[usize::from(self.0[0] != 0)] = end;
    }

    /// Moves `intact_until` past those that end at or before `reached`.
    pub(super) fn settle(&mut self, reached: u64, intact_until: &mut u64) {
        for end in self.0.iter_mut().filter(|end| **end <= reached) {
            *intact_until = core::mem::take(end).max(*intact_until);
        }
    }
}
