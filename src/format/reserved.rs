//! The names of newtype structs by which a field adapter speaks to a format. Other formats see an ordinary newtype.

use crate::error::{Error, error};

/// Asks the compact format for direct access to its lanes. `with::bridge` has the protocol.
pub(crate) const RAW: &str = "$gelasia::raw";

/// Asks the described format never to remember, copy or compare the value inside.
pub(crate) const SECRET: &str = "$gelasia::secret";

#[cold]
pub(crate) fn raw_misused() -> Error {
    error!(InvalidValue, "the name {RAW} is reserved for gelasia::with")
}
