//! Takes exactly one message from a reader, for callers who own the bytes after it.

use alloc::vec::Vec;
use std::io::{self, Read};

use super::header::{Header, name_foreign};
use crate::error::{Cause, Error, Result};
use crate::limits::Limits;

pub(crate) fn read_one(reader: &mut dyn Read, limits: Limits) -> Result<Vec<u8>> {
    let mut message = Vec::with_capacity(128);
    let header = loop {
        if let Some(header) = Header::parse(&message)? {
            break header;
        }
        if read_more(reader, 1, &mut message)? == 0 {
            return Err(truncated(message.len() as u64, None));
        }
    };
    let len = limits.check_size(header.message_len()).map_err(|error| error.at(0))?;
    // The buffer grows with the bytes that arrive, not with what the header claims.
    read_more(reader, header.body_len, &mut message)?;
    if message.len() < len {
        return Err(name_foreign(truncated(message.len() as u64, Some(len as u64)), &message));
    }
    Ok(message)
}

fn read_more(reader: &mut dyn Read, count: u64, message: &mut Vec<u8>) -> Result<usize> {
    reader.take(count).read_to_end(message).map_err(|cause| {
        let invites_retry = matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut);
        if invites_retry && !message.is_empty() { stalled(&cause, message.len()) } else { cause.into() }
    })
}

#[cold]
fn truncated(present: u64, expected: Option<u64>) -> Error {
    Error::of_at(Cause::truncated(present, expected), 0)
}

/// A second call would take the rest of the message for the start of one.
#[cold]
fn stalled(cause: &io::Error, lost: usize) -> Error {
    let words = alloc::format!(
        "the input stalled {lost} bytes into a message ({cause}), and from_reader cannot resume: \
         use gelasia::io::Reader on a source that may time out or not block"
    );
    io::Error::other(words).into()
}
