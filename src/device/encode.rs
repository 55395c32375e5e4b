//! Writes a compact message with no state, since none builds on another.

use serde::Serialize;

use crate::bits::Store;
use crate::compact;
use crate::error::Result;
use crate::frame::{self, Contents, ENVELOPE_LEN, Framing, Settings};

/// Returns the message, in its envelope if it is checked.
#[inline]
pub(crate) fn encode<'a, T: ?Sized + Serialize>(
    value: &T,
    store: Store<'a>,
    settings: Settings,
) -> Result<&'a mut [u8]> {
    let is_checked = settings.framing == Framing::Checked;
    let (envelope, limits) =
        if is_checked { (ENVELOPE_LEN, frame::checked_limits(settings.limits)) } else { (0, settings.limits) };
    let message = compact::encode(value, store, envelope, limits)?;
    if is_checked {
        frame::seal(message, Contents::Compact, 0);
    }
    Ok(message)
}
