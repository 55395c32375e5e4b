//! Recognises data of other formats, to name it in an error. The command compiles this file too.

/// The first bytes of a recording, and of each of its segments. The container's version follows.
pub(crate) const RECORDING_MAGIC: [u8; 3] = [0xfb, b'G', b'R'];

/// The first bytes of a stream with a type check. The type's fingerprint follows.
pub(crate) const ANNOUNCEMENT_MAGIC: [u8; 3] = [0xfc, b'G', b'T'];

const MOST_LOOKED_AT: usize = 256;

/// A few printable bytes are often a message, or the start of one.
const SHORTEST_TEXT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foreign {
    Json,
    Gzip,
    Zstd,
    Recording,
    TypeChecked,
    Text,
}

impl Foreign {
    /// What an input with this start seems to be. A sound message can seem so too, so this is only for one that fails.
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, 0x08, ..] => return Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => return Some(Self::Zstd),
            _ if start.starts_with(&RECORDING_MAGIC) => return Some(Self::Recording),
            // A reader fails at the first byte, which may be all that has come.
            [_, ..] if ANNOUNCEMENT_MAGIC.starts_with(&start[..start.len().min(3)]) => return Some(Self::TypeChecked),
            _ => {}
        }
        let start = &start[..start.len().min(MOST_LOOKED_AT)];
        let is_text = start.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
            && str::from_utf8(start).err().is_none_or(|cut| cut.error_len().is_none() && start.len() == MOST_LOOKED_AT);
        let text = is_text.then(|| start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start())?;
        let opened = text.split_first().map(|(first, rest)| (first, rest.trim_ascii_start()));
        match opened {
            Some((b'{', [b'"' | b'}', ..]) | (b'[', [b'"' | b'{' | b'[' | b']' | b'-' | b'0'..=b'9', ..])) => {
                Some(Self::Json)
            }
            Some((b'[', rest)) if [&b"true"[..], b"false", b"null"].iter().any(|word| rest.starts_with(word)) => {
                Some(Self::Json)
            }
            _ => (start.len() >= SHORTEST_TEXT).then_some(Self::Text),
        }
    }

    pub(crate) fn hint(self) -> &'static str {
        match self {
            Self::Json => "the input looks like JSON",
            Self::Gzip => "the input looks like gzip data, which must be unpacked first",
            Self::Zstd => "the input looks like zstd data, which must be unpacked first",
            Self::Recording => "the input looks like a recording, which is not read as a stream",
            Self::TypeChecked => "the input announces its type: read it with Options::compact().with_type_check()",
            Self::Text => "the input looks like text",
        }
    }
}
