//! Turns the messages of one stream into values.

use alloc::{borrow::ToOwned, vec::Vec};
use core::{fmt, marker::PhantomData};

use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::decoding::Decoding;
use super::gate::Gate;
use super::slack::Slack;
use crate::compact;
use crate::described::Dictionary;
use crate::error::Result;
use crate::frame::{Format, Found, Framing, Input, Message, Settings, Splitter, Step};
use crate::limits::Limits;

/// The receiving end of a stream whose transport keeps the messages apart, from
/// [`Options::receiver`](crate::Options::receiver). The [module](super) has an example.
#[derive(Clone, Default)]
pub struct Receiver {
    splitter: Splitter,
    decoding: Decoding,
    /// The last checked frame, taken out of its envelope.
    opened: Vec<u8>,
    slack: Slack,
    /// Only the shells of a stream with a type check have one.
    gate: Option<Gate>,
}

impl Receiver {
    /// The older form of `Options::compact().receiver()`.
    #[doc(hidden)]
    pub fn new() -> Self {
        Self::default()
    }

    /// The older form of `Options::described().receiver()`.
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

    /// The older form of `Options::with_receive_dictionary`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &Dictionary) -> Self {
        self.decoding.use_dictionary(dictionary);
        self
    }

    /// Reads a frame, which must be exactly one message. The value may borrow from it and from the receiver.
    ///
    /// The receiver goes on after an error. In the compact format a bad frame costs only itself. In the described
    /// one, so does a value that does not fit `T`; after bad bytes, frames are errors until the sender restarts.
    #[inline]
    pub fn decode<'de, T: Deserialize<'de>>(&'de mut self, frame: &'de [u8]) -> Result<T> {
        self.decode_in::<true, T>(frame)
    }

    /// Without `EITHER_FORMAT`, the described format is not compiled for `T`.
    #[inline(always)]
    pub(super) fn decode_in<'de, const EITHER_FORMAT: bool, T: Deserialize<'de>>(
        &'de mut self,
        frame: &'de [u8],
    ) -> Result<T> {
        let found = self.accept(frame)?;
        let buffer = if self.settings().framing == Framing::Checked { &self.opened } else { frame };
        read::<EITHER_FORMAT, _>(&mut self.splitter, &mut self.decoding, PhantomData, found.message(buffer))
    }

    /// Forgets all that has been received, so that only a message that stands alone can come next.
    pub(crate) fn start_anew(&mut self, settings: Settings) {
        self.splitter = Splitter::new(settings);
        self.decoding.decoder.expect_fresh();
    }

    /// [`decode`](Self::decode) for a lone message, in the one format that is compiled for `T`.
    #[inline]
    pub(crate) fn decode_alone<const DESCRIBED: bool, T: DeserializeOwned>(&mut self, frame: &[u8]) -> Result<T> {
        let found = self.accept(frame)?;
        let message = found.message(if self.settings().framing == Framing::Checked { &self.opened } else { frame });
        if DESCRIBED {
            let value = self.decoding.read(&mut self.splitter, PhantomData, message);
            self.tidy();
            value
        } else {
            read::<false, _>(&mut self.splitter, &mut self.decoding, PhantomData, message)
        }
    }

    #[inline]
    fn accept(&mut self, frame: &[u8]) -> Result<Found> {
        if frame.first().is_some_and(|&body_len| usize::from(body_len) + 1 == frame.len())
            && let Some(found) = self.splitter.next_short(frame)
        {
            return Ok(found);
        }
        self.accept_slowly(frame)
    }

    fn accept_slowly(&mut self, frame: &[u8]) -> Result<Found> {
        let found = self.splitter.only(frame)?;
        if self.settings().framing == Framing::Checked {
            if self.slack.should_shrink(frame.len(), frame.len()) {
                self.opened = Vec::new();
            }
            frame.clone_into(&mut self.opened);
            found.open(&mut self.opened);
        }
        Ok(found)
    }

    pub(crate) fn of(format: Format) -> Self {
        Self { splitter: Splitter::new(Settings::of(format)), ..Self::default() }
    }

    pub(crate) fn configured(mut self, change: impl FnOnce(Settings) -> Settings) -> Self {
        self.splitter.configure(change);
        if self.gate.is_some() {
            self.splitter.close_fast_path();
        }
        self
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.splitter.settings()
    }
}

/// For the shells, which have bytes in any pieces. They ask the splitter for a message, and then have it read.
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "the shells need std"))]
impl Receiver {
    pub(crate) fn splitter(&self) -> &Splitter {
        &self.splitter
    }

    #[inline]
    pub(crate) fn splitter_mut(&mut self) -> &mut Splitter {
        &mut self.splitter
    }

    /// [`Splitter::next`], behind the type check if there is one.
    #[inline]
    pub(crate) fn next(&mut self, buffer: &mut [u8], input: Input) -> Step {
        match &mut self.gate {
            None => self.splitter.next(buffer, input),
            Some(gate) => (gate.next)(gate, &mut self.splitter, buffer, input),
        }
    }

    /// From here on, finds messages only while this fingerprint is the last that was announced.
    pub(crate) fn expect_type(&mut self, fingerprint: u64) {
        self.gate = Some(Gate::new(fingerprint, self.gate.and_then(|gate| gate.announced)));
        self.splitter.close_fast_path();
    }

    pub(crate) fn checks_type(&self) -> bool {
        self.gate.is_some()
    }

    /// Starts anew on another stream.
    #[cfg(feature = "std")]
    pub(crate) fn start_again(&mut self) {
        self.splitter.start_again();
        self.gate.iter_mut().for_each(|gate| gate.announced = None);
    }

    /// Reads the message just found. Without `EITHER_FORMAT`, the described format is not compiled for `S`.
    #[inline]
    pub(crate) fn read<'de, const EITHER_FORMAT: bool, S: DeserializeSeed<'de>>(
        &'de mut self,
        seed: S,
        message: Message<'de>,
    ) -> Result<S::Value> {
        read::<EITHER_FORMAT, S>(&mut self.splitter, &mut self.decoding, seed, message)
    }

    /// To be called when the value that was read borrows nothing.
    #[inline]
    pub(crate) fn tidy(&mut self) {
        self.decoding.decoder.tidy();
    }

    /// Like [`read`](Self::read), but books the bits of a described message, and passes over a compact one.
    pub(crate) fn measure(
        &mut self,
        ledger: &mut dyn crate::described::usage::Ledger,
        message: Message<'_>,
    ) -> Result<()> {
        if self.settings().format == Format::Compact {
            return Ok(());
        }
        self.decoding.measure(&mut self.splitter, ledger, message)
    }
}

/// It takes the receiver's parts, as the message may lie in another of them.
#[inline(always)]
fn read<'de, const EITHER_FORMAT: bool, S: DeserializeSeed<'de>>(
    splitter: &mut Splitter,
    decoding: &'de mut Decoding,
    seed: S,
    message: Message<'de>,
) -> Result<S::Value> {
    if EITHER_FORMAT && splitter.settings().format == Format::Described {
        return decoding.read(splitter, seed, message);
    }
    match compact::decode(seed, message, splitter.settings().limits) {
        Ok(value) => Ok(value),
        Err(error) => Err(splitter.locate(error, message.bytes.len())),
    }
}

impl fmt::Debug for Receiver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings().debug_as("Receiver", f)
    }
}
