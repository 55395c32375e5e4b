//! Learns a dictionary by compressing its samples in a random order.
//!
//! In that order a message says nothing of the next, just as when each stands alone. So the coders come to expect
//! what they will meet: sizes grow to the spread of the samples, and only guesses that help within a message survive.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use serde::Serialize;

use super::{Dictionary, store};
use crate::bits::Store;
use crate::described::ser::encoder::Encoder;
use crate::error::Result;
use crate::limits::Limits;

/// The samples that are kept: so many, of so many bytes together.
const MOST_SAMPLES: usize = 8192;
const MOST_SAMPLE_BYTES: usize = 6 << 20;
/// A value or a key takes memory even if it is written in no bits. This is between an integer and a JSON value.
const BYTES_PER_STEP: usize = 16;

/// Of the stored form, what strings and their coders may take. The rest is for slots and keyed guesses.
const ROOM: usize = 180 << 10;

pub(super) fn learn<T: Serialize>(samples: impl Iterator<Item = T>) -> Result<Dictionary> {
    let kept = choose(samples)?;
    let (mut count, mut room, mut scratch) = (kept.len(), ROOM, Vec::new());
    loop {
        let mut learner = Encoder::learner(room);
        for sample in &kept[..count] {
            scratch.clear();
            learner.keep_learning();
            learner.encode(sample, Store::from(&mut scratch), 0, Limits::IN_MEMORY)?;
        }
        match store::store(&learner.into_contents()).and_then(|stored| Dictionary::from_bytes(&stored)) {
            // Too much was learned. Each round does a part of the work of the last, so the time stays linear.
            Err(_) if count > 0 => (count, room) = (count * 2 / 3, room / 4 * 3),
            dictionary => return dictionary,
        }
    }
}

/// Draws a lot for each sample, and keeps those with the lowest, in that order.
fn choose<T: Serialize>(samples: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let (mut kept, mut bytes, mut highest) = (BTreeMap::new(), 0, u64::MAX);
    let (mut measurer, mut scratch) = (Encoder::default(), Vec::new());
    measurer.spell_all_strings();
    for (sample, lot) in samples.zip((1..).map(lot)) {
        if lot > highest {
            continue;
        }
        scratch.clear();
        measurer.restart();
        let size = measurer.encode(&sample, Store::from(&mut scratch), 0, Limits::IN_MEMORY)?.len();
        let held = usize::try_from(measurer.steps).unwrap_or(usize::MAX).saturating_mul(BYTES_PER_STEP);
        // One huge sample must not push all the others out.
        let size = size.max(held).max(size_of::<T>()).min(MOST_SAMPLE_BYTES / 4);
        kept.insert(lot, (sample, size));
        bytes += size;
        while (kept.len() > MOST_SAMPLES || bytes > MOST_SAMPLE_BYTES)
            && let Some((lot, (_, size))) = kept.pop_last()
        {
            (highest, bytes) = (lot, bytes - size);
        }
    }
    Ok(kept.into_values().map(|(sample, _)| sample).collect())
}

/// Scrambles an index. No two get the same lot.
fn lot(index: u64) -> u64 {
    (0..3).fold(index, |lot, _| (lot ^ lot >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
