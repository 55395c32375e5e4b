//! Input that is packed with gzip or zstd.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Packing {
    Gzip,
    Zstd,
    /// One that is only named.
    Other(&'static str),
}

impl Packing {
    /// So many bytes tell, of those that begin as a packed input does.
    pub const MARK_LEN: usize = 4;

    /// Whether `start` could begin a packed input. No JSON begins so.
    pub fn may_start(start: &[u8]) -> bool {
        matches!(start, [0x1f | 0x28 | 0x50..=0x5f | 0xfd | b'B', ..])
    }

    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a frame that is skipped, as pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', ..] => Some(Self::Other("xz")),
            [b'B', b'Z', b'h', ..] => Some(Self::Other("bzip2")),
            [b'P', b'K', 3, 4, ..] => Some(Self::Other("zip")),
            _ => None,
        }
    }

    /// Keeps the count of packed bytes in `taken`.
    pub fn unpack(self, source: impl Read + 'static, taken: Rc<Cell<u64>>) -> io::Result<Box<dyn Read>> {
        let source = Counted(source, taken);
        Ok(match self {
            Self::Gzip => Box::new(Unpacking(flate2::read::MultiGzDecoder::new(source), "gzip")),
            Self::Zstd => Box::new(Unpacking(zstd::Decoder::new(source)?, "zstd")),
            Self::Other(name) => {
                let words = format!("it is packed with {name}, and only gzip and zstd are read: unpack it into a pipe");
                return Err(io::Error::new(io::ErrorKind::InvalidData, words));
            }
        })
    }
}

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

/// Tells faults of the data from those of the system.
struct Unpacking<R>(R, &'static str);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(
                io::ErrorKind::InvalidData,
                format!("its {} data is damaged or cut short: {error}", self.1),
            ),
        })
    }
}
