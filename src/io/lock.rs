//! Advisory locks on whole files. They belong to a handle, and end with its process however that ends.
//!
//! Only Unix has them here: a lock on Windows would make readers fail.

use std::fs::File;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(unix), allow(dead_code, reason = "there are no locks"))]
pub(crate) enum Attempt {
    Locked,
    /// Another handle has the lock.
    Busy,
    /// The system or the file system has no locks.
    Unsupported,
}

#[cfg(unix)]
pub(crate) fn try_lock(file: &File) -> Attempt {
    match fs4::FileExt::try_lock(file) {
        Ok(()) => Attempt::Locked,
        Err(fs4::TryLockError::WouldBlock) => Attempt::Busy,
        Err(fs4::TryLockError::Error(error)) if error.kind() == std::io::ErrorKind::Interrupted => Attempt::Busy,
        Err(fs4::TryLockError::Error(_)) => Attempt::Unsupported,
    }
}

#[cfg(unix)]
pub(crate) fn unlock(file: &File) {
    // Closing the file ends the lock in any case.
    _ = fs4::FileExt::unlock(file);
}

#[cfg(not(unix))]
pub(crate) fn try_lock(_: &File) -> Attempt {
    Attempt::Unsupported
}

#[cfg(not(unix))]
pub(crate) fn unlock(_: &File) {}
