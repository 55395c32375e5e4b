//! Sources and destinations that fail, and types that swallow errors.

use std::io::{self, Read, Write};

use arbitrary::Arbitrary;
use gelasia::Limits;
use gelasia::io::Writer;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Serialize};

use super::{Case, Entry};

/// How the things around a stream fail. They are the input's last bytes, which have their other meaning too.
#[derive(Arbitrary, Debug)]
pub struct Faults {
    reset_at: u16,
    /// What becomes of each call of the source or the destination, over and over.
    calls: [u8; 7],
    /// Which messages have one of another type before them, or one whose failure is swallowed.
    strays: [u8; 3],
}

impl Faults {
    fn script(&self) -> impl Iterator<Item = u8> + use<> {
        // Each round has a call that works, so that retrying ends.
        self.calls.into_iter().chain([u8::MAX]).cycle()
    }

    /// Stalls change nothing, and a reset is an end of input with an error of its own.
    pub(super) fn check_source(&self, case: &Case, wire: &[u8]) {
        let wire = &wire[..usize::from(self.reset_at) % (wire.len() + 1)];
        let read: Vec<_> = case.reader::<_, Entry>(Failing(wire, self.script())).collect();
        let last = read.last().unwrap().as_ref().unwrap_err();
        assert!(last.io_error_kind() == Some(io::ErrorKind::ConnectionReset) || last.skipped().is_none());
        assert!(read.into_iter().flatten().eq(case.through_reader(wire).into_iter().flatten()));
    }

    /// Just the acknowledged entries are read back, even by a type that swallows errors.
    pub(super) fn check_destination(&self, case: &Case, sent: &[Entry]) {
        let destination = Failing(Vec::new(), self.script());
        let writer = if case.described { Writer::described(destination) } else { Writer::new(destination) };
        let writer = if case.checked { writer.checked() } else { writer };
        let mut writer = writer.with_restart_interval(case.restart_interval.into());
        let mut acknowledged = Vec::new();
        for (entry, stray) in sent.iter().zip(self.strays.into_iter().cycle()) {
            match stray % 4 {
                0 => drop(writer.write(&())),
                1 => assert!(writer.write(&Careless(entry)).is_err()),
                _ => {}
            }
            acknowledged.extend(writer.write(entry).is_ok().then_some(entry));
        }
        while writer.flush().is_err() {}

        let reader = case.reader::<_, Lenient>(&writer.get_ref().0[..]).with_limits(Limits::new()).recovering();
        let read: Vec<_> = reader.flatten().filter_map(|lenient| lenient.0).collect();
        assert!(read.iter().eq(acknowledged));
    }
}

/// A source or a destination whose calls stall, fail or move a few bytes, as a script says.
struct Failing<T, I>(T, I);

impl<I: Iterator<Item = u8>> Read for Failing<&[u8], I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.next().unwrap_or_default() {
            0..32 => Err(io::ErrorKind::WouldBlock.into()),
            32..48 => Err(io::ErrorKind::Interrupted.into()),
            _ if self.0.is_empty() => Err(io::ErrorKind::ConnectionReset.into()),
            call => (&mut self.0).take(u64::from(call - 47)).read(buffer),
        }
    }
}

impl<I: Iterator<Item = u8>> Write for Failing<Vec<u8>, I> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.1.next().unwrap_or_default() {
            0..32 => Err(io::ErrorKind::WouldBlock.into()),
            32..40 => Err(io::ErrorKind::Interrupted.into()),
            40..48 => Err(io::ErrorKind::StorageFull.into()),
            call => self.0.write(&bytes[..bytes.len().min(usize::from(call - 47))]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Swallows the error of a value that is no entry.
struct Lenient(Option<Entry>);

impl<'de> Deserialize<'de> for Lenient {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Entry::deserialize(deserializer).ok()))
    }
}

/// Swallows the error of an element that fails half-way.
struct Careless<'a>(&'a Entry);

impl Serialize for Careless<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cell = std::cell::RefCell::new(());
        // A cell that is borrowed cannot be serialized.
        let _borrowed = cell.borrow_mut();
        let mut elements = serializer.serialize_seq(None)?;
        _ = elements.serialize_element(&(self.0, &cell));
        _ = elements.serialize_element(self.0);
        elements.end()
    }
}
