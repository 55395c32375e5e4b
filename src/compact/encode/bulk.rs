//! Writes a whole iterator, with a faster loop for bytes, floats and bools.

use serde::{Serialize, Serializer};

use super::value::ValueSerializer;
use crate::bits::{BitSink, MAX_RUN};
use crate::error::Result;
use crate::format::primitive::{self, bits_of, exact_len};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn collect_seq<I: Iterator<Item: Serialize>>(out: ValueSerializer<'_, '_>, mut elements: I) -> Result<()> {
    let len = exact_len(&elements);
    let mut sequence = out.serialize_seq(len)?;
    if let (Some(width), Some(len)) = (primitive::width::<I::Item>(), len) {
        sequence.written = sequence.out().lanes.put_fixed(len, width, || elements.next().map(bits_of))? as u64;
    } else if primitive::is::<I::Item, bool>() {
        loop {
            let (mut bits, mut count) = (0, 0);
            while count < MAX_RUN
                && let Some(bit) = elements.next()
            {
                (bits, count) = (bits << 1 | bits_of(bit), count + 1);
            }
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
