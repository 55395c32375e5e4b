//! The functions from one value to one message and back, which are the same for both formats.

/// Defines them in the module `$path`, given how that format appends a message to a `Vec` and decodes one.
macro_rules! message_functions {
    ($path:literal, $encode:path, $decode:path) => {
        /// Encodes `value` as one message.
        ///
        /// ```
        #[doc = concat!("use ", $path, "::{from_slice, to_vec};")]
        ///
        /// let bytes = to_vec(&(25u32, "hi"))?;
        /// assert_eq!(from_slice::<(u32, String)>(&bytes)?, (25, "hi".to_owned()));
        /// # Ok::<(), gelasia::Error>(())
        /// ```
        #[cfg(feature = "alloc")]
        pub fn to_vec<T: ?Sized + serde::Serialize>(value: &T) -> $crate::Result<alloc::vec::Vec<u8>> {
            to_vec_with_limits(value, $crate::Limits::IN_MEMORY)
        }

        /// [`to_vec`] for a reader that has these limits.
        #[cfg(feature = "alloc")]
        pub fn to_vec_with_limits<T: ?Sized + serde::Serialize>(
            value: &T,
            limits: $crate::Limits,
        ) -> $crate::Result<alloc::vec::Vec<u8>> {
            let mut bytes = alloc::vec::Vec::new();
            $encode(value, &mut bytes, limits).map(|()| bytes)
        }

        /// Writes `value` as one message, in one `write_all`. If encoding fails, nothing is written.
        ///
        /// For many messages, use [`io::Writer`](crate::io::Writer).
        #[cfg(feature = "std")]
        pub fn to_writer<W: std::io::Write, T: ?Sized + serde::Serialize>(
            mut writer: W,
            value: &T,
        ) -> $crate::Result<()> {
            Ok(writer.write_all(&to_vec(value)?)?)
        }

        /// Decodes `bytes`, which must be exactly one message. Strings and byte slices can borrow from it.
        ///
        /// The default [`Limits`](crate::Limits) apply, but for the size: the message is in memory already.
        ///
        /// ```
        #[doc = concat!("use ", $path, "::{from_slice, to_vec};")]
        ///
        /// let bytes = to_vec(&["ping", "ping"])?;
        /// let borrowed: [&str; 2] = from_slice(&bytes)?;
        /// assert_eq!(borrowed, ["ping", "ping"]);
        /// # Ok::<(), gelasia::Error>(())
        /// ```
        pub fn from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            from_slice_with_limits(bytes, $crate::Limits::IN_MEMORY)
        }

        /// [`from_slice`] under other limits.
        pub fn from_slice_with_limits<'de, T: serde::Deserialize<'de>>(
            bytes: &'de [u8],
            limits: $crate::Limits,
        ) -> $crate::Result<T> {
            let (value, rest) = take_from_slice_with_limits(bytes, limits)?;
            $crate::frame::expect_end(bytes, rest).map(|()| value)
        }

        /// Decodes the first message of `bytes`, and returns what follows it too.
        ///
        /// ```
        #[doc = concat!("use ", $path, "::{from_slice, take_from_slice, to_vec};")]
        ///
        /// let bytes = [to_vec(&true)?, to_vec("next")?].concat();
        /// let (first, rest) = take_from_slice::<bool>(&bytes)?;
        /// assert_eq!((first, from_slice(rest)?), (true, "next"));
        /// # Ok::<(), gelasia::Error>(())
        /// ```
        pub fn take_from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<(T, &'de [u8])> {
            take_from_slice_with_limits(bytes, $crate::Limits::IN_MEMORY)
        }

        /// [`take_from_slice`] under other limits.
        pub fn take_from_slice_with_limits<'de, T: serde::Deserialize<'de>>(
            bytes: &'de [u8],
            limits: $crate::Limits,
        ) -> $crate::Result<(T, &'de [u8])> {
            let (message, rest) = $crate::frame::Message::split_from(bytes, limits)?;
            Ok(($decode(core::marker::PhantomData, message, limits)?, rest))
        }

        /// Reads one message and not a byte more, under the default [`Limits`](crate::Limits).
        ///
        /// For many messages, use [`io::Reader`](crate::io::Reader), which also tells a clean end from a cut.
        ///
        /// ```
        #[doc = concat!("use ", $path, "::{from_reader, to_vec};")]
        ///
        /// let bytes = [to_vec(&true)?, b"rest".to_vec()].concat();
        /// let mut input = &bytes[..];
        /// assert!(from_reader::<_, bool>(&mut input)?);
        /// assert_eq!(input, b"rest");
        /// # Ok::<(), gelasia::Error>(())
        /// ```
        #[cfg(feature = "std")]
        pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(reader: R) -> $crate::Result<T> {
            from_reader_with_limits(reader, $crate::Limits::new())
        }

        /// [`from_reader`] under other limits.
        #[cfg(feature = "std")]
        pub fn from_reader_with_limits<R: std::io::Read, T: serde::de::DeserializeOwned>(
            mut reader: R,
            limits: $crate::Limits,
        ) -> $crate::Result<T> {
            from_slice_with_limits(&$crate::frame::read_one(&mut reader, limits)?, limits)
        }
    };
}
pub(crate) use message_functions;
