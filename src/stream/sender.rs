//! Turns values into the messages of one stream.

use alloc::vec::Vec;
use core::{fmt, num::NonZeroU32};

use serde::Serialize;

use super::output::Output;
use crate::described::{Dictionary, Encoder, Padding, Version, WriteValue};
use crate::error::{Result, error};
use crate::frame::{self, ENVELOPE_LEN, Format, Framing, Link, Links, Sealer, Sequels, Settings, binding};
use crate::{Limits, compact};

/// How many messages of a checked stream one loss can take with it, unless the sender says otherwise.
const CHECKED_RESTART_INTERVAL: u64 = 256;

/// The version of the described format that a sender compresses with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Compression {
    Version2,
    Version3,
}

/// The sending end of a stream, from [`Options::sender`](crate::Options::sender). It appends each message to a buffer.
/// The [module](super) has an example.
///
/// One sender can serve many receivers, if each gets every frame. Call [`restart`](Self::restart) when one joins.
#[derive(Clone, Default)]
pub struct Sender {
    sealer: Sealer,
    links: Links,
    encoder: Encoder,
    /// The version of the last described restart that was forwarded.
    forwarded_version: Option<u8>,
    restart_interval: Option<NonZeroU32>,
    /// What names the dictionary in full, in front of each checked restart.
    binding: Option<[u8; binding::LEN]>,
    sent: u64,
    /// Whether it was made for the compact format and then told to compress.
    contradicted: bool,
}

impl Sender {
    /// The older form of `Options::compact().sender()`.
    #[doc(hidden)]
    pub fn new() -> Self {
        Self::default()
    }

    /// The older form of `Options::described().sender()`.
    #[doc(hidden)]
    pub fn described() -> Self {
        Self::of(Format::Described)
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        self.configured(|settings| settings.with_limits(limits))
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        self.configured(Settings::checked)
    }

