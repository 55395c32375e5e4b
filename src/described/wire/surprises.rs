//! The list of surprises: for each failed prediction, how many held before it. Version 1 adds the correction.

use alloc::vec::Vec;

use crate::bits::BitSink;
use crate::described::coding::size::Size;
use crate::error::{Result, error};
use crate::int::{rule, table::BASE_1};

/// More than this is given back after the message that needed it.
const KEPT_CAPACITY: usize = 16 << 10;

#[derive(Clone, Default)]
pub struct Surprises {
    bytes: Vec<u8>,
    pending: u64,
    /// Below 8.
    pending_len: u32,
    /// Version 2's coder of gaps.
    pub gaps: Size,
}

impl Surprises {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.pending_len == 0
    }

    pub fn byte_len(&self) -> usize {
        self.bytes.len()
    }

    #[cfg(feature = "std")]
    #[inline]
    pub fn bit_len(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.pending_len)
    }

    pub fn put_unsigned(&mut self, number: u64) -> Result<()> {
        match BASE_1.encode(number) {
            Some((code, len)) => self.put(code, len),
            None => rule::write(self, number.into(), 1),
        }
    }

    pub fn put_signed(&mut self, number: i32) -> Result<()> {
        self.put(u64::from(number < 0), 1)?;
        self.put_unsigned((number ^ (number >> 31)) as u64)
    }

    fn align(&mut self) -> Result<()> {
        if self.pending_len > 0 { self.put(0, 8 - self.pending_len) } else { Ok(()) }
    }

    /// Ends the list, pads it to `least_len` bytes and returns it behind its head, last byte first.
    pub fn seal(&mut self, fresh: bool, least_len: usize) -> Result<&[u8]> {
        if !self.is_empty() {
            self.put_unsigned(0)?;
            self.align()?;
        }
        let len = self.bytes.len().max(least_len);
        self.bytes.resize(len, 0);
        self.put(0b10 | u64::from(fresh), 2)?;
        self.put_unsigned(len as u64)?;
        self.align()?;
        self.bytes[..len].reverse();
        self.bytes[len..].reverse();
        Ok(&self.bytes)
    }

    /// The bits so far, padded with zeros to whole bytes, and how many they are.
    pub fn bits(&mut self) -> Result<(&[u8], usize)> {
        let len = self
            .bytes
            .len()
            .checked_mul(8)
            .ok_or_else(|| error!(TooLarge, "the message is too large for this machine"))?;
        let len = len + self.pending_len as usize;
        self.align().map(|()| (&self.bytes[..], len))
    }

    pub fn clear(&mut self) {
        self.pending_len = 0;
        self.bytes.clear();
        self.bytes.shrink_to(KEPT_CAPACITY);
    }
}

impl BitSink for Surprises {
    fn put(&mut self, bits: u64, count: u32) -> Result<()> {
        self.pending = self.pending << count | bits;
        self.pending_len += count;
        while self.pending_len >= 8 {
            self.pending_len -= 8;
            self.bytes.push((self.pending >> self.pending_len) as u8);
        }
        Ok(())
    }
}
