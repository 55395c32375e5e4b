//! The name of the newtype by which a field adapter speaks to the compact format. Others see an ordinary newtype.

use crate::error::{Error, error};

/// Asks the compact format for direct access to its lanes. `with::bridge` has the protocol.
pub(crate) const RAW: &str = "$gelasia::raw";

#[cold]
pub(crate) fn raw_misused() -> Error {
    error!(InvalidValue, "the name {RAW} is reserved for gelasia::with")
}
