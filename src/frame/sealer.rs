//! The sending side of the framing: puts messages in their envelopes, if the stream has any.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::binding::{self, is_fresh};
use super::envelope::{self, Contents, ENVELOPE_LEN, Linking};
use super::header::{self, CHECKED_MARK, Message};
use super::settings::{Format, Framing, Settings};
use super::{DESCRIBED_MAGIC, checked_limits};
use crate::error::{Result, error};

#[derive(Clone, Default)]
pub(crate) struct Sealer {
    settings: Settings,
    /// The checksum of the last message.
    previous: u32,
    linking: Linking,
}

/// The checksum of a sequel, and that of the message it builds on. Together they stand for all of its run so far.
#[derive(Clone, Copy, PartialEq)]
#[repr(C, align(8))]
pub(crate) struct Link {
    pub(crate) checksum: u32,
    pub(crate) previous: u32,
}

/// Whether an encoded described message may build on those before it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sequels {
    Refused,
    Allowed,
}

impl Sealer {
    pub(crate) fn new(format: Format) -> Self {
        Self { settings: Settings::of(format), ..Self::default() }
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

    /// Completes a plain message that lies behind [`Settings::envelope_len`] free bytes. Gives a checked sequel's link, if
    /// that is linear.
    #[inline]
    pub(crate) fn seal(&mut self, frame: &mut [u8]) -> Option<Link> {
        if self.settings.framing == Framing::Checked { self.seal_checked(frame) } else { None }
    }

    fn seal_checked(&mut self, frame: &mut [u8]) -> Option<Link> {
        let contents = match self.settings.format {
            Format::Compact => Contents::Compact,
            Format::Described if is_fresh(&frame[ENVELOPE_LEN..]) => Contents::Restart,
            Format::Described => Contents::Sequel,
        };
        let previous = self.previous;
        self.previous = envelope::seal(frame, contents, self.linking.apply(previous));
        if contents == Contents::Restart
            && let Some(head) = frame.first_chunk().and_then(envelope::Head::parse)
        {
            self.linking = Linking::of_run(head, frame);
        }
        (contents == Contents::Sequel && self.linking == Linking::Linear)
            .then_some(Link { checksum: self.previous, previous })
    }

    /// Seals the last sequel, `frame`, anew: `pad` changes its body until `accept` takes its link. Gives the new frame,
    /// or `None` if `pad` fails or the message outgrows the limit.
    #[cfg(feature = "alloc")]
    pub(crate) fn reseal(
        &mut self,
        (frame, Link { previous, .. }): (&[u8], Link),
        mut pad: impl FnMut(&mut Vec<u8>) -> Option<()>,
        mut accept: impl FnMut(Link) -> bool,
    ) -> Option<Vec<u8>> {
        let head = envelope::Head::parse(frame.first_chunk()?)?;
        let mut frame = frame.to_vec();
        envelope::open(&mut frame, head.header.len);
        let mut body = frame.split_off(head.len());
        loop {
            pad(&mut body)?;
            let header_len = header::header_len(body.len());
            self.settings.limits.check_size((header_len + body.len()) as u64).ok()?;
            frame.resize(ENVELOPE_LEN + header_len, 0);
            match &mut frame[ENVELOPE_LEN..] {
                [short] => *short = body.len() as u8,
                long => header::write_long(long, body.len()),
            }
            frame.extend_from_slice(&body);
            let checksum = envelope::seal(&mut frame, Contents::Sequel, previous);
            if accept(Link { checksum, previous }) {
                self.previous = checksum;
                return Some(frame);
            }
        }
    }

    /// Checks that `bytes`, which were encoded elsewhere, are one plain message that may come next. Gives its
    /// version if it is a described restart.
    pub(crate) fn admit(&self, bytes: &[u8], sequels: Sequels) -> Result<Option<u8>> {
        let (message, rest) = Message::split_from(bytes, self.settings.limits)?;
        header::expect_end(bytes, rest)?;
        let body = binding::skip(message).body();
        match self.settings.format {
            Format::Compact => Ok(None),
            Format::Described if is_fresh(body) && body.starts_with(&DESCRIBED_MAGIC) => {
                Ok(body.get(DESCRIBED_MAGIC.len()).copied())
            }
            Format::Described if is_fresh(body) || body.is_empty() => {
                Err(error!(WrongFormat, "the message is not in the described format, and the stream is"))
            }
            Format::Described if sequels == Sequels::Allowed => Ok(None),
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
