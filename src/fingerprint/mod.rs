//! The hash of a type's shape. `docs/format.md` specifies it, and no release may change it.
//!
//! `Deserialize` shows one path through a type in each call. So `tracer` calls it again and again with a `probe`, which
//! walks to one part, notes its kind in the `shape` and fails. Values are made up, from `samples`, only to get past
//! the earlier elements of a tuple.

mod parts;
mod probe;
mod samples;
mod shape;
mod tracer;

use serde::Deserialize;

/// A hash of the shape that `T` has in the compact format, the same on every platform and in every release.
///
/// Programs whose types have equal fingerprints can read each other's compact messages.
/// [`Options::with_type_check`](crate::Options::with_type_check) compares them for you. You can also put one in a
/// greeting or a file's name, or pin it in a test, which then fails when someone changes the protocol.
///
/// ```
/// use gelasia::fingerprint;
/// use serde::Deserialize;
///
/// #[derive(Deserialize)]
/// struct Order { price: u32, amount: u32, note: String }
/// #[derive(Deserialize)]
/// struct Swapped { amount: u32, price: u32, note: String }
/// #[derive(Deserialize)]
/// struct Borrowed<'a> { price: u32, amount: Box<u32>, note: &'a str }
///
/// assert_ne!(fingerprint::<Order>(), fingerprint::<Swapped>());
/// assert_eq!(fingerprint::<Order>(), fingerprint::<Borrowed>());
/// ```
///
/// | Counts | Does not count |
/// |---|---|
/// | The names and order of fields and variants, after `rename`, and their aliases | The names of types |
/// | Each number's width and sign | `usize` against `u64` |
/// | Options, sequences and maps, and the lengths of tuples | Which collection it is; array against tuple |
/// | The adapters of [`with`](crate::with), and their parameters | Newtypes, `Box`, borrowing, `serde_bytes`, secrets |
///
/// It calls `T::deserialize` about once for each field and variant, so keep the result if you need it often.
///
/// # What cannot be seen
///
/// A change in one of these leaves the fingerprint as it was.
///
/// - **Meaning.** A `DateTime` is a string, and metres are feet. Nor is `Serialize` looked at, so attributes that apply
///   to one direction, such as `skip_serializing`, go unnoticed.
/// - **What follows a value that cannot be made up, in a tuple.** That includes tuple structs and variants, and structs
///   with a hand-written `Deserialize`. Common numbers, dates, addresses and ids are tried, so it takes something like
///   a string with a checksum. The fields of a derived struct are always seen, and so are variants and map values.
/// - **The inside of what calls `deserialize_any`**, such as an untagged enum. The compact format refuses those.
/// - **A shape that depends on a value**, in a hand-written `Deserialize`: only one case is seen.
/// - **The second of two types that look alike at run time**: they have the same path, as in two versions of a crate,
///   or both are read through erased-serde.
/// - **Extremes:** what lies over 128 levels deep, or in a tuple behind 65,536 elements or one of 100,000 parts.
///
/// A `Deserialize` that panics is taken to refuse the value, if the feature `std` is on and panics unwind.
pub fn fingerprint<'de, T: Deserialize<'de>>() -> u64 {
    tracer::trace(&|probe| drop(T::deserialize(probe))).hash()
}
