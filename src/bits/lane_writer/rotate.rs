//! Moves the newest bits of a bit lane back to an earlier place, for counts that are known only afterwards.

/// Moves bits `from..end` of `lane` to `to`, and the bits that were there up behind them.
///
/// `lane` has its bytes last to first and zeros after bit `end`. At most 128 bits move back.
pub(super) fn move_back(lane: &mut [u8], to: u64, from: u64, end: u64) {
    let last = lane.len() - 1;
    let locate = |position: u64| (last - (position / 8) as usize, 0x80u8 >> (position % 8));

    let mut moved = 0u128;
    for position in from..end {
        let (index, mask) = locate(position);
        moved = moved << 1 | u128::from(lane[index] & mask != 0);
        lane[index] &= !mask;
    }

    // The lane is one little-endian number, so making room is a right shift of its low part.
    let (top, _) = locate(to);
    let earlier = lane[top] & !(0xff >> (to % 8));
    lane[top] ^= earlier;
    let (bytes, bits) = (((end - from) / 8) as usize, (end - from) % 8);
    let low = &mut lane[..=top];
    for index in 0..low.len() {
        let byte = |at: usize| low.get(at).copied().unwrap_or(0);
        low[index] = (u16::from_le_bytes([byte(index + bytes), byte(index + bytes + 1)]) >> bits) as u8;
    }
    lane[top] |= earlier;

    for position in (to..to + (end - from)).rev() {
        let (index, mask) = locate(position);
        if moved & 1 == 1 {
            lane[index] |= mask;
        }
        moved >>= 1;
    }
}
