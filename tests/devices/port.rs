//! A driver that moves a few bytes at a time, and fails where it is told to.

use std::collections::VecDeque;

use embedded_io::{ErrorKind, ErrorType, Read, Write};

pub struct Port {
    /// What is written goes in at the back, and reads take from the front.
    pub bytes: VecDeque<u8>,
    pub piece: usize,
    /// The outcomes of the next calls. Those after them succeed.
    pub script: VecDeque<Result<(), ErrorKind>>,
    pub flushes: usize,
}

impl Port {
    pub fn new(bytes: &[u8], piece: usize) -> Self {
        Self { bytes: bytes.to_vec().into(), piece, script: VecDeque::new(), flushes: 0 }
    }

    pub fn failing_after(mut self, calls: usize, kind: ErrorKind) -> Self {
        self.script = std::iter::repeat_n(Ok(()), calls).chain([Err(kind)]).collect();
        self
    }

    fn outcome(&mut self) -> Result<(), ErrorKind> {
        self.script.pop_front().unwrap_or(Ok(()))
    }
}

impl ErrorType for Port {
    type Error = ErrorKind;
}

impl Read for Port {
    fn read(&mut self, room: &mut [u8]) -> Result<usize, ErrorKind> {
        assert!(!room.is_empty(), "the answer would look like the end of the input");
        self.outcome()?;
        let count = room.len().min(self.piece).min(self.bytes.len());
        room[..count].fill_with(|| self.bytes.pop_front().unwrap());
        Ok(count)
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.outcome()?;
        let count = bytes.len().min(self.piece);
        self.bytes.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.outcome().map(|()| self.flushes += 1)
    }
}
