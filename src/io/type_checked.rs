//! The blocking writer that announces its type.

use core::fmt;
use std::io::Write;

use serde::{Deserialize, Serialize};

use super::Writer;
use crate::error::Result;
use crate::stream::{Announcer, announcement};

/// A [`Writer`] that announces its type ahead of its first message, from
/// [`with_type_check`](crate::Options::with_type_check). The first value settles the type.
pub struct TypeCheckedWriter<W> {
    writer: Writer<W>,
    announcer: Announcer,
}

impl<W: Write> TypeCheckedWriter<W> {
    pub(crate) fn around(writer: Writer<W>) -> Self {
        Self { writer, announcer: Announcer::default() }
    }

    /// See [`Writer::write`].
    ///
    /// A type with another fingerprint than the first is an [`InvalidParameter`](crate::ErrorKind::InvalidParameter),
    /// and one that a log does not hold is a [`WrongFormat`](crate::ErrorKind::WrongFormat). Nothing is written then.
    pub fn write<'de, T: Serialize + Deserialize<'de>>(&mut self, value: &T) -> Result<()> {
        if self.announcer.has_announced::<T>() && self.writer.turns.is_none() {
            return self.writer.write_alone::<false, T>(value);
        }
        // A value that is refused settles nothing.
        let mut announcer = self.announcer;
        let own = announcer.admit::<T>()?;
        self.writer.write_behind(value, |log| {
            let Some(log) = log else { return Ok(announcer.due()) };
            // Since the last turn the file may have been emptied, and begun again by anyone.
            match &log.head()?[..] {
                [] => Ok(Some(announcement::of(own))),
                head => announcement::compare(Some(announcement::read(head)?), own).map(|()| None),
            }
        })?;
        announcer.note_sent();
        self.announcer = announcer;
        Ok(())
    }

    /// See [`Writer::replace_destination`]. The type is announced there too.
    pub fn replace_destination(&mut self, destination: W) -> W {
        self.announcer.restart();
        self.writer.replace_destination(destination)
    }

    /// See [`Writer::flush`].
    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    /// The destination.
    pub fn get_ref(&self) -> &W {
        self.writer.get_ref()
    }

    /// The destination. To go on in another, use [`replace_destination`](Self::replace_destination).
    pub fn get_mut(&mut self) -> &mut W {
        self.writer.get_mut()
    }

    /// See [`Writer::into_inner`].
    pub fn into_inner(self) -> W {
        self.writer.into_inner()
    }
}

impl<W> fmt::Debug for TypeCheckedWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.writer.sender.settings().debug_as("TypeCheckedWriter", f)
    }
}
