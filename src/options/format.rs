//! What options need to know of their format.

use core::fmt::Debug;

use crate::frame;
#[cfg(feature = "alloc")]
use crate::stream::{Loners, Receiver, Sender};

/// [`Compact`] or [`Described`](super::Described), for code that takes [`Options`](crate::Options) of either.
#[expect(private_bounds, reason = "it seals the trait")]
pub trait Format: SetUp + Clone + Debug + Send + Sync + 'static {}

pub(crate) trait SetUp {
    const FORMAT: frame::Format;

    /// Gives an end the settings that only this format has.
    #[cfg(feature = "alloc")]
    fn set_up_sender(&self, sender: Sender) -> Sender {
        sender
    }

    #[cfg(feature = "alloc")]
    fn set_up_receiver(&self, receiver: Receiver) -> Receiver {
        receiver
    }

    /// Where ends are kept between lone messages, if making one costs much.
    #[cfg(feature = "alloc")]
    fn loners(&self) -> Option<&Loners> {
        None
    }
}

/// The format of [`Options::compact`](crate::Options::compact).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compact {}

impl Compact {
    pub(super) const NEW: Self = Self {};
}

impl Format for Compact {}

impl SetUp for Compact {
    const FORMAT: frame::Format = frame::Format::Compact;
}
