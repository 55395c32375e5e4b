//! An error that can hold a driver's own, with no allocator.

use crate::error::{Error, ErrorKind};

/// What went wrong on a link whose driver has errors of type `E`.
///
/// As an [`embedded_io::Error`], a driver's error keeps its kind.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError<E> {
    /// The driver failed.
    #[error(transparent)]
    Io(E),
    /// A message could not be read or written.
    #[error(transparent)]
    Message(#[from] Error),
}

impl<E: embedded_io::Error> embedded_io::Error for LinkError<E> {
    fn kind(&self) -> embedded_io::ErrorKind {
        match self {
            Self::Io(error) => error.kind(),
            Self::Message(error) => match error.kind() {
                ErrorKind::BufferFull => embedded_io::ErrorKind::OutOfMemory,
                ErrorKind::Io => embedded_io::ErrorKind::WriteZero,
                ErrorKind::Unsupported => embedded_io::ErrorKind::Unsupported,
                _ => embedded_io::ErrorKind::InvalidData,
            },
        }
    }
}
