//! What a reader can do in a source that can seek.

use alloc::vec::Vec;
use std::io::{self, Read, Seek, SeekFrom};

use super::buffer::Buffer;
use super::reader::{Reader, State};
use crate::error::{Result, error};
use crate::frame::{self, Contents, Event, Framing, Input, SHORTEST};
use crate::stream::announcement;

/// How much is read at a time in a search backwards.
const BLOCK_LEN: u64 = 64 << 10;
const LANDMARK_LEN: u64 = 64;

/// Some bytes that have been read, and their offset. A file that no longer has them was cut and written again.
#[derive(Default)]
pub(super) struct Landmark {
    offset: u64,
    bytes: Vec<u8>,
}

impl<R: Read + Seek, T> Reader<R, T> {
    /// Gives the bytes that no message has used back to the file, to be read again.
    ///
    /// A [`following`](Self::following) reader should do so before and after each round of reading. It then
    /// outlives a writer that crashes, cuts its torn tail and appends.
    ///
    /// If the file has lost bytes that were already used, as when it is emptied, that is an error of the kind
    /// [`Io`](crate::ErrorKind::Io). The reader is then at the start of the file, and can go on.
    pub fn unread_tail(&mut self) -> Result<()> {
        if !matches!(self.state, State::Reading) {
            return Ok(());
        }
        self.give_back_tail()?;
        let here = match self.source.stream_position() {
            Err(error) if error.kind() == io::ErrorKind::NotSeekable => return Ok(()),
            here => here?,
        };
        self.intact_at_last_read = Some(self.receiver.splitter().intact_until());
        let Landmark { offset, bytes: known } = core::mem::take(&mut self.landmark);
        let (start, mut bytes) = (here.saturating_sub(LANDMARK_LEN), Vec::new());
        let mut look = || -> io::Result<bool> {
            self.read_at(offset, known.len() as u64, &mut bytes)?;
            let is_same_file = bytes == known;
            self.read_at(start, here - start, &mut bytes)?;
            Ok(is_same_file && bytes.len() as u64 == here - start)
        };
        let is_intact = look();
        self.source.seek(SeekFrom::Start(if matches!(is_intact, Ok(false)) { 0 } else { here }))?;
        if is_intact? {
            self.landmark = Landmark { offset: start, bytes };
            return Ok(());
        }
        self.receiver.start_again();
        let words = alloc::format!("the file was emptied or cut, and no longer has the {here} bytes read from it");
        Err(io::Error::other(words).into())
    }

    /// Goes to any place in a [checked](crate::Options::checked) file. Reading resumes at the first message from there
    /// on that depends on no other: the next one in the compact format, and the next restart in the described one.
    ///
    /// What lies before that is no error. Offsets count from the start of the file, and messages are numbered anew.
    /// To miss nothing, use [`seek_before`](Self::seek_before).
    ///
    /// ```
    /// use std::io::{Cursor, SeekFrom};
    ///
    /// let options = gelasia::Options::described().checked().with_restart_interval(10);
    /// let mut writer = options.writer(Vec::new());
    /// (0..1000u32).try_for_each(|number| writer.write(&number))?;
    /// let mut reader = options.reader::<_, u32>(Cursor::new(writer.into_inner()));
    /// reader.seek(SeekFrom::End(-200))?;
    /// assert_eq!(reader.next().unwrap()?, 990);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    ///
    /// A place before the start of the file is its start. `Current` counts from the first byte not yet used.
    pub fn seek(&mut self, place: SeekFrom) -> Result<()> {
        let offset = self.offset_of(place)?;
        self.join_at(offset)
    }

    /// Like [`seek`](Self::seek), but goes back to the last message at or before `place` that depends on no other, and
    /// gives its offset. Without one, it goes to the start of the file.
    ///
    /// So `seek_before(SeekFrom::End(0))` tails a log. To resume at a saved [`position`](Self::position), seek before
    /// it and pass over the messages that end at or before it.
    pub fn seek_before(&mut self, place: SeekFrom) -> Result<u64> {
        let place = self.offset_of(place)?;
        let len = self.source.seek(SeekFrom::End(0))?;
        let (mut block, mut end) = (Vec::new(), len.min(place + 1));
        let offset = loop {
            let start = end.saturating_sub(BLOCK_LEN);
            // A head that starts in the block may end behind it.
            self.read_at(start, end - start + SHORTEST as u64 - 1, &mut block)?;
            let heads = frame::heads(&block).map(|(at, head)| (start + at as u64, head));
            // One that is unfinished may be a torn tail, which a repair will remove.
            let whole = heads.filter(|(at, head)| head.contents != Contents::Sequel && at + head.frame_len() <= len);
            match whole.last() {
                Some((offset, _)) => break offset,
                None if start == 0 => break 0,
                None => end = start,
            }
        };
        self.join_at(offset).map(|()| offset)
    }

    fn offset_of(&mut self, place: SeekFrom) -> Result<u64> {
        if self.receiver.settings().framing != Framing::Checked {
            return Err(error!(InvalidParameter, "only a checked stream can be read from the middle"));
        }
        let offset = match place {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(distance) => self.source.seek(SeekFrom::End(0))?.saturating_add_signed(distance),
            SeekFrom::Current(distance) => {
                let here = self.source.stream_position()?.saturating_sub(self.buffer.unused().len() as u64);
                here.saturating_add_signed(distance)
            }
        };
        // No file is longer, and offsets must have room to grow.
        Ok(offset.min(i64::MAX as u64))
    }

    fn join_at(&mut self, offset: u64) -> Result<()> {
        if !self.receiver.checks_type() {
            return self.go_to(offset);
        }
        // The type is announced at the start. Unless it is known and right, the reader stays there.
        let mut head = Vec::new();
        let read = self.read_at(0, announcement::LEN as u64, &mut head);
        self.receiver.start_again();
        self.go_to(0)?;
        read?;
        let step = self.receiver.next(&mut head, Input::Open);
        match step.event {
            Event::Failed(error) => Err(error),
            _ if step.used == 0 => Ok(()),
            _ => self.go_to(offset),
        }
    }

    fn go_to(&mut self, offset: u64) -> Result<()> {
        let offset = self.source.seek(SeekFrom::Start(offset))?;
        self.landmark = Landmark::default();
        self.receiver.splitter_mut().join_at(offset);
        (self.buffer, self.state) = (Buffer::default(), State::Reading);
        Ok(())
    }

    pub(super) fn give_back_tail(&mut self) -> Result<()> {
        let len = self.receiver.splitter().unreported() + self.buffer.unused().len() as u64;
        if len > 0 {
            self.source.seek(SeekFrom::Current(-(len as i64)))?;
            self.buffer.drop_unused();
            self.receiver.splitter_mut().rewind();
        }
        Ok(())
    }

    /// Replaces `bytes` with at most `len` from `offset`.
    fn read_at(&mut self, offset: u64, len: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.clear();
        self.source.seek(SeekFrom::Start(offset))?;
        (&mut self.source).take(len).read_to_end(bytes).map(drop)
    }
}
