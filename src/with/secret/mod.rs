//! The adapter for a field that a stream must not learn from.

#[cfg(feature = "alloc")]
mod copy;
#[cfg(feature = "alloc")]
mod marked;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Keeps a field of any type out of what a described stream learns: it is never remembered, copied or compared.
///
/// Use it for a token or a password that travels beside text that an onlooker can choose, who could otherwise guess
/// the secret from the size of messages. It does not encrypt. Every other format sees the bare value.
///
/// Sizes still show its lengths, its variants, whether an option is present, and the magnitude of a 128-bit integer.
/// An error in reading it as the wrong type may quote it. As with any `with`, an `Option` that may be missing also
/// needs `#[serde(default)]`.
///
/// The mark is a newtype, sent only while the described format may be the destination: on a thread that is writing a
/// described message, while any `described::Serializer` exists, and always without `std`. At those times a format that
/// checks the names of newtypes, as RON does, refuses the field. A value that was first turned into a tree, such as
/// `serde_json::Value`, has no mark left.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Login {
///     user: String,
///     #[serde(with = "gelasia::with::Secret")]
///     token: String,
/// }
///
/// let login = Login { user: "ada".into(), token: "hunter2".into() };
/// assert_eq!(serde_json::to_string(&login)?, r#"{"user":"ada","token":"hunter2"}"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Debug)]
pub enum Secret {}

impl Secret {
    /// Writes a field. serde's derive calls this.
    #[inline]
    pub fn serialize<T: ?Sized + Serialize, S: Serializer>(field: &T, serializer: S) -> Result<S::Ok, S::Error> {
        #[cfg(feature = "alloc")]
        if crate::format::secret::needs_mark() {
            return marked::serialize(field, serializer);
        }
        field.serialize(serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[inline]
    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }
}
