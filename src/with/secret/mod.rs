//! The adapter for a field that a stream must not learn from.

mod spread;

use core::fmt;
use core::marker::PhantomData;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::format::SECRET;

/// Keeps a field of any type out of what a described stream learns: it is never remembered, copied or compared.
///
/// Use it for a token or a password that travels beside text that an onlooker can choose, who could otherwise guess
/// the secret from the size of messages. It does not encrypt. In the compact format and in JSON the bytes are those
/// of the bare value.
///
/// Sizes still show its lengths, its variants, whether an option is present, and the magnitude of a 128-bit integer.
/// An error in reading it as the wrong type may quote it. As with any `with`, an `Option` that may be missing also
/// needs `#[serde(default)]`.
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
        if spread::drops_newtypes::<S>() {
            return field.serialize(spread::Spread(serializer));
        }
        serializer.serialize_newtype_struct(SECRET, field)
    }

    /// Reads a field. serde's derive calls this.
    #[inline]
    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_newtype_struct(SECRET, Inside(PhantomData))
    }
}

struct Inside<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Inside<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a newtype struct around the field")
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }
}
