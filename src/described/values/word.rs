//! Version 1's remembered strings: spelled the first time, and named by their place in a slot's list after that.

use crate::bits::{LaneReader, LaneWriter};
use crate::described::coding::adaptive::Adaptive;
use crate::error::Result;

/// The longest string that is remembered.
pub const MAX_WORD_LEN: usize = 1024;

const MAX_ENTRIES: usize = 8192;

const MAX_BYTES: usize = 255 << 10;

/// How full the memory of strings is. When it is full, both ends forget them all before the next one.
#[derive(Clone, Copy, Default)]
pub struct WordCount {
    pub entries: usize,
    bytes: usize,
}

impl WordCount {
    #[inline]
    pub fn is_full(self) -> bool {
        self.entries >= MAX_ENTRIES || self.bytes >= MAX_BYTES
    }

    /// Counts an entry that brings `new_bytes` of text, and returns its number.
    #[inline]
    pub fn add(&mut self, new_bytes: usize) -> u16 {
        self.entries += 1;
        self.bytes += new_bytes;
        (self.entries - 1) as u16
    }
}

#[derive(Clone, Copy)]
pub enum WordChoice {
    /// Its length and its bytes follow.
    Spelled,
    /// It is in another slot's list, so many entries before the newest.
    Elsewhere {
        age: u64,
    },
    Listed {
        place: u64,
    },
}

impl WordChoice {
    #[inline(always)]
    pub fn write(self, lanes: &mut LaneWriter<'_>, coder: &mut Adaptive) -> Result<()> {
        match self {
            Self::Spelled => write_unlisted(lanes, coder, 0),
            Self::Elsewhere { age } => write_unlisted(lanes, coder, 1).and_then(|()| lanes.put_unsigned(age)),
            Self::Listed { place } => coder.write::<false>(lanes, 2 + place),
        }
    }

    #[inline(always)]
    pub fn read(lanes: &mut LaneReader<'_>, coder: &mut Adaptive) -> Result<Self> {
        Ok(match coder.read::<false>(lanes)? {
            0 => Self::Spelled,
            1 => Self::Elsewhere { age: lanes.take_unsigned()? },
            choice => Self::Listed { place: choice - 2 },
        })
    }
}

#[inline(never)]
fn write_unlisted(lanes: &mut LaneWriter<'_>, coder: &mut Adaptive, choice: u64) -> Result<()> {
    coder.write::<false>(lanes, choice)
}
