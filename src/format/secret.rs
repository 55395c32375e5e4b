//! How `with::Secret` learns whether to put its mark on a value, and whether the mark arrived.
//!
//! A serializer's type cannot tell: behind erased-serde the described format looks like any other, and some formats
//! show a newtype or refuse its name. So the described format says when it is at work. Without `std` there is nowhere
//! to say it, and every secret is marked.

#[cfg(feature = "std")]
use core::cell::Cell;
#[cfg(feature = "std")]
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The name of the newtype that asks the described format never to remember, copy or compare the value inside.
pub(crate) const SECRET: &str = "$gelasia::secret";

#[cfg(feature = "std")]
std::thread_local! {
    static IS_WRITING: Cell<bool> = const { Cell::new(false) };
    static MARK_ARRIVED: Cell<bool> = const { Cell::new(false) };
}

#[cfg(feature = "std")]
static HELD_SERIALIZERS: AtomicUsize = AtomicUsize::new(0);

/// While it lives, secrets on this thread are marked. It must stay in the function that writes a described message.
pub(crate) struct MarkHere {
    #[cfg(feature = "std")]
    was_writing: bool,
}

impl MarkHere {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self {
            #[cfg(feature = "std")]
            was_writing: IS_WRITING.replace(true),
        }
    }
}

impl Drop for MarkHere {
    #[inline(always)]
    fn drop(&mut self) {
        #[cfg(feature = "std")]
        IS_WRITING.set(self.was_writing);
    }
}

/// While it lives, secrets on all threads are marked. It is for a serializer that a user holds, and may move.
pub(crate) struct MarkEverywhere(());

impl MarkEverywhere {
    pub(crate) fn new() -> Self {
        #[cfg(feature = "std")]
        HELD_SERIALIZERS.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for MarkEverywhere {
    fn drop(&mut self) {
        #[cfg(feature = "std")]
        HELD_SERIALIZERS.fetch_sub(1, Relaxed);
    }
}

/// Whether the serializer at hand may lead to the described format. If so, a mark must be sent next.
#[inline]
pub(crate) fn needs_mark() -> bool {
    #[cfg(feature = "std")]
    return {
        MARK_ARRIVED.set(false);
        IS_WRITING.get() || HELD_SERIALIZERS.load(Relaxed) > 0
    };
    #[cfg(not(feature = "std"))]
    true
}

/// For whoever honours a mark, just before it writes the value inside.
#[inline]
pub(crate) fn acknowledge_mark() {
    #[cfg(feature = "std")]
    MARK_ARRIVED.set(true);
}

/// Whether the mark that was just sent is known to have been honoured.
#[inline]
pub(crate) fn mark_arrived() -> bool {
    #[cfg(feature = "std")]
    return MARK_ARRIVED.replace(false);
    #[cfg(not(feature = "std"))]
    false
}
