//! Unpacking bytes that arrive in pieces.

use super::code::Code;
use super::fast;
use super::number::Decode;
use crate::bits::BitReader;
use crate::error::{Error, ErrorKind, Result};

/// Enough to read or refuse any primitive integer: the longest case is a sign, 5 bits of recursivity, 127 of base
/// and 128 of number, starting at the last bit of a byte.
const MAX_CODE_BYTES: usize = 34;

/// Unpacks a known count of primitive integers from bytes that arrive in any pieces. It needs no allocator.
///
/// It never uses a byte after the last number's, so other data may follow.
///
/// ```
/// use gelasia::int::{Code, Unpacker};
///
/// // 381 and 196408815953, then something else.
/// let pieces: [&[u8]; 2] = [&[0xd0, 0xff, 0xc4], &[0xad, 0xba, 0xe0, 0xb1, 0x53, b'o', b'k']];
/// let mut unpacker = Unpacker::new(Code::UNSIGNED, 2);
/// let mut numbers = [0u64; 16];
///
/// let progress = unpacker.feed(pieces[0], &mut numbers)?;
/// assert_eq!((progress.bytes, &numbers[..progress.numbers]), (3, &[381][..]));
///
/// let progress = unpacker.feed(pieces[1], &mut numbers)?;
/// assert_eq!(numbers[..progress.numbers], [196408815953]);
/// assert_eq!((unpacker.remaining(), &pieces[1][progress.bytes..]), (0, &b"ok"[..]));
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Unpacker {
    code: Code,
    remaining: u64,
    /// The first `held` bytes were used but still have unread bits. The rest is room to complete a code.
    carry: [u8; 2 * MAX_CODE_BYTES],
    held: usize,
    /// How many bits of the first byte held have been read.
    skip: u64,
    /// All bytes used so far.
    used: u64,
}

/// What one call of [`Unpacker::feed`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Progress {
    /// How many bytes of the input it used. They must not be given again.
    pub bytes: usize,
    /// How many numbers it put at the start of the output.
    pub numbers: usize,
}

/// Why reading stopped.
enum Stop {
    /// The output is full, or the given position was reached.
    Enough,
    /// The bytes end inside a code.
    Starved,
    Failed(Error),
}

impl Unpacker {
    /// An unpacker for `count` numbers. Padding zeros look like the number 0, so the count has to be known.
    pub const fn new(code: Code, count: u64) -> Self {
        Self { code, remaining: count, carry: [0; 2 * MAX_CODE_BYTES], held: 0, skip: 0, used: 0 }
    }

    /// How many numbers are still to come. If the input has ended and this is not 0, it was truncated.
    pub const fn remaining(&self) -> u64 {
        self.remaining
    }

    /// Decodes numbers into `output` until it is full, `input` is used up, or the count is reached.
    ///
    /// If `output` was filled, call again even with no input left: one byte can hold several numbers. The part
    /// of `output` after the numbers delivered may be overwritten.
    ///
    /// Fails with [`OutOfRange`](crate::ErrorKind::OutOfRange) if the next number does not fit `T`. The numbers before
    /// it are delivered first, and a call that fails uses nothing, so a wider type can be tried.
    pub fn feed<T: Decode + Copy>(&mut self, input: &[u8], output: &mut [T]) -> Result<Progress> {
        let wanted = usize::try_from(self.remaining).map_or(output.len(), |remaining| remaining.min(output.len()));
        let (output, held_bits) = (&mut output[..wanted], 8 * self.held as u64);

        // Codes that start in the bytes held are read from a copy with the first new bytes behind it.
        let joined = self.held + input.len().min(MAX_CODE_BYTES);
        self.carry[self.held..joined].copy_from_slice(&input[..joined - self.held]);
        let (mut position, mut numbers, mut stop) = self.read(&self.carry[..joined], self.skip, held_bits, output);
        if position >= held_bits && matches!(stop, Stop::Enough) {
            let (end, more, why) = self.read(input, position - held_bits, u64::MAX, &mut output[numbers..]);
            (position, numbers, stop) = (held_bits + end, numbers + more, why);
        }

        // From here on, indices count from the first byte held.
        let first = (position / 8) as usize;
        let end = match stop {
            Stop::Failed(error) if numbers == 0 => {
                let offset = self.used - self.held as u64 + position / 8;
                return Err(error.at_position(offset));
            }
            Stop::Starved => self.held + input.len(),
            _ => self.held.max(position.div_ceil(8) as usize),
        };
        match first.checked_sub(self.held) {
            Some(start) => self.carry[..end - first].copy_from_slice(&input[start..end - self.held]),
            None => self.carry.copy_within(first..end, 0),
        }
        let bytes = end - self.held;
        (self.held, self.skip) = (end - first, position % 8);
        self.used += bytes as u64;
        self.remaining -= numbers as u64;
        Ok(Progress { bytes, numbers })
    }

    /// Reads codes from bit `start` on, at least those that start before bit `end`. Returns where it stopped, how
    /// many it read, and why.
    fn read<T: Decode>(&self, bytes: &[u8], start: u64, end: u64, output: &mut [T]) -> (u64, usize, Stop) {
        let mut reader = BitReader::new(bytes);
        reader.advance(start);
        let mut count = 0;
        let stop = loop {
            if reader.position() < end {
                count += self.code.read_many(&mut reader, &mut output[count..]);
            }
            if count == output.len() || reader.position() >= end {
                break Stop::Enough;
            }
            // The usual way to run dry, found without the cost of an error.
            if fast::peek_len(self.code, reader.window()).is_some_and(|len| u64::from(len) > reader.remaining()) {
                break Stop::Starved;
            }
            match self.code.read_unplaced(&mut reader) {
                Ok(number) => output[count] = number,
                Err(error) if error.kind() == ErrorKind::Truncated => break Stop::Starved,
                Err(error) => break Stop::Failed(error),
            }
            count += 1;
        };
        (reader.position(), count, stop)
    }
}
