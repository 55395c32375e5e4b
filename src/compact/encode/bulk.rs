//! Writes a whole iterator, with a faster loop for bytes, floats and bools.

use serde::{Serialize, Serializer};

use super::value::ValueSerializer;
use crate::bits::{BitSink, MAX_RUN};
use crate::error::Result;
use crate::format::primitive::{self, bits_of, byte_of, exact_len};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn collect_seq<I: Iterator<Item: Serialize>>(out: ValueSerializer<'_, '_>, mut elements: I) -> Result<()> {
    let len = exact_len(&elements);
    let mut sequence = out.serialize_seq(len)?;
    if let (true, Some(len)) = (primitive::is::<I::Item, u8>(), len) {
        sequence.written = sequence.out().lanes.put_arrays(len, elements.by_ref().map(|byte| [byte_of(byte)]))? as u64;
    } else if let (true, Some(len)) = (primitive::is::<I::Item, f32>(), len) {
        let floats = elements.by_ref().map(|float| (bits_of(float) as u32).to_le_bytes());
        sequence.written = sequence.out().lanes.put_arrays(len, floats)? as u64;
    } else if let (true, Some(len)) = (primitive::is::<I::Item, f64>(), len) {
        let floats = elements.by_ref().map(|float| bits_of(float).to_le_bytes());
        sequence.written = sequence.out().lanes.put_arrays(len, floats)? as u64;
    } else if primitive::is::<I::Item, bool>() {
        loop {
            let run = elements.by_ref().take(MAX_RUN as usize);
            let (bits, count) = run.fold((0, 0), |(bits, count), bit| (bits << 1 | u64::from(byte_of(bit)), count + 1));
            if count > 0 {
                sequence.out().lanes.put(bits, count)?;
                sequence.written += u64::from(count);
            }
            if count < MAX_RUN {
                return sequence.close();
            }
        }
    }
    for element in elements {
        sequence.push(&element)?;
    }
    sequence.close()
}
