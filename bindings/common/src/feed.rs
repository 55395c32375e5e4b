//! A reader that is handed its bytes.

use std::io::{self, Read};

use gelasia::io::Reader;
use gelasia::options::Described;
use gelasia::{ErrorKind, Options};
use serde::de::DeserializeOwned;

use crate::Failure;

/// Takes a stream in chunks of any size. It iterates over the messages that are whole, and goes on after a `push`.
pub struct Feed<T> {
    reader: Reader<Chunks, T>,
    pushed: u64,
    /// Whether the last message ended where the bytes do. That spares most calls the making of a `WouldBlock`.
    is_drained: bool,
    last_error: Option<ErrorKind>,
}

#[derive(Default)]
struct Chunks {
    bytes: Vec<u8>,
    taken: usize,
    has_ended: bool,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() && !self.has_ended {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        let len = (&self.bytes[self.taken..]).read(buffer)?;
        self.taken += len;
        if self.taken == self.bytes.len() {
            self.taken = 0;
            self.bytes.clear();
            self.bytes.shrink_to(1 << 16);
        }
        Ok(len)
    }
}

impl<T> Feed<T> {
    pub fn new(options: &Options<Described>, recovers: bool) -> Self {
        let reader = options.reader(Chunks::default());
        let reader = if recovers { reader.recovering() } else { reader };
        Self { reader, pushed: 0, is_drained: true, last_error: None }
    }

    pub fn push(&mut self, chunk: &[u8]) -> Result<(), Box<Failure>> {
        let chunks = self.reader.get_mut();
        if chunks.has_ended {
            return Err(match self.last_error {
                Some(kind) => Failure::new(kind, format!("the stream has ended, after an error ({kind})")),
                None => Failure::new(ErrorKind::InvalidParameter, "the stream has been finished"),
            });
        }
        chunks.bytes.extend_from_slice(chunk);
        self.pushed += chunk.len() as u64;
        self.is_drained = false;
        Ok(())
    }

    /// Says that no more will come, so that a message that was cut off is an error.
    pub fn finish(&mut self) {
        self.reader.get_mut().has_ended = true;
        self.is_drained = false;
    }
}

impl<T: DeserializeOwned> Iterator for Feed<T> {
    type Item = Result<T, Box<Failure>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.is_drained {
            return None;
        }
        match self.reader.next() {
            Some(Ok(value)) => {
                self.is_drained = self.reader.position() == self.pushed;
                self.last_error = None;
                Some(Ok(value))
            }
            Some(Err(error)) if error.kind() == ErrorKind::Io => None,
            Some(Err(error)) => {
                self.last_error = Some(error.kind());
                Some(Err(error.into()))
            }
            None if self.reader.get_ref().has_ended => None,
            // The reader cannot get past its last error. Waiting in silence would lose all that is pushed.
            None => {
                *self.reader.get_mut() = Chunks { has_ended: true, ..Chunks::default() };
                self.push(&[]).err().map(Err)
            }
        }
    }
}
