//! Writes a compact message with no state, since none builds on another.

use serde::Serialize;

use crate::bits::Store;
use crate::compact;
use crate::error::Result;
use crate::frame::{self, Contents, ENVELOPE_LEN, Framing, Settings};

/// Returns the message, in its envelope if it is checked.
#[inline(always)]
pub(crate) fn encode<'a, T: ?Sized + Serialize>(
    value: &T,
    store: Store<'a>,
    settings: Settings,
) -> Result<&'a mut [u8]> {
    let message = encode_unsealed(value, store, settings)?;
    if settings.framing == Framing::Checked {
        seal(message);
    }
    Ok(message)
}

/// Returns the message, behind the room for its envelope if it is checked.
#[inline]
pub(super) fn encode_unsealed<'a, T: ?Sized + Serialize>(
    value: &T,
    store: Store<'a>,
    settings: Settings,
) -> Result<&'a mut [u8]> {
    let (envelope, limits) = match settings.framing {
        Framing::Checked => (ENVELOPE_LEN, frame::checked_limits(settings.limits)),
        Framing::Plain => (0, settings.limits),
    };
    compact::encode(value, store, envelope, limits)
}

#[inline]
pub(super) fn seal(message: &mut [u8]) {
    frame::seal(message, Contents::Compact, 0);
}
