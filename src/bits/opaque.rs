//! Hides a value's spare bit patterns from the compiler.

#![allow(unsafe_code, reason = "only a union can do this and stay `Sync`; docs/architecture.md has the gain")]

use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

/// A `T` in which no enum around it keeps its tag. It is never dropped.
///
/// If a `Result` keeps its tag inside the error, the optimizer cannot tell that an error made out of line is not `Ok`,
/// and compiles a way back from each failure.
pub(crate) struct Opaque<T>(MaybeUninit<T>);

impl<T> Opaque<T> {
    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        Self(MaybeUninit::new(value))
    }
}

impl<T> Deref for Opaque<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: `new` initialized it.
        unsafe { self.0.assume_init_ref() }
    }
}

impl<T> DerefMut for Opaque<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: `new` initialized it.
        unsafe { self.0.assume_init_mut() }
    }
}
