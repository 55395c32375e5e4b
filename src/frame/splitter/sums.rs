//! Checksums of overlapping stretches of a stream, in constant time each.
//!
//! A search meets false starts, each of which may claim a long body. Summing each afresh would take quadratic time.
//! CRCs are linear, so the sum of a stretch follows from running sums at its two ends. Without an allocator there is
//! nowhere to keep those, and the caller's fixed buffer bounds the cost of a false start instead.

use crate::frame::crc::extend_sum;

#[derive(Clone)]
pub(super) struct Sums {
    #[cfg(feature = "alloc")]
    running: Running,
}

impl Sums {
    pub(super) const fn new() -> Self {
        Self {
            #[cfg(feature = "alloc")]
            running: Running { summed_until: 0, marks: alloc::collections::VecDeque::new(), first: 0 },
        }
    }

    /// Extends `sum` over `bytes`, which lie at `position` in the stream. Positions never decrease.
    #[cfg_attr(not(feature = "alloc"), expect(unused_variables))]
    #[inline]
    pub(super) fn extend(&mut self, sum: u32, bytes: &[u8], position: u64) -> u32 {
        #[cfg(feature = "alloc")]
        if let Some(sum) = self.running.extend(sum, bytes, position) {
            return sum;
        }
        extend_sum(sum, bytes)
    }
}

#[cfg(feature = "alloc")]
#[derive(Clone)]
struct Running {
    /// The end of the furthest stretch summed so far.
    summed_until: u64,
    /// Running sums, from an arbitrary origin, at `first` and every `STRIDE` bytes after it.
    marks: alloc::collections::VecDeque<u32>,
    first: u64,
}

#[cfg(feature = "alloc")]
impl Running {
    const STRIDE: usize = 256;

    /// Gives `None` where summing directly is no waste: for a short stretch, or one that overlaps none before it.
    fn extend(&mut self, sum: u32, bytes: &[u8], position: u64) -> Option<u32> {
        let overlaps = position < self.summed_until;
        self.summed_until = self.summed_until.max(position + bytes.len() as u64);
        if !overlaps {
            self.marks = Default::default();
        }
        if !overlaps || bytes.len() < 4 * Self::STRIDE {
            return None;
        }

        while self.first < position && self.marks.pop_front().is_some() {
            self.first += Self::STRIDE as u64;
        }
        if self.marks.is_empty() {
            self.first = position;
            self.marks.push_back(0);
        }
        let (before, rest) = bytes.split_at((self.first - position) as usize);
        let (strides, after) = rest.as_chunks::<{ Self::STRIDE }>();
        for stride in strides.iter().skip(self.marks.len() - 1) {
            self.marks.push_back(extend_sum(self.marks[self.marks.len() - 1], stride));
        }

        let mut hasher = crc32fast::Hasher::new_with_initial(extend_sum(sum, before) ^ self.marks[0]);
        let len = (strides.len() * Self::STRIDE) as u64;
        hasher.combine(&crc32fast::Hasher::new_with_initial_len(self.marks[strides.len()], len));
        Some(extend_sum(hasher.finalize(), after))
    }
}

#[cfg(all(test, feature = "alloc"))]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn overlapping_stretches_sum_as_they_would_directly() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let stream: alloc::vec::Vec<u8> = (0..60_000).map(|_| random.random()).collect();
        let (mut sums, mut position, mut most_marks) = (Sums::new(), 0, 0);
        while position < 50_000 {
            let (seed, stretch) = (random.random(), &stream[position..position + random.random_range(0..5000)]);
            assert_eq!(sums.extend(seed, stretch, position as u64), extend_sum(seed, stretch));
            most_marks = most_marks.max(sums.running.marks.len());
            position += if random.random_ratio(1, 50) { 3000 } else { random.random_range(0..100) };
        }
        assert!((4..=20).contains(&most_marks), "{most_marks}");
    }
}
