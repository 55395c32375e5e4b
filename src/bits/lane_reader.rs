//! Reads a body's two lanes: bytes from its start, bits from its end.
//!
//! Read as one little-endian number, a message has its first bit at the top, so one load yields the next bits in
//! order. Each lane is bounded by the message alone; whether they overlap is checked once, at the end.
//!
//! Slow paths are `extern "C"`, which cannot unwind. Derived code then needs no landing pad for each field.

#![allow(unsafe_code, reason = "one comparison guards each load; docs/architecture.md has the gain")]
#![allow(improper_ctypes_definitions, reason = "`extern \"C\"` only says that a slow path cannot unwind")]

use core::cmp::Ordering;
use core::marker::PhantomData;

use super::BitSource;
use super::ascii::starts_with_ascii;
use crate::error::{Cause, Error, ErrorKind, FirstFault, Gap, Refusal, Result};
use crate::target::SMALL;

/// Invariant: `start <= next <= end` lie in one borrowed slice, and `unread_bits <= 8 * (end - start)`.
pub(crate) struct LaneReader<'de> {
    next: *const u8,
    end: *const u8,
    /// The bits from `start` up to the bit lane's cursor.
    unread_bits: u64,
    start: *const u8,
    /// The first 7 bytes, at the top. It stands in for a load that would reach before `start`. A small build
    /// seldom needs it, and leaves it 0.
    head: u64,
    fault: FirstFault,
    /// Whether the type gave up part-way through a value, which leaves the cursors in the wrong place.
    abandoned: bool,
    borrow: PhantomData<&'de [u8]>,
}

// SAFETY: the pointers stand for a shared slice of bytes.
unsafe impl Send for LaneReader<'_> {}
// SAFETY: as above.
unsafe impl Sync for LaneReader<'_> {}

impl<'de> LaneReader<'de> {
    #[cfg(feature = "alloc")]
    pub(crate) const EMPTY: Self = {
        let start = core::ptr::dangling();
        Self {
            next: start,
            end: start,
            unread_bits: 0,
            start,
            head: 0,
            fault: FirstFault::NONE,
            abandoned: false,
            borrow: PhantomData,
        }
    };

    /// The byte lane starts after `header_len` bytes of `message`. Offsets count from the start of `message`.
    #[inline]
    pub(crate) fn new(message: &'de [u8], header_len: usize) -> Self {
        let body = message[header_len..].as_ptr_range();
        let start = message.as_ptr();
        Self {
            next: start.with_addr(body.start.addr()),
            end: start.with_addr(body.end.addr()),
            unread_bits: message.len() as u64 * 8,
            start,
            head: if SMALL { 0 } else { head(message) << 8 },
            fault: FirstFault::NONE,
            abandoned: false,
            borrow: PhantomData,
        }
    }

