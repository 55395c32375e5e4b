//! Version 3's binary blobs, such as packets: each byte is a number, guessed from its position in the last blob.

use alloc::vec::Vec;
use core::mem;

use super::history::History;
use super::history::pool::{BLOCK, ByteSamples};
use super::track::owners;
use crate::bits::MAX_RUN;
use crate::described::coding::size;
use crate::described::coding::size::zigzag;
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::ScopeId;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

pub const LONGEST_BY_POSITION: usize = 1 << 16;

/// From this size on, a byte is sent as it is.
const RAW_SIZE: u8 = 102;

/// What a position starts with.
const FIRST_SIZE: u8 = 32;

type Block = [u8; BLOCK];

/// A 1 in each byte.
const ONES: u64 = u64::MAX / 255;

#[inline(always)]
fn low_len(size: u8) -> u32 {
    (u32::from(size) + 10) >> 4
}

#[inline(always)]
fn each(byte: impl FnMut(usize) -> u8) -> Block {
    core::array::from_fn(byte)
}

/// These work on whole blocks, without a branch, so that the compiler makes vector code of them.
impl ByteSamples {
    /// The differences of `bytes` from their guesses, folded.
    #[inline(always)]
    fn misses(&self, bytes: &Block) -> Block {
        let differences = each(|at| bytes[at].wrapping_sub(self.bytes[at]).wrapping_sub(self.trends[at]));
        each(|at| differences[at] << 1 ^ (differences[at] as i8 >> 7) as u8)
    }

    /// Takes in the bytes that `misses` stand for. Each size moves by `2^-rate` of the way.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn learn(&mut self, misses: &Block, rate: u8) {
        let steps = each(|at| self.trends[at].wrapping_add(misses[at] >> 1 ^ (misses[at] & 1).wrapping_neg()));
        let lengths = each(|at| 8 - misses[at].leading_zeros() as u8);
        let sizes = self.sizes;
        self.sizes = match rate {
            0 => each(|at| lengths[at] << 4),
            1 => each(|at| (sizes[at] >> 1).wrapping_add(lengths[at] << 3)),
            _ => each(|at| sizes[at].wrapping_sub(sizes[at].wrapping_add(3) >> 2).wrapping_add(lengths[at] << 2)),
        };
        let (bytes, earlier) = (self.bytes, mem::replace(&mut self.steps, steps));
        self.trends = each(|at| if steps[at] == earlier[at] { steps[at] } else { 0 });
        self.bytes = each(|at| bytes[at].wrapping_add(steps[at]));
    }

    /// For each half of the first `count` positions, a word with the top bit of each byte whose size is not 0. And how
    /// many positions do have a size of 0.
    #[inline(always)]
    fn moving(&self, count: usize) -> ([u64; 2], u64) {
        let sizes = u128::from_le_bytes(self.sizes) & u128::MAX >> (8 * (BLOCK - count));
        // No size is above 128, so no sum carries.
        let moving = [sizes as u64, (sizes >> 64) as u64].map(|sizes| (sizes + 127 * ONES) & (128 * ONES));
        (moving, count as u64 - (((moving[0] >> 7) + (moving[1] >> 7)).wrapping_mul(ONES) >> 56))
    }

    #[inline(always)]
    fn sizes_of(&self, half: usize) -> u64 {
        u64::from_le_bytes(self.sizes[8 * half..][..8].try_into().unwrap_or_default())
    }

    /// Those of the `moving` positions of one half whose bytes are sent as they are.
    #[inline(always)]
    fn raw(&self, half: usize, moving: u64) -> u64 {
        (self.sizes_of(half) + u64::from(128 - RAW_SIZE) * ONES) & moving
    }

    /// The misses of the `coded` positions of one half and their bits, from a single look at the bit lane. Otherwise
    /// each code would wait for a load. `None` if that does not reach, or one of them is too large.
    #[inline(always)]
    fn parse_half(&self, half: usize, mut coded: u64, mut window: u64) -> Option<(u64, u32)> {
        let (mut misses, mut widest, mut used) = (0, 0, 0);
        while coded != 0 {
            let at = coded.trailing_zeros() as usize / 8;
            let (miss, len) = size::parse(window, low_len(self.sizes[8 * half + at]))?;
            (misses, widest) = (misses | miss << (8 * at), widest | miss);
            (window, used, coded) = (window << len, used + len, coded & (coded - 1));
        }
        (used <= MAX_RUN && widest <= u8::MAX.into()).then_some((misses, used))
    }
}

/// The positions of one half whose top bits are set in `positions`.
#[inline(always)]
fn for_each_position(half: usize, mut positions: u64, mut code: impl FnMut(usize) -> Result<()>) -> Result<()> {
    while positions != 0 {
        code((half * 8 + positions.trailing_zeros() as usize / 8) % BLOCK)?;
        positions &= positions - 1;
    }
    Ok(())
}

