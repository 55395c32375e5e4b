//! How a reader's slow path hands over a fault of the input.
//!
//! With an allocator that is the error itself. Without one an error is dear to move, and each field of each type would
//! have code and stack for that. So only the kind travels through the type being read, and the rest waits in the reader.

use super::{Cause, Error, ErrorKind};

/// What a reader keeps of its first fault, whose error the type being read may swallow.
pub(crate) struct FirstFault(Option<Fault>);

struct Fault {
    kind: ErrorKind,
    #[cfg(not(feature = "alloc"))]
    cause: Cause,
    #[cfg(not(feature = "alloc"))]
    offset: usize,
}

#[repr(transparent)]
pub(crate) struct Refusal(#[cfg(feature = "alloc")] Error, #[cfg(not(feature = "alloc"))] ErrorKind);

impl FirstFault {
    pub(crate) const NONE: Self = Self(None);

    #[inline(always)]
    pub(crate) fn kind(&self) -> Option<ErrorKind> {
        self.0.as_ref().map(|fault| fault.kind)
    }

    /// Records a fault whose error is made in full.
    #[inline]
    pub(crate) fn note(&mut self, kind: ErrorKind) {
        self.0.get_or_insert(Fault {
            kind,
            #[cfg(not(feature = "alloc"))]
            cause: Cause::OnlyKind(kind),
            #[cfg(not(feature = "alloc"))]
            offset: 0,
        });
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn refuse(&mut self, cause: Cause, offset: usize) -> Refusal {
        self.note(cause.kind());
        Refusal(Error::of_at(cause, offset))
    }

    #[cfg(not(feature = "alloc"))]
    #[inline]
    pub(crate) fn refuse(&mut self, cause: Cause, offset: usize) -> Refusal {
        let kind = cause.kind();
        self.0.get_or_insert(Fault { kind, cause, offset });
        Refusal(kind)
    }

    /// Completes an error that the type has returned. One that only follows from an earlier, ignored fault gives way
    /// to that.
    pub(crate) fn complete(&self, error: &mut Error) {
        let Some(first) = &self.0 else { return };
        // A type may have put the first fault in its own words.
        if first.kind != error.kind() && error.kind() != ErrorKind::InvalidValue {
            *error = Error::of(Cause::ignored_by_reader(first.kind));
        }
        #[cfg(not(feature = "alloc"))]
        if let super::Text::Deferred(_, _, Cause::OnlyKind(_)) = error.0.text {
            *error = Error::of_at(first.cause, first.offset);
        }
    }
}

impl Refusal {
    #[inline(always)]
    pub(crate) fn error(self) -> Error {
        #[cfg(feature = "alloc")]
        return self.0;
        #[cfg(not(feature = "alloc"))]
        Error::around(super::Text::Deferred(self.0, Default::default(), Cause::OnlyKind(self.0)))
    }
}
