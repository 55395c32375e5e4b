//! The settings of a stream, and the two formats that they can be for.

#[cfg(feature = "codec")]
mod codecs;
#[cfg(feature = "alloc")]
mod described;
mod devices;
#[cfg(feature = "alloc")]
mod ends;
mod format;
#[cfg(feature = "alloc")]
mod one_message;
#[cfg(feature = "std")]
mod recordings;
#[cfg(feature = "alloc")]
mod type_checked;

#[cfg(feature = "alloc")]
pub use described::Described;
pub use format::{Compact, Format};
#[cfg(feature = "alloc")]
pub use type_checked::TypeChecked;

use crate::frame::{Framing, Settings};
use crate::limits::Limits;

/// Every setting of a stream, made once and handed to each end.
///
/// Start with [`compact`](Self::compact), [`described`](Self::described) or [`compressed`](Self::compressed). Ends that
/// come from equal options understand each other. Threads can share the options, and each end learns by itself.
///
/// ```
/// use gelasia::{Limits, Options};
///
/// let options = Options::compressed().checked().with_limits(Limits::untrusted(4096));
///
/// let (mut sender, mut frame) = (options.sender(), Vec::new());
/// sender.encode(&("attic", 21.5), &mut frame)?;
/// assert_eq!(options.receiver().decode::<(&str, f64)>(&frame)?, ("attic", 21.5));
/// # Ok::<(), gelasia::Error>(())
/// ```
///
/// `F` is [`Compact`] or [`Described`]. A setting that the format lacks does not compile:
///
/// ```compile_fail,E0599
/// gelasia::Options::compact().with_restart_interval(8);
/// ```
/// ```compile_fail,E0599
/// gelasia::Options::compact().with_dictionary(&gelasia::described::Dictionary::learn([1]).unwrap());
/// ```
/// ```compile_fail,E0599
/// gelasia::Options::compact().without_string_memory();
/// ```
///
/// Nor does an end:
///
/// ```compile_fail,E0599
/// gelasia::Options::described().device_receiver([0; 64]);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options<F> {
    framing: Framing,
    send_limits: Option<Limits>,
    receive_limits: Option<Limits>,
    /// The settings that only this format has.
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "the compact format has none"))]
    format: F,
}

impl Options<Compact> {
    /// The compact format: the fastest, for two ends that share the exact type.
    #[inline(always)]
    pub const fn compact() -> Self {
        Self::of(Compact::NEW)
    }
}

// These are inlined even when optimizing for size, so that firmware links only the framing that it asks for.
impl<F: Format> Options<F> {
    #[inline(always)]
    const fn of(format: F) -> Self {
        Self { framing: Framing::Plain, send_limits: None, receive_limits: None, format }
    }

    /// Adds 8 bytes to each message, by which damage and gaps are noticed and the next message is found. Both ends
    /// must do so.
    #[inline(always)]
    pub const fn checked(mut self) -> Self {
        self.framing = Framing::Checked;
        self
    }

    /// Replaces the default limits, in both directions.
    #[inline(always)]
    pub const fn with_limits(self, limits: Limits) -> Self {
        self.with_send_limits(limits).with_receive_limits(limits)
    }

    /// Replaces the limits of what is sent.
    #[inline(always)]
    pub const fn with_send_limits(mut self, limits: Limits) -> Self {
        self.send_limits = Some(limits);
        self
    }

    /// Replaces the limits of what is received.
    #[inline(always)]
    pub const fn with_receive_limits(mut self, limits: Limits) -> Self {
        self.receive_limits = Some(limits);
        self
    }

    /// The settings of a sending end, which has `default` limits unless they were replaced.
    #[inline(always)]
    const fn sending(&self, default: Limits) -> Settings {
        self.settings(self.send_limits, default)
    }

    #[inline(always)]
    const fn receiving(&self, default: Limits) -> Settings {
        self.settings(self.receive_limits, default)
    }

    #[inline(always)]
    const fn settings(&self, limits: Option<Limits>, default: Limits) -> Settings {
        let limits = if let Some(limits) = limits { limits } else { default };
        Settings { framing: self.framing, limits, ..Settings::of(F::FORMAT) }
    }
}
