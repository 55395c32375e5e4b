//! A global allocator that counts for each thread, so that tests running side by side do not disturb each other.

#![allow(unsafe_code, reason = "GlobalAlloc is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What one thread did with the heap during [`measure`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Calls that allocated or resized a block.
    pub allocations: usize,
    /// The sizes that those calls asked for, added up. It bounds the copying that growth can cause.
    pub requested: usize,
    /// The most bytes held at once, beyond those held at the start.
    pub peak: usize,
    /// Bytes held at the end, less those held at the start.
    pub retained: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, requested: 0, peak: 0, retained: 0 }) };
}

/// Runs `work` and reports its use of the heap on this thread. Calls must not nest.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::default());
    let result = work();
    (result, USAGE.get())
}

fn record(freed: usize, requested: usize) {
    let mut usage = USAGE.get();
    usage.allocations += usize::from(requested > 0);
    usage.requested = usage.requested.saturating_add(requested);
    usage.retained = usage.retained.saturating_add_unsigned(requested).saturating_sub_unsigned(freed);
    usage.peak = usage.peak.max(usage.retained.try_into().unwrap_or(0));
    USAGE.set(usage);
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system allocator unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        // SAFETY: the caller's promises carry over.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        record(layout.size(), new_size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
