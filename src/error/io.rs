//! Conversions from and to `std::io::Error` that lose nothing on a round trip.

use std::io;

use super::{Error, ErrorKind, error};

impl Error {
    /// What the reader or writer underneath reported, such as `WouldBlock`, if the error is one of I/O.
    ///
    /// ```
    /// let error = gelasia::Options::compact().writer(&mut [0; 2][..]).write("too long").unwrap_err();
    /// assert_eq!(error.io_error_kind(), Some(std::io::ErrorKind::WriteZero));
    /// ```
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        let own = (self.kind() == ErrorKind::Io).then_some(io::ErrorKind::BrokenPipe);
        self.0.io.as_ref().map(io::Error::kind).or(own)
    }
}

impl From<io::Error> for Error {
    #[cold]
    fn from(cause: io::Error) -> Self {
        cause.downcast::<Self>().unwrap_or_else(|cause| {
            let mut error = error!(Io, "{cause}");
            error.0.io = Some(cause);
            error
        })
    }
}

impl From<Error> for io::Error {
    #[cold]
    fn from(mut error: Error) -> Self {
        if let Some(cause) = error.0.io.take() {
            return cause;
        }
        let kind = match error.kind() {
            ErrorKind::Truncated => io::ErrorKind::UnexpectedEof,
            ErrorKind::BufferFull => io::ErrorKind::WriteZero,
            ErrorKind::Unsupported => io::ErrorKind::Unsupported,
            ErrorKind::InvalidParameter => io::ErrorKind::InvalidInput,
            ErrorKind::Io => io::ErrorKind::BrokenPipe,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
