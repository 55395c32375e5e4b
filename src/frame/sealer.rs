//! The sending side of the framing: puts messages in their envelopes, if the stream has any.

use super::envelope::{self, Contents, ENVELOPE_LEN};
use super::header::{self, CHECKED_MARK, Message};
use super::settings::{Format, Framing, Settings};
use super::{DESCRIBED_MAGIC, checked_limits};
use crate::error::{Result, error};

#[derive(Clone, Default)]
pub(crate) struct Sealer {
    settings: Settings,
    /// The checksum of the last message.
    previous: u32,
}

/// Whether an encoded described message may build on those before it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sequels {
    Refused,
    Allowed,
}

impl Sealer {
    pub(crate) fn new(format: Format) -> Self {
        Self { settings: Settings::of(format), previous: 0 }
    }

    /// Their limits are kept to what the framing can announce.
    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn configure(&mut self, change: impl FnOnce(Settings) -> Settings) {
        self.settings = change(self.settings);
        if self.settings.framing == Framing::Checked {
            self.settings.limits = checked_limits(self.settings.limits);
        }
    }

    /// Completes a plain message that lies behind [`Settings::envelope_len`] free bytes.
    #[inline]
    pub(crate) fn seal(&mut self, frame: &mut [u8]) {
        if self.settings.framing == Framing::Checked {
            self.seal_checked(frame);
        }
    }

    fn seal_checked(&mut self, frame: &mut [u8]) {
        let contents = match self.settings.format {
            Format::Compact => Contents::Compact,
            Format::Described if is_fresh(&frame[ENVELOPE_LEN..]) => Contents::Restart,
            Format::Described => Contents::Sequel,
        };
        self.previous = envelope::seal(frame, contents, self.previous);
    }

    /// Checks that `bytes`, which were encoded elsewhere, are one plain message that may come next.
    pub(crate) fn admit(&self, bytes: &[u8], sequels: Sequels) -> Result<()> {
        let (message, rest) = Message::split_from(bytes, self.settings.limits)?;
        header::expect_end(bytes, rest)?;
        let body = message.body();
        match self.settings.format {
            Format::Compact => Ok(()),
            Format::Described if is_fresh(body) && body.starts_with(&DESCRIBED_MAGIC) => Ok(()),
            Format::Described if is_fresh(body) || body.is_empty() => {
                Err(error!(WrongFormat, "the message is not in the described format, and the stream is"))
            }
            Format::Described if sequels == Sequels::Allowed => Ok(()),
            Format::Described => Err(error!(
                OutOfStep,
                "the message is compact, or builds on described ones that this stream has not sent; \
                 described::to_vec makes one that stands alone"
            )),
        }
    }

    /// What must follow a message that went out without its last bytes, `unsent`. `None` if nothing can.
    pub(crate) fn after_cut(&self, unsent: &[u8]) -> Option<&'static [u8]> {
        match (self.settings.framing, unsent) {
            (Framing::Plain, _) => None,
            // The mark of the next message would complete this one, and the next would be lost in its place.
            (Framing::Checked, [CHECKED_MARK, ..]) => Some(&[0]),
            (Framing::Checked, _) => Some(&[]),
        }
    }
}

/// Whether the described message that ends `bytes` depends on no other.
fn is_fresh(bytes: &[u8]) -> bool {
    bytes.last().is_some_and(|last| last >> 6 == 0b11)
}
