//! Tells what kind of stream some bytes come from, for tools that take any file.
//!
//! ```
//! use gelasia::stream::sniff::{Opening, opening};
//!
//! assert_eq!(opening(&gelasia::described::to_vec(&7)?), Opening::Described);
//! # Ok::<(), gelasia::Error>(())
//! ```

pub use crate::frame::Format;
use crate::frame::{self, DESCRIBED_MAGIC, Head, Header, SHORTEST, binding};

/// What the first bytes of a stream say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Opening {
    /// A plain stream in the described format.
    Described,
    /// A checked stream, with its format if the first header passes its check.
    Checked(Option<Format>),
    /// A plain header and no mark of any format: compact data, or bytes that happen to look so.
    Unmarked,
    /// No message starts like this.
    Foreign,
    /// It takes more bytes to tell. One whole message is always enough.
    Short {
        /// Whether the first byte is that of a checked stream.
        checked: bool,
    },
}

/// How the messages of a described stream are written, from one restart to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// Whether they are in version 2 of the format, or a later one.
    pub compressed: bool,
    /// The [id](crate::described::Dictionary::id) of the dictionary that they need.
    pub dictionary: Option<u16>,
}

impl Mode {
    /// What `message` announces, if it is a restart.
    #[cfg(feature = "std")]
    pub(crate) fn of(message: frame::Message<'_>) -> Option<Self> {
        let message = binding::skip(message);
        let version = *message.body().strip_prefix(&DESCRIBED_MAGIC)?.first()?;
        let dictionary = crate::described::Dictionary::named_by(message).ok()?;
        Some(Self { compressed: version >= 2, dictionary })
    }
}

/// Judges the start of a stream.
pub fn opening(bytes: &[u8]) -> Opening {
    let checked = bytes.get(..1).and_then(frame::least_len).is_some();
    let opening = if checked { checked_opening(bytes) } else { plain_opening(bytes) };
    opening.unwrap_or(Opening::Short { checked })
}

/// The format that the first sound envelope in `bytes` announces, for a checked stream that has lost its start.
///
/// Without one, the error is how many bytes need no second look when more have come.
pub fn find_envelope(bytes: &[u8]) -> Result<Format, usize> {
    let first = frame::heads(bytes).next();
    first.map(|(_, head)| head.contents.format()).ok_or(bytes.len().saturating_sub(SHORTEST - 1))
}

fn checked_opening(bytes: &[u8]) -> Option<Opening> {
    Some(Opening::Checked(Head::parse(bytes.first_chunk()?).map(|head| head.contents.format())))
}

fn plain_opening(bytes: &[u8]) -> Option<Opening> {
    let Ok(header) = Header::parse(bytes) else { return Some(Opening::Foreign) };
    let header = header?;
    let body = &bytes[header.len..];
    let is_bound = header.body_len > 0 && body.first() == Some(&binding::MARK);
    let magic_at = if is_bound { binding::LEN } else { 0 };
    let described = header.body_len > (magic_at + DESCRIBED_MAGIC.len()) as u64
        && body.get(magic_at..)?.first_chunk::<{ DESCRIBED_MAGIC.len() }>()? == &DESCRIBED_MAGIC;
    Some(if described { Opening::Described } else { Opening::Unmarked })
}
