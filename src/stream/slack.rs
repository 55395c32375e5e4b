//! Decides when a buffer that grew for a large message should be given back.

/// A buffer up to this size is always kept.
const LARGE: usize = 64 << 10;
/// One above this size is not kept in the hope of another such message.
const HUGE: usize = 8 << 20;

#[derive(Clone, Copy, Default)]
pub(crate) struct Slack {
    /// The most that the buffer has had to hold since it was last replaced.
    peak: usize,
}

impl Slack {
    /// Records that the buffer holds `held` bytes of a message whose size is not settled yet.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn waiting(&mut self, held: usize) {
        self.peak = self.peak.max(held);
    }

    /// Whether the buffer has never had to hold enough to be worth replacing, with `needed` bytes now.
    #[inline]
    pub(crate) fn is_small(&self, needed: usize) -> bool {
        self.peak.max(needed) <= LARGE
    }

    /// Whether to replace the buffer, which has just served for `needed` bytes and still holds `held`.
    #[inline]
    pub(crate) fn should_shrink(&mut self, needed: usize, held: usize) -> bool {
        if self.is_small(needed) {
            return false;
        }
        self.peak = self.peak.max(needed);
        let shrink = held < self.peak / 8 && (needed < self.peak / 8 || self.peak > HUGE);
        if shrink {
            self.peak = held;
        }
        shrink
    }
}
