//! Where data comes from: a file or standard input.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom, Write};
use std::rc::Rc;
use std::time::Duration;

use crate::args::Source;
use crate::failure::{Failure, while_doing};
use crate::output::Output;
use crate::progress::Progress;
use crate::text::file_name;
use crate::unpack::Packing;

const PEEK_LEN: usize = 64 << 10;
/// How long a file that is followed is left alone once it has nothing new.
const FOLLOW_PAUSE: Duration = Duration::from_millis(50);

pub struct Input<'o> {
    source: Box<dyn Read>,
    /// A second handle on the source, with the same offset, if that is a regular file.
    file: Option<File>,
    is_named: bool,
    follows: bool,
    name: String,
    is_terminal: bool,
    /// What has been peeked at and not yet read.
    ahead: Cursor<Vec<u8>>,
    /// A terminal would go on after the end, if asked again.
    ended: bool,
    bytes_taken: u64,
    /// Of an input that is packed, how many packed bytes have been taken.
    packed_taken: Option<Rc<Cell<u64>>>,
    progress: Progress,
    output: &'o Output,
}

impl<'o> Input<'o> {
    /// `may_draw` says that nothing else is writing to the terminal while the input is read.
    pub fn open(args: &Source, output: &'o Output, may_draw: bool) -> Result<Self, Failure> {
        let wants_bar = may_draw && !args.reading.no_progress;
        let Some(path) = args.path() else {
            return Ok(Self::standard(output, wants_bar));
        };
        let name = file_name(path);
        if output.replaces(path) {
            return Err(Failure::Usage(format!("{name} is both the input and the output")));
        }
        let file = File::open(path).map_err(|error| while_doing("read", &name, &error))?;
        let handle = file.try_clone().ok();
        Ok(Self { is_named: true, ..Self::new(file, name, handle, output, wants_bar) })
    }

    pub fn standard(output: &'o Output, wants_bar: bool) -> Self {
        let name = "standard input".into();
        // The buffer of `stdin` would be left behind by a seek.
        match standard_file().filter(|file| regular_len(file).is_some()) {
            Some(file) => {
                let handle = file.try_clone().ok();
                Self::new(file, name, handle, output, wants_bar)
            }
            None => Self::new(io::stdin().lock(), name, None, output, wants_bar),
        }
    }

    fn new(
        source: impl Read + IsTerminal + 'static,
        name: String,
        file: Option<File>,
        output: &'o Output,
        wants_bar: bool,
    ) -> Self {
        let is_terminal = source.is_terminal();
        let len = file.as_ref().and_then(regular_len);
        let file = file.filter(|_| len.is_some());
        file.iter().for_each(|file| output.derives_from(file));
        let progress = Progress::new(len, wants_bar && !is_terminal);
        let (source, ahead) = (Box::new(source), Cursor::default());
        let (is_named, follows, ended) = (false, false, false);
        Self {
            source,
            file,
            is_named,
            follows,
            name,
            is_terminal,
            ahead,
            ended,
            bytes_taken: 0,
            packed_taken: None,
            progress,
            output,
        }
    }

    /// From here on gives the contents of an input that is packed with gzip or zstd. Nothing may have been read yet.
    pub fn unpack(&mut self) -> io::Result<()> {
        self.peek_more()?;
        while Packing::may_start(self.peeked()) && self.peeked().len() < Packing::MARK_LEN && self.peek_more()? {}
        let Some(packing) = Packing::of(self.peeked()) else { return Ok(()) };
        let packed = std::mem::take(&mut self.ahead).chain(std::mem::replace(&mut self.source, Box::new(io::empty())));
        let unpacked = packing.unpack(packed, Rc::clone(self.packed_taken.insert(Rc::default())));
        self.source = unpacked.map_err(|error| while_doing("read", &self.name, &error))?;
        self.ended = false;
        self.peek_more().map(drop)
    }