/// Starts the positions from `known` on.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn start(samples: &mut [ByteSamples], known: usize, bytes: &[u8]) {
    for (at, &byte) in bytes.iter().enumerate().take(samples.len() * BLOCK).skip(known) {
        let (block, at) = (&mut samples[at / BLOCK], at % BLOCK);
        (block.bytes[at], block.steps[at], block.trends[at], block.sizes[at]) = (byte, 0, 0, FIRST_SIZE);
    }
}

/// Writes the bytes of a blob, whose length has been written.
pub fn write(
    wire: &mut WireWriter<'_>,
    history: &mut History,
    (scope, slot): (ScopeId, SlotId),
    bytes: &[u8],
) -> Result<()> {
    let track = history.find_or_home(scope, slot, owners::BLOB);
    let (samples, known, age) = history.next_blob(track, bytes.len());
    for (block, piece) in samples.iter_mut().zip(bytes[..known].chunks(BLOCK)) {
        let mut padded = [0; BLOCK];
        padded[..piece.len()].copy_from_slice(piece);
        let (misses, (moving, still)) = (block.misses(&padded), block.moving(piece.len()));
        let woken = u128::from_le_bytes(each(|at| if block.sizes[at] == 0 { misses[at] } else { 0 }));
        let write_moving = |wire: &mut WireWriter<'_>, at: usize| match block.sizes[at] {
            RAW_SIZE.. => {
                wire.lanes.put_array([padded[at]]);
                Ok(())
            }
            usual => size::put(&mut wire.lanes, misses[at].into(), low_len(usual)),
        };
        if woken << (8 * (BLOCK - piece.len())) == 0 {
            wire.hold(still);
            for (half, moving) in moving.into_iter().enumerate() {
                for_each_position(
                    half,
                    moving,
                    #[inline(always)]
                    |at| write_moving(wire, at),
                )?;
            }
        } else {
            for (at, &miss) in misses.iter().enumerate().take(piece.len()) {
                match (block.sizes[at], miss.checked_sub(1)) {
                    (0, None) => wire.step(),
                    (0, Some(miss)) => wire.put_rare(true).and_then(|()| wire.lanes.put_unsigned(miss.into()))?,
                    _ => write_moving(wire, at)?,
                }
            }
        }
        block.learn(&misses, age.saturating_sub(1));
    }
    start(samples, known, bytes);
    wire.lanes.put_bytes(&bytes[known..])
}

/// Fills `bytes`, which is empty, with a blob of `len` bytes.
pub fn read(
    wire: &mut WireReader<'_>,
    history: &mut History,
    (scope, slot): (ScopeId, SlotId),
    len: usize,
    bytes: &mut Vec<u8>,
) -> Result<()> {
    let track = history.find_or_home(scope, slot, owners::BLOB);
    let (samples, known, age) = history.next_blob(track, len);
    let mut widest = 0;
    for block in &mut samples[..known.div_ceil(BLOCK)] {
        let count = BLOCK.min(known - bytes.len());
        let ((moving, still), mut misses) = (block.moving(count), [0; BLOCK]);
        let read_moving = |wire: &mut WireReader<'_>, at: usize| match block.sizes[at] {
            RAW_SIZE.. => wire
                .lanes
                .take_array()
                .map(|[byte]| zigzag(byte.wrapping_sub(block.bytes[at]).wrapping_sub(block.trends[at]) as i8 as u64)),
            usual => size::take(&mut wire.lanes, low_len(usual)),
        };
        let mut keep = |misses: &mut Block, at: usize, miss: u64| (misses[at], widest) = (miss as u8, widest | miss);
        if wire.try_steps(still) {
            for (half, moving) in moving.into_iter().enumerate() {
                let mut left = block.raw(half, moving);
                match wire.lanes.take_with(
                    #[inline(always)]
                    |window| block.parse_half(half, moving ^ left, window),
                ) {
                    Some(word) => misses[8 * half..][..8].copy_from_slice(&word.to_le_bytes()),
                    None => left = moving,
                }
                for_each_position(
                    half,
                    left,
                    #[inline(always)]
                    |at| read_moving(wire, at).map(|miss| keep(&mut misses, at, miss)),
                )?;
            }
        } else {
            for at in 0..count {
                match block.sizes[at] {
                    0 if wire.take_rare()? => keep(&mut misses, at, wire.lanes.take_unsigned()?.saturating_add(1)),
                    0 => {}
                    _ => keep(&mut misses, at, read_moving(wire, at)?),
                }
            }
        }
        block.learn(&misses, age.saturating_sub(1));
        bytes.extend_from_slice(&block.bytes);
    }
    if widest > u8::MAX.into() {
        return Err(wire.malformed("a byte is further from its guess than a byte can be"));
    }
    bytes.truncate(known);
    if known < len {
        bytes.extend_from_slice(wire.lanes.take_bytes((len - known) as u64)?);
        start(samples, known, bytes);
    }
    Ok(())
}
