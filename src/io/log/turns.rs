//! Lets a log's writer share its file with other writers, and with whatever empties it.
//!
//! A described message must lie right behind the one that it builds on. So for each message the writer locks the file,
//! sees whether it still ends with its own last bytes, and restarts if not.

use alloc::vec::Vec;
use core::time::Duration;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::time::Instant;

use super::survey::{At, Survey, torn_tail};
use crate::error::Result;
use crate::frame::Format;
use crate::io::lock::{self, Attempt};
use crate::stream::{Sender, announcement};

/// A lock that is held for longer is taken to be the program's own, as under `flock(1)`, and is not waited for.
const PATIENCE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(1);

/// How many of its last bytes a writer knows its place by.
const ENDING_LEN: usize = 64;

pub(in crate::io) struct Turns {
    /// A second descriptor of the writer's handle, with the same lock and the same offset.
    file: File,
    /// Whether the program has had the chance to put another destination in that handle's place.
    pub(in crate::io) may_be_replaced: bool,
    /// Where this writer left the file, and the bytes before that place.
    end: u64,
    ending: Vec<u8>,
    locked_since: Option<Instant>,
    has_lost_patience: bool,
}

impl Turns {
    pub(super) fn new(file: &File) -> Result<Self> {
        let (file, ending) = (file.try_clone()?, Vec::new());
        Ok(Self { file, may_be_replaced: false, end: 0, ending, locked_since: None, has_lost_patience: false })
    }

    pub(in crate::io) fn file_len(&self) -> Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// The first bytes of the file, as many as would announce its type.
    pub(in crate::io) fn head(&self) -> Result<Vec<u8>> {
        let mut head = [0; announcement::LEN];
        let len = At { file: &self.file, offset: 0 }.read(&mut head)?;
        Ok(head[..len].to_vec())
    }

    /// Waits for the lock.
    pub(in crate::io) fn begin(&mut self) {
        let (mut waited, mut pause) = (Duration::ZERO, Duration::from_micros(20));
        let mut attempt = lock::try_lock(&self.file);
        while attempt == Attempt::Busy && !self.has_lost_patience && waited < PATIENCE {
            std::thread::sleep(pause);
            (waited, pause) = (waited + pause, LONGEST_PAUSE.min(2 * pause));
            attempt = lock::try_lock(&self.file);
        }
        self.has_lost_patience = attempt == Attempt::Busy;
        self.locked_since = (attempt == Attempt::Locked).then(Instant::now);
    }

    /// Restarts `sender` if the file is not as this writer left it.
    pub(in crate::io) fn catch_up(&mut self, sender: &mut Sender) -> Result<()> {
        if sender.settings().format == Format::Compact {
            return Ok(());
        }
        // One read shows both that the bytes are there and that none follow.
        let (file, mut found) = (&self.file, [0; ENDING_LEN + 1]);
        let known_until = match (At { file, offset: self.end - self.ending.len() as u64 }).read(&mut found)? {
            len if found[..len] == self.ending => return Ok(()),
            len if found[..len].starts_with(&self.ending) => self.end,
            _ => 0,
        };
        sender.restart();
        // Another writer may have died inside a message. What cannot be understood is left as it is.
        let mut survey = Survey::new(file, Format::Described, known_until);
        let intact_until = survey.read();
        survey.inform(sender);
        let mut len = file.metadata()?.len();
        if let Ok(cut) = intact_until.and_then(|until| torn_tail(file, until.min(len)..len))
            && cut < len
            && self.locked_since.is_some()
        {
            file.set_len(cut)?;
            len = cut;
        }
        self.end_with(len)
    }

    /// Notes that `frame` has been appended.
    pub(in crate::io) fn wrote(&mut self, frame: &[u8], sender: &mut Sender) -> Result<()> {
        if sender.settings().format == Format::Compact {
            return Ok(());
        }
        self.end += frame.len() as u64;
        self.ending.clear();
        self.ending.extend(&frame[frame.len().saturating_sub(ENDING_LEN)..]);
        // After so long a turn, another writer may have stopped waiting.
        let may_be_overtaken = self.locked_since.map_or(self.has_lost_patience, |since| since.elapsed() > PATIENCE / 2);
        if may_be_overtaken && crate::frame::is_sequel(frame) && self.file.stream_position()? != self.end {
            sender.restart();
            let words = "another writer came in between, so the message cannot be read; write it again";
            return Err(io::Error::other(words).into());
        }
        Ok(())
    }

    pub(in crate::io) fn end(&mut self) {
        if self.locked_since.take().is_some() {
            lock::unlock(&self.file);
        }
    }

    /// Notes that the file is sound, and `len` bytes long.
    pub(super) fn end_with(&mut self, len: u64) -> Result<()> {
        self.end = len;
        self.ending.resize(len.min(ENDING_LEN as u64) as usize, 0);
        let read = At { file: &self.file, offset: len - self.ending.len() as u64 }.read(&mut self.ending)?;
        // If it has just been emptied, the next turn starts from nothing.
        if read < self.ending.len() {
            self.end = 0;
            self.ending.clear();
        }
        Ok(())
    }
}
