//! Holds copies of strings for as long as a message's value may borrow them, while the memory goes on changing.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::bits::copy_text;
use crate::described::coding::KEPT_SCRATCH;

const FIRST_CHUNK: usize = 256;

/// A chain of buffers, each at least twice as long as the one before. None moves while it is borrowed.
#[derive(Default)]
pub(super) struct Arena {
    first: Option<Box<Chunk>>,
    /// The length of the last chunk.
    longest: usize,
}

#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    next: Option<Box<Chunk>>,
}

/// Nothing on an arena outlives a message, so a copy starts empty.
impl Clone for Arena {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Arena {
    #[inline]
    pub(super) fn tidy(&mut self) {
        if self.longest > KEPT_SCRATCH {
            self.release();
        }
    }

    #[cold]
    #[inline(never)]
    fn release(&mut self) {
        *self = Self::default();
    }

    #[inline]
    pub(super) fn lender(&mut self) -> Lender<'_> {
        self.tidy();
        Lender { free: &mut [], rest: Some((&mut self.first, &mut self.longest)) }
    }
}

pub(super) struct Lender<'de> {
    free: &'de mut [u8],
    /// The chunks that are still unused, and the arena's `longest`.
    rest: Option<(&'de mut Option<Box<Chunk>>, &'de mut usize)>,
}

impl<'de> Lender<'de> {
    #[inline]
    pub(super) fn lend(&mut self, bytes: &[u8]) -> &'de [u8] {
        let (copy, free) = self.take_room(bytes.len()).split_at_mut(bytes.len());
        copy.copy_from_slice(bytes);
        self.free = free;
        copy
    }

    #[inline]
    pub(super) fn lend_text(&mut self, text: &str) -> &'de str {
        let copy;
        (copy, self.free) = copy_text(text, self.take_room(text.len()));
        copy
    }

    /// All that is free of a chunk, which is at least `len` bytes.
    #[inline(always)]
    fn take_room(&mut self, len: usize) -> &'de mut [u8] {
        while self.free.len() < len
            && let Some((next, longest)) = self.rest.take()
        {
            let chunk = next.get_or_insert_with(|| {
                *longest = len.max(2 * *longest).max(FIRST_CHUNK);
                Box::new(Chunk { bytes: alloc::vec![0; *longest], next: None })
            });
            (self.free, self.rest) = (&mut chunk.bytes, Some((&mut chunk.next, longest)));
        }
        core::mem::take(&mut self.free)
    }
}