    /// Whether it can keep its reader waiting.
    pub fn is_live(&self) -> bool {
        self.file.is_none()
    }

    /// Makes peeking wait at the end of a regular file. A pipe waits by itself, and its end is final.
    pub fn follow(&mut self) {
        self.follows = self.file.is_some();
    }

    pub fn follows(&self) -> bool {
        self.follows
    }

    /// Standard input need not start at the start of its file.
    pub fn can_seek(&self) -> bool {
        self.is_named && self.file.is_some()
    }

    /// Of a regular file, as it is now.
    pub fn file_len(&self) -> io::Result<u64> {
        self.file.as_ref().map_or(Ok(0), |file| Ok(file.metadata()?.len()))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// The bytes taken from the source so far.
    pub fn bytes_taken(&self) -> u64 {
        self.bytes_taken
    }

    pub fn warn(&self, words: &str) {
        self.report(&format!("{}: {words}", self.name));
    }

    /// [`warn`](Self::warn) with words that name the input already.
    pub fn report(&self, words: &str) {
        self.progress.warn(words);
    }

    /// The start of the input, as far as [`peek_more`](Self::peek_more) has got. Reading gives these bytes again.
    pub fn peeked(&self) -> &[u8] {
        self.ahead.get_ref()
    }

    /// Waits for more bytes to peek at, and says whether any came.
    pub fn peek_more(&mut self) -> io::Result<bool> {
        let mut chunk = [0; PEEK_LEN];
        let mut count = self.take_from_source(&mut chunk)?;
        while count == 0 && self.follows {
            self.await_growth()?;
            count = self.take_from_source(&mut chunk)?;
        }
        self.ahead.get_mut().extend_from_slice(&chunk[..count]);
        Ok(count > 0)
    }

    fn take_from_source(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The source may keep us waiting, and what is finished must not wait with us.
        self.output.flush()?;
        while !self.ended && !buffer.is_empty() {
            match self.source.read(buffer) {
                Ok(0) if self.follows => break,
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.bytes_taken += count as u64;
                    self.progress.set(self.packed_taken.as_ref().map_or(self.bytes_taken, |taken| taken.get()));
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(while_doing("read", &self.name, &error)),
            }
        }
        Ok(0)
    }

    /// Gives a followed file time to grow.
    pub fn await_growth(&self) -> io::Result<()> {
        let Some(mut file) = self.file.as_ref() else { return Ok(()) };
        std::thread::sleep(FOLLOW_PAUSE);
        let mut check = || match file.metadata()?.len() < file.stream_position()? {
            true => Err(io::Error::other("it is shorter than what has been read")),
            false => Ok(()),
        };
        check().map_err(|error| while_doing("follow", &self.name, &error))
    }
}

impl Seek for Input<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        let mut file = self.file.as_ref().ok_or(io::ErrorKind::NotSeekable)?;
        // A place past the end is the end, where a followed file will grow.
        let place = match place {
            SeekFrom::Start(offset) => SeekFrom::Start(offset.min(file.metadata()?.len())),
            SeekFrom::Current(distance) => {
                let unread = self.ahead.get_ref().len() as u64 - self.ahead.position();
                SeekFrom::Current(distance.saturating_sub_unsigned(unread))
            }
            SeekFrom::End(_) => place,
        };
        self.bytes_taken = file.seek(place).map_err(|error| while_doing("read", &self.name, &error))?;
        (self.ahead, self.ended) = (Cursor::default(), false);
        Ok(self.bytes_taken)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.ahead.read(buffer)? {
            0 => self.take_from_source(buffer),
            count => Ok(count),
        }
    }
}

fn regular_len(file: &File) -> Option<u64> {
    file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

#[cfg(unix)]
fn standard_file() -> Option<File> {
    use std::os::fd::AsFd;
    io::stdin().as_fd().try_clone_to_owned().ok().map(File::from)
}

#[cfg(not(unix))]
fn standard_file() -> Option<File> {
    None
}