    /// The older form of `Options::compressed().with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn compressed(self) -> Self {
        self.compressing(Compression::Version2, None)
    }

    /// The older form of `Options::with_dictionary(..).with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        self.compressing(Compression::Version2, Some(dictionary))
    }

    /// The older form of `Options::with_restart_interval`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_restart_interval(mut self, messages: u32) -> Self {
        self.restart_interval = NonZeroU32::new(messages.max(1));
        self.encoder.set_stands_alone(messages <= 1);
        self
    }

    /// The older form of `Options::without_string_memory`.
    #[doc(hidden)]
    #[must_use]
    pub fn without_string_memory(mut self) -> Self {
        self.encoder.spell_all_strings();
        self
    }

    /// Does nothing in the compact format. In the described one, makes the next message independent of all before it.
    ///
    /// Call it when a frame that was encoded is not sent after all.
    pub fn restart(&mut self) {
        self.encoder.restart();
    }

    /// Appends one message to `output` and returns its length. After an error or a panic, nothing has been appended
    /// and the stream goes on.
    #[inline]
    pub fn encode<T: ?Sized + Serialize>(&mut self, value: &T, output: &mut Vec<u8>) -> Result<usize> {
        self.encode_into::<true, T>(value, output)
    }

    /// Appends a message that was encoded once for many streams, by `to_vec` of this stream's format.
    ///
    /// This is the only safe way to put such bytes into a described stream: they make the receiver forget what it has
    /// learned, so the sender must forget too. Anything but one plain message that stands alone is refused.
    ///
    /// ```
    /// let news = gelasia::described::to_vec("for all")?;
    /// let (options, mut frame) = (gelasia::Options::described().checked(), Vec::new());
    /// options.sender().forward(&news, &mut frame)?;
    /// assert_eq!(options.receiver().decode::<&str>(&frame)?, "for all");
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn forward(&mut self, message: &[u8], output: &mut Vec<u8>) -> Result<usize> {
        self.forward_into(message, Sequels::Refused, output)
    }

    pub(crate) fn of(format: Format) -> Self {
        Self { sealer: Sealer::new(format), ..Self::default() }
    }

    pub(crate) fn configured(mut self, change: impl FnOnce(Settings) -> Settings) -> Self {
        self.sealer.configure(change);
        self
    }

    /// Every way of asking for compression comes through here. With no `dictionary`, an earlier one stays.
    pub(crate) fn compressing(mut self, compression: Compression, dictionary: Option<&Dictionary>) -> Self {
        self.encoder.set_version(match compression {
            Compression::Version2 => Version::Two,
            Compression::Version3 => Version::Three,
        });
        if let Some(dictionary) = dictionary {
            self.encoder.use_dictionary(dictionary);
        }
        // Readers that know only version 2 would refuse a binding.
        self.binding = dictionary
            .filter(|_| compression != Compression::Version2)
            .map(|dictionary| binding::of(dictionary.checksum()));
        if self.settings().format == Format::Compact {
            // The described path refuses it, so that the compact one needs no test.
            self.contradicted = true;
            self.sealer.configure(|settings| Settings { format: Format::Described, ..settings });
        }
        self
    }

    /// Makes the next message the only one of a stream with these settings.
    pub(crate) fn start_anew(&mut self, settings: Settings) {
        self.sealer.configure(|_| settings);
        self.sent = 0;
        self.encoder.set_stands_alone(true);
        self.restart();
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.sealer.settings()
    }

    /// Without `EITHER_FORMAT`, the described format is not compiled for `T`.
    #[inline(always)]
    pub(crate) fn encode_into<const EITHER_FORMAT: bool, T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        output: &mut impl Output,
    ) -> Result<usize> {
        let settings = self.settings();
        if EITHER_FORMAT && settings.format == Format::Described {
            return self.encode_described(value, output);
        }
        let frame = compact::encode(value, output.store(), settings.envelope_len(), settings.limits);
        self.finish(frame).map(|(len, _)| len)
    }

    /// Appends a compact message. `framing` is the sender's own, as a constant for the compiler to fold.
    #[cfg(feature = "codec")]
    #[inline(always)]
    pub(crate) fn encode_erased(
        &mut self,
        write: compact::WriteValue<'_>,
        output: &mut impl Output,
        framing: Framing,
    ) -> Result<usize> {
        let settings = Settings { framing, ..*self.settings() };
        let frame = compact::encode_with(write, output.store(), settings.envelope_len(), settings.limits);
        self.finish(frame).map(|(len, _)| len)
    }

    pub(crate) fn forward_into(&mut self, message: &[u8], sequels: Sequels, output: &mut impl Output) -> Result<usize> {
        let start = output.len();
        let frame = self.check_settings().and_then(|()| self.sealer.admit(message, sequels)).map(|version| {
            self.forwarded_version = version.or(self.forwarded_version);
            self.restart();
            output.append(&[0; ENVELOPE_LEN][..self.settings().envelope_len()]);
            output.append(message);
            &mut output[start..]
        });
        match self.finish(frame)? {
            (len, Some(link)) if self.forwarded_version == Some(1) && !self.links.claim(link) => {
                Ok(self.set_apart(len, link, Padding::BehindSurprises, output))
            }
            (len, _) => Ok(len),
        }
    }

    /// Tells of a sequel that an earlier sender wrote to the same stream.
    #[cfg(feature = "std")]
    pub(crate) fn remember(&mut self, link: Link) {
        self.links.claim(link);
    }

    /// Says that the last message went out without its end, `unsent`. Gives what must follow, or `None` if nothing can.
    #[cfg(feature = "std")]
    pub(crate) fn after_cut(&mut self, unsent: &[u8]) -> Option<&'static [u8]> {
        self.restart();
        self.sealer.after_cut(unsent)
    }

    /// Gives the length of the frame, and its link if it has one.
    #[inline]
    fn finish(&mut self, frame: Result<&mut [u8]>) -> Result<(usize, Option<Link>)> {
        let frame = frame.map_err(|error| error.in_message(self.sent + 1))?;
        let link = self.sealer.seal(frame);
        self.sent += 1;
        Ok((frame.len(), link))
    }

    #[inline(always)]
    pub(crate) fn encode_described<T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        output: &mut impl Output,
    ) -> Result<usize> {
        self.encode_described_with(&|root| value.serialize(root), output)
    }

    /// Out of line, so that the compact path keeps its small stack frame.
    #[inline(never)]
    fn encode_described_with(&mut self, write: WriteValue<'_>, output: &mut impl Output) -> Result<usize> {
        let encoded = self.begin_described().and_then(|()| {
            let settings = self.sealer.settings();
            Ok(self.encoder.encode_with(write, output.store(), settings.envelope_len(), settings.limits)?.len())
        });
        self.finish_described(encoded, output)
    }

    #[inline(always)]
    fn begin_described(&mut self) -> Result<()> {
        self.check_settings().map(|()| self.restart_if_due())
    }

    /// Completes the message in the last `encoded` bytes of `output`.
    #[inline(always)]
    fn finish_described(&mut self, encoded: Result<usize>, output: &mut impl Output) -> Result<usize> {
        let frame = encoded.and_then(|len| {
            let start = output.len() - len;
            if let Some(binding) = self.binding {
                self.bind(binding, start, output)?;
            }
            Ok(&mut output[start..])
        });
        match self.finish(frame)? {
            (len, Some(link)) if !self.links.claim(link) => {
                Ok(self.set_apart(len, link, self.encoder.padding(), output))
            }
            (len, _) => Ok(len),
        }
    }

    /// Puts `binding` in front of the body of the frame at `start`, if that is a checked restart.
    #[inline(never)]
    fn bind(&mut self, binding: [u8; binding::LEN], start: usize, output: &mut impl Output) -> Result<()> {
        if self.settings().framing != Framing::Checked || !binding::is_fresh(output) {
            return Ok(());
        }
        let (header_start, end) = (start + ENVELOPE_LEN, output.len());
        let body_len = frame::Message::split_from(&output[header_start..], Limits::IN_MEMORY)?.0.body().len();
        let header_len = frame::header_len(binding::LEN + body_len);
        let lead_len = header_len + binding::LEN;
        if let Err(error) = self.settings().limits.check_size((lead_len + body_len) as u64) {
            output.truncate(start);
            self.restart();
            return Err(error);
        }
        (end..header_start + lead_len + body_len).for_each(|_| output.append(&[0]));
        output.copy_within(end - body_len..end, header_start + lead_len);
        match &mut output[header_start..][..header_len] {
            [short] => *short = (binding::LEN + body_len) as u8,
            long => frame::write_long(long, binding::LEN + body_len),
        }
        output[header_start + header_len..][..binding::LEN].copy_from_slice(&binding);
        Ok(())
    }

    /// Pads the last `len` bytes of `output`, a sequel whose checksum is that of one with another past, until it is not.
    /// Gives its new length.
    #[cold]
    #[inline(never)]
    fn set_apart(&mut self, len: usize, link: Link, padding: Padding, output: &mut impl Output) -> usize {
        let start = output.len() - len;
        match self.sealer.reseal((&output[start..], link), |body| padding.add_to(body), |link| self.links.claim(link)) {
            Some(frame) => {
                output.truncate(start);
                output.append(&frame);
            }
            // There is no room for padding, so nothing may build on it.
            None => self.restart(),
        }
        output.len() - start
    }

    #[inline]
    fn check_settings(&self) -> Result<()> {
        match self.contradicted {
            true => Err(error!(
                InvalidParameter,
                "the compact format cannot be compressed: start from described(), not new()"
            )),
            false => Ok(()),
        }
    }

    #[inline]
    fn restart_if_due(&mut self) {
        let default = if self.settings().framing == Framing::Checked { CHECKED_RESTART_INTERVAL } else { u64::MAX };
        let interval = self.restart_interval.map_or(default, |messages| messages.get().into());
        if !(1..interval).contains(&self.encoder.messages_since_restart()) {
            self.restart();
        }
    }
}

impl fmt::Debug for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings().debug_as("Sender", f)
    }
}