    #[inline]
    pub(crate) fn message(&self) -> &'de [u8] {
        // SAFETY: this is the slice that `new` was given.
        unsafe { core::slice::from_raw_parts(self.start, self.end.addr() - self.start.addr()) }
    }

    /// The offset of the byte lane's next byte.
    #[inline]
    pub(crate) fn byte_offset(&self) -> usize {
        self.next.addr() - self.start.addr()
    }

    /// The offset of the byte that holds the last bit read.
    #[inline]
    pub(crate) fn bit_offset(&self) -> usize {
        (self.unread_bits / 8) as usize
    }

    /// The bits between the two cursors.
    #[inline]
    pub(crate) fn bits_left(&self) -> u64 {
        self.unread_bits.saturating_sub(self.byte_offset() as u64 * 8)
    }

    #[inline(always)]
    fn bytes_left(&self) -> usize {
        self.end.addr() - self.next.addr()
    }

    /// Whether the input has been found at fault. The type being read may have swallowed that error.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn failed(&self) -> bool {
        self.fault.kind().is_some()
    }

    #[inline]
    pub(crate) fn first_fault(&self) -> &FirstFault {
        &self.fault
    }

    /// Records that a value was left half read.
    #[inline(always)]
    pub(crate) fn abandon(&mut self) {
        self.abandoned = true;
    }

    /// Fails if anything has gone wrong so far, for a caller that was told of nothing.
    #[inline]
    pub(crate) fn check(&mut self) -> Result<()> {
        if self.fault.kind().is_none() && !self.abandoned { Ok(()) } else { Err(self.ignored()) }
    }

    #[cold]
    #[inline(never)]
    fn ignored(&mut self) -> Error {
        let cause = Cause::ignored_by_reader(self.fault.kind().unwrap_or(ErrorKind::InvalidValue));
        self.fail_at(cause, self.byte_offset().min(self.bit_offset()))
    }

    /// Records a fault of the input, found at the bit lane's cursor unless it says otherwise.
    #[cold]
    #[inline(never)]
    pub(crate) fn fail(&mut self, error: Error) -> Error {
        self.fault.note(error.kind());
        error.at(self.bit_offset())
    }

    fn fail_at(&mut self, cause: Cause, offset: usize) -> Error {
        self.fault.note(cause.kind());
        Error::of_at(cause, offset)
    }

    /// [`fail`](Self::fail) with no error to move.
    #[cold]
    pub(crate) fn refuse(&mut self, cause: Cause) -> Refusal {
        self.refuse_at(cause, self.bit_offset())
    }

    #[cold]
    #[inline(never)]
    fn refuse_at(&mut self, cause: Cause, offset: usize) -> Refusal {
        self.fault.refuse(cause, offset)
    }

    #[cold]
    #[inline(never)]
    extern "C" fn out_of_bytes(&mut self, next: *const u8, wanted: u64) -> Refusal {
        self.next = next;
        self.refuse_at(Cause::OutOfBytes { wanted, left: self.bytes_left() }, self.byte_offset())
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn out_of_bits(&mut self) -> Refusal {
        self.refuse(Cause::OutOfBits)
    }

    #[inline(always)]
    pub(crate) fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let next = self.next;
        if fewer_than(N, next.addr(), self.end.addr()) {
            // As every path overwrites `next`, a run of fields keeps it in a register and stores it once.
            self.next = self.end;
            return Err(self.out_of_bytes(next, N as u64).error());
        }
        // SAFETY: `N` bytes are left at `next`.
        unsafe {
            self.next = next.add(N);
            Ok(next.cast::<[u8; N]>().read())
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn take_bytes(&mut self, len: u64) -> Result<&'de [u8]> {
        if (self.bytes_left() as u64) < len {
            return Err(self.out_of_bytes(self.next, len).error());
        }
        // SAFETY: `len` bytes are left at `next`, borrowed for `'de`.
        unsafe {
            let bytes = core::slice::from_raw_parts(self.next, len as usize);
            self.next = self.next.add(len as usize);
            Ok(bytes)
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn take_str(&mut self, len: u64) -> Result<&'de str> {
        let readable = self.bytes_left();
        let first = self.next;
        let bytes = self.take_bytes(len)?;
        // SAFETY: `readable` bytes were left at `first`.
        if !SMALL && starts_with_ascii(unsafe { core::slice::from_raw_parts(first, readable) }, bytes.len()) {
            // SAFETY: ASCII is UTF-8.
            return Ok(unsafe { core::str::from_utf8_unchecked(bytes) });
        }
        self.check_utf8(bytes)
    }

    #[cfg_attr(not(target_os = "none"), inline(never))]
    #[cfg_attr(target_os = "none", inline(always))]
    extern "C" fn check_utf8(&mut self, bytes: &'de [u8]) -> Result<&'de str> {
        if !SMALL && bytes.is_ascii() {
            // SAFETY: ASCII is UTF-8.
            return Ok(unsafe { core::str::from_utf8_unchecked(bytes) });
        }
        match core::str::from_utf8(bytes) {
            Ok(text) => Ok(text),
            Err(cause) => Err(self.invalid_utf8(bytes.len() - cause.valid_up_to()).error()),
        }
    }

    /// The fault lies `back` bytes before the byte lane's cursor.
    #[cold]
    #[inline(never)]
    fn invalid_utf8(&mut self, back: usize) -> Refusal {
        self.refuse_at(Cause::InvalidUtf8, self.byte_offset() - back)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(crate) fn take_bit(&mut self) -> Result<bool> {
        match self.next_bit() {
            Some(bit) => Ok(bit),
            None => Err(self.out_of_bits().error()),
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn next_bit(&mut self) -> Option<bool> {
        let position = self.unread_bits.checked_sub(1)?;
        self.unread_bits = position;
        // SAFETY: the position is below `unread_bits`, so its byte is in the message.
        let byte = unsafe { self.start.add((position / 8) as usize).read() };
        Some(u32::from(byte) >> (position % 8) & 1 == 1)
    }

    /// The next 57 bits or more, at the top of a word. Past the start of the message it holds zeros.
    #[inline(always)]
    fn window(&self) -> u64 {
        let unread = self.unread_bits;
        let Some(lowest) = unread.checked_sub(57) else {
            return if SMALL { head(self.message()) << 8 } else { self.head } << (56 - unread);
        };
        // SAFETY: these 8 bytes end with the one that holds bit `unread - 1`.
        let word = unsafe { self.start.add((lowest / 8) as usize).cast::<[u8; 8]>().read() };
        u64::from_le_bytes(word) << (unread.wrapping_neg() % 8)
    }

    /// Shows `parse` the next [`window`](Self::window), and removes as many bits as it says it used.
    ///
    /// Gives `None`, and removes nothing, if `parse` does or the message has fewer bits left.
    #[inline(always)]
    pub(crate) fn take_with<T>(&mut self, parse: impl FnOnce(u64) -> Option<(T, u32)>) -> Option<T> {
        let (value, used) = parse(self.window())?;
        self.unread_bits = self.unread_bits.checked_sub(used.into())?;
        Some(value)
    }

    /// [`take_with`](Self::take_with), or else `slowly`.
    ///
    /// Both paths end in one store of the cursor, so the next read finds it in a register and need not wait for it.
    #[inline(always)]
    pub(crate) fn take_or_else<T>(
        &mut self,
        parse: impl FnOnce(u64) -> Option<(T, u32)>,
        slowly: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (value, unread) = match parse(self.window()) {
            Some((value, used)) if u64::from(used) <= self.unread_bits => (value, self.unread_bits - u64::from(used)),
            _ => (slowly(self)?, self.unread_bits),
        };
        self.unread_bits = unread;
        Ok(value)
    }

    /// Like [`take_with`](Self::take_with), but too few bits are an error.
    #[inline(always)]
    pub(crate) fn take_padded_with<T>(&mut self, parse: impl FnOnce(u64) -> Option<(T, u32)>) -> Result<Option<T>> {
        let Some((value, used)) = parse(self.window()) else { return Ok(None) };
        self.unread_bits = self.unread_bits.checked_sub(used.into()).ok_or_else(|| self.out_of_bits().error())?;
        Ok(Some(value))
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<()> {
        if self.is_finished() { Ok(()) } else { Err(self.not_finished(Cause::LanesApart)) }
    }

    /// Whether nothing has gone wrong and the lanes meet, with only zero padding between them.
    #[inline]
    pub(crate) fn is_finished(&self) -> bool {
        let padding = self.unread_bits % 8;
        let met = self.bit_offset() == self.byte_offset()
            && self.message().get(self.bit_offset()).is_none_or(|&last| u32::from(last) & ((1 << padding) - 1) == 0);
        met && self.fault.kind().is_none() && !self.abandoned
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn not_finished(&mut self, cause: fn(Gap) -> Cause) -> Error {
        if self.fault.kind().is_some() || self.abandoned {
            return self.ignored();
        }
        let (bytes, bits) = (self.byte_offset(), self.bit_offset());
        let gap = match bits.cmp(&bytes) {
            Ordering::Greater => Gap::Unread(bits - bytes),
            Ordering::Less => Gap::Overlap(bytes - bits),
            Ordering::Equal => Gap::Padding,
        };
        self.fail_at(cause(gap), bytes.min(bits))
    }
}

impl BitSource for LaneReader<'_> {
    #[inline]
    fn take(&mut self, count: u32) -> Result<u64> {
        Ok(self.take_padded_with(|word| Some((word >> (64 - count), count)))?.unwrap_or(0))
    }
}

/// The first 8 bytes of `message`, or all that it has, as a little-endian number.
#[inline(always)]
fn head(message: &[u8]) -> u64 {
    match message.first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => short_head(message),
    }
}

#[inline(never)]
fn short_head(message: &[u8]) -> u64 {
    let len = message.len();
    let byte = |at: usize| u64::from(message[at]) << (at * 8);
    match (message.first_chunk(), message.last_chunk()) {
        (Some(low), Some(high)) => {
            u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << ((len - 4) * 8)
        }
        _ if len > 0 => byte(0) | byte(len / 2) | byte(len - 1),
        _ => 0,
    }
}

/// Whether there are fewer than `few` bytes from address `start` to `end`, for a small `few`.
#[inline(always)]
fn fewer_than(few: usize, start: usize, end: usize) -> bool {
    // The sum is the next cursor anyway, which saves an instruction. It cannot wrap in these systems' programs, which
    // have only the lower half of the addresses.
    if cfg!(all(target_arch = "x86_64", target_pointer_width = "64", any(unix, windows))) {
        start + few > end
    } else {
        end - start < few
    }
}
