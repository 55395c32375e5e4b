//! Turns values into the messages of one stream.

use alloc::vec::Vec;
use core::{fmt, num::NonZeroU32};

use serde::Serialize;

use super::output::Output;
use crate::described::{Dictionary, Encoder, Padding};
use crate::error::{Result, error};
use crate::frame::{ENVELOPE_LEN, Format, Framing, Link, Links, Sealer, Sequels, Settings};
use crate::{Limits, compact};

/// How many messages of a checked stream one loss can take with it, unless the sender says otherwise.
const CHECKED_RESTART_INTERVAL: u64 = 256;

/// The sending end of a stream, which appends each message to a buffer. The [module](super) has an example.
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
    sent: u64,
    /// Whether it was made for the compact format and then told to compress.
    contradicted: bool,
}

impl Sender {
    /// Sends the compact format.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends the [described](crate::described) format.
    pub fn described() -> Self {
        Self::of(Format::Described)
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.sealer.configure(|settings| settings.with_limits(limits));
        self
    }

    /// Adds 8 bytes to each message, by which a [checked](super::Receiver::checked) receiver notices damage and gaps.
    #[must_use]
    pub fn checked(mut self) -> Self {
        self.sealer.configure(Settings::checked);
        self
    }

    /// Compresses a described stream, by writing version 2 of the format. In the compact format, every message then
    /// fails with [`InvalidParameter`](crate::ErrorKind::InvalidParameter).
    ///
    /// The receiver needs no setting. Sizes then reveal which strings have parts in common, so mark secrets with
    /// [`with::Secret`](crate::with::Secret).
    ///
    /// ```
    /// use gelasia::stream::{Receiver, Sender};
    ///
    /// let (mut sender, mut receiver, mut size) = (Sender::described().compressed(), Receiver::described(), 0);
    /// for order in 1000..1020 {
    ///     let (line, mut frame) = (format!("GET /orders/{order} took 12.50 ms"), Vec::new());
    ///     size = sender.encode(&line, &mut frame)?;
    ///     assert_eq!(receiver.decode::<&str>(&frame)?, line);
    /// }
    /// assert_eq!(size, 2);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    #[must_use]
    pub fn compressed(mut self) -> Self {
        self.encoder.compress();
        if self.settings().format == Format::Compact {
            // The described path refuses it, so that the compact one needs no test.
            self.contradicted = true;
            self.sealer.configure(|settings| Settings { format: Format::Described, ..settings });
        }
        self
    }

    /// Like [`compressed`](Self::compressed), but starts from `dictionary` and returns to it at each restart. The
    /// receiver [needs it too](super::Receiver::with_dictionary).
    ///
    /// Short connections and restarts become cheap. With a restart interval of 1, a lost message costs only itself.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &Dictionary) -> Self {
        self.encoder.use_dictionary(dictionary);
        self.compressed()
    }

    /// Does nothing in the compact format. In the described one, starts learning afresh every so many messages.
    ///
    /// A reader that has lost a message, or joins late, resumes at the next restart; each restart spells the names
    /// again. The least is 1. The default is 256 on a checked stream, and no interval on a plain one.
    #[must_use]
    pub fn with_restart_interval(mut self, messages: u32) -> Self {
        self.restart_interval = NonZeroU32::new(messages.max(1));
        self
    }

    /// Does nothing in the compact format. In the described one, spells out every string and map key.
    ///
    /// The size of a message then does not reveal that two are equal. Use it when secrets travel beside text that an
    /// onlooker can choose. The reader needs no setting.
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
    /// use gelasia::stream::{Receiver, Sender};
    ///
    /// let news = gelasia::described::to_vec("for all")?;
    /// let (mut sender, mut frame) = (Sender::described().checked(), Vec::new());
    /// sender.forward(&news, &mut frame)?;
    /// assert_eq!(Receiver::described().checked().decode::<&str>(&frame)?, "for all");
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn forward(&mut self, message: &[u8], output: &mut Vec<u8>) -> Result<usize> {
        self.forward_into(message, Sequels::Refused, output)
    }

    pub(crate) fn of(format: Format) -> Self {
        Self { sealer: Sealer::new(format), ..Self::default() }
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

    /// Out of line, so that the compact path keeps its small stack frame.
    #[inline(never)]
    fn encode_described<T: ?Sized + Serialize>(&mut self, value: &T, output: &mut impl Output) -> Result<usize> {
        let frame = self.check_settings().and_then(|()| {
            self.restart_if_due();
            let settings = self.sealer.settings();
            self.encoder.encode(value, output.store(), settings.envelope_len(), settings.limits)
        });
        match self.finish(frame)? {
            (len, Some(link)) if !self.links.claim(link) => {
                Ok(self.set_apart(len, link, self.encoder.padding(), output))
            }
            (len, _) => Ok(len),
        }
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
