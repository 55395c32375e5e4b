//! The ends with no I/O that check their type, and what all sending ends share.

use alloc::vec::Vec;
use core::any::type_name;

use serde::{Deserialize, Serialize};

use super::output::Output;
use super::{Receiver, Sender, announcement};
use crate::error::{Result, error};
use crate::fingerprint::fingerprint;

/// The fingerprint of the last type, for the ends that are told their type anew with each message.
#[derive(Clone, Copy, Debug, Default)]
struct LastType(Option<(&'static str, u64)>);

impl LastType {
    #[inline]
    fn fingerprint<'de, T: Deserialize<'de>>(&mut self) -> u64 {
        match self.0 {
            Some((last, fingerprint)) if core::ptr::eq(last, type_name::<T>()) => fingerprint,
            _ => self.replace(type_name::<T>(), fingerprint::<T>),
        }
    }

    /// A program may hold several copies of one name.
    #[cold]
    fn replace(&mut self, name: &'static str, fingerprint: fn() -> u64) -> u64 {
        let known = self.0.filter(|&(last, _)| last == name);
        self.0.insert((name, known.map_or_else(fingerprint, |(_, known)| known))).1
    }
}

/// Keeps a sending end to one type, and knows whether that has been announced.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Announcer {
    /// The stream's type, once that is settled.
    own: Option<u64>,
    announced: Option<u64>,
    last: LastType,
}

impl Announcer {
    /// Changes the stream's type. If it is another, the next message announces it.
    #[cfg(feature = "codec")]
    pub(crate) fn retyped(self, fingerprint: u64) -> Self {
        Self { own: Some(fingerprint), ..self }
    }

    /// Checks that `T` is the stream's type, or makes it so if there is none yet. Gives its fingerprint.
    #[inline]
    pub(crate) fn admit<'de, T: Deserialize<'de>>(&mut self) -> Result<u64> {
        let fingerprint = self.last.fingerprint::<T>();
        if *self.own.get_or_insert(fingerprint) == fingerprint {
            return Ok(fingerprint);
        }
        let name = type_name::<T>();
        Err(error!(InvalidParameter, "a stream with a type check has one type, and {name} is another: send an enum"))
    }

    /// Whether a message of type `T` can go out with no more ado.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn has_announced<'de, T: Deserialize<'de>>(&mut self) -> bool {
        self.announced == Some(self.last.fingerprint::<T>())
    }

    /// What must precede the next message.
    #[inline]
    pub(crate) fn due(&self) -> Option<[u8; announcement::LEN]> {
        self.own.filter(|_| self.own != self.announced).map(announcement::of)
    }

    pub(crate) fn note_sent(&mut self) {
        self.announced = self.own;
    }

    pub(crate) fn restart(&mut self) {
        self.announced = None;
    }

    /// Puts a due announcement in front of the message at `start`. The message is encoded first, as that may fail.
    #[inline]
    pub(crate) fn announce(&mut self, start: usize, output: &mut impl Output) {
        if self.own != self.announced {
            self.announce_now(start, output);
        }
    }

    #[cold]
    fn announce_now(&mut self, start: usize, output: &mut impl Output) {
        if let Some(announcement) = self.due() {
            output.append(&announcement);
            output[start..].rotate_right(announcement.len());
            self.note_sent();
        }
    }
}

/// A [`Sender`] that announces its type in its first frame, from
/// [`with_type_check`](crate::Options::with_type_check). The first value settles the type.
#[derive(Clone, Debug)]
pub struct TypeCheckedSender {
    sender: Sender,
    announcer: Announcer,
}

impl TypeCheckedSender {
    pub(crate) fn around(sender: Sender) -> Self {
        Self { sender, announcer: Announcer::default() }
    }

    /// Appends one frame to `output` and returns its length. After an error nothing has been appended.
    ///
    /// A type with another fingerprint than the first is an [`InvalidParameter`](crate::ErrorKind::InvalidParameter).
    #[inline]
    pub fn encode<'de, T: Serialize + Deserialize<'de>>(&mut self, value: &T, output: &mut Vec<u8>) -> Result<usize> {
        let start = output.len();
        self.announcer.admit::<T>()?;
        self.sender.encode_into::<false, T>(value, output)?;
        self.announcer.announce(start, output);
        Ok(output.len() - start)
    }

    /// Announces the type again in the next frame. Call it when a receiver joins, or may have lost the first frame.
    pub fn restart(&mut self) {
        self.announcer.restart();
    }
}

/// A [`Receiver`] that delivers a value only as the type that the sender has announced, from
/// [`with_type_check`](crate::Options::with_type_check).
#[derive(Clone, Debug)]
pub struct TypeCheckedReceiver {
    receiver: Receiver,
    announced: Option<u64>,
    last: LastType,
}

impl TypeCheckedReceiver {
    pub(crate) fn around(receiver: Receiver) -> Self {
        Self { receiver, announced: None, last: LastType::default() }
    }

    /// Reads a frame. The value may borrow from it and from the receiver.
    ///
    /// Every frame is an error until one has announced the fingerprint of `T`.
    #[inline]
    pub fn decode<'de, T: Deserialize<'de>>(&'de mut self, frame: &'de [u8]) -> Result<T> {
        let message = if announcement::starts(frame) { self.take_announcement(frame)? } else { frame };
        announcement::compare(self.announced, self.last.fingerprint::<T>())?;
        self.receiver.decode_in::<false, T>(message)
    }

    #[cold]
    fn take_announcement<'f>(&mut self, frame: &'f [u8]) -> Result<&'f [u8]> {
        // A damaged one may have named another type.
        self.announced = None;
        self.announced = Some(announcement::read(frame)?);
        self.receiver.splitter_mut().pass(announcement::LEN);
        Ok(&frame[announcement::LEN..])
    }
}
