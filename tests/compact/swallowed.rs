//! An error that a type swallows, or a panic that it catches, never gives a changed or unreadable value.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use gelasia::ErrorKind::{InvalidValue, Malformed, Unsupported};
use gelasia::{Limits, to_vec};
use serde::de::{self, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{self, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant};
use serde::ser::{SerializeTuple, SerializeTupleStruct, SerializeTupleVariant};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::check::{fails, read_as};

/// Ignores an error and a panic alike.
fn swallow<T, E>(work: impl FnOnce() -> Result<T, E>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()?.ok()
}

/// Fails before it touches the format.
#[derive(Debug)]
struct Broken<const PANICS: bool>;

impl<const PANICS: bool> Serialize for Broken<PANICS> {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        if PANICS { resume_unwind(Box::new(())) } else { Err(ser::Error::custom("broken")) }
    }
}

impl<'de, const PANICS: bool> Deserialize<'de> for Broken<PANICS> {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        if PANICS { resume_unwind(Box::new(())) } else { Err(de::Error::custom("broken")) }
    }
}

/// Offers its part at one of nine kinds of place, and carries on whatever happens.
struct Careless<'a, T>(u8, &'a T);

impl<T: Serialize> Serialize for Careless<'_, T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let part = self.1;
        macro_rules! offer {
            ($begin:expr, $method:ident($($name:literal)?)) => {{
                let mut parts = $begin?;
                swallow(|| parts.$method($($name,)? part));
                parts.$method($($name,)? &true)?;
                parts.end()
            }};
        }
        match self.0 {
            0 => offer!(out.serialize_seq(None), serialize_element()),
            1 => offer!(out.serialize_seq(Some(2)), serialize_element()),
            2 => offer!(out.serialize_tuple(2), serialize_element()),
            3 => offer!(out.serialize_tuple_struct("", 2), serialize_field()),
            4 => offer!(out.serialize_tuple_variant("", 0, "", 2), serialize_field()),
            5 => offer!(out.serialize_struct("", 2), serialize_field("field")),
            6 => offer!(out.serialize_struct_variant("", 0, "", 2), serialize_field("field")),
            place => {
                let mut map = out.serialize_map(Some(1))?;
                swallow(|| if place == 7 { map.serialize_key(part) } else { map.serialize_key(&true) });
                swallow(|| if place == 7 { map.serialize_value(&true) } else { map.serialize_value(part) });
                map.end()
            }
        }
    }
}

fn is_never_written(part: &impl Serialize) {
    let limits = Limits::new().with_max_depth(4);
    for place in 0..9 {
        let value = Careless(place, part);
        fails(gelasia::to_vec_with_limits(&value, limits), InvalidValue, &["ignored an error"]);
        let mut buffer = Vec::new();
        let mut serializer = gelasia::Serializer::new(&mut buffer).with_limits(limits);
        fails(value.serialize(&mut serializer), InvalidValue, &["ignored an error"]);
        fails(serializer.finish(), InvalidValue, &["ignored an error"]);
    }
    for carries_on in [false, true] {
        let mut buffer = Vec::new();
        let mut serializer = gelasia::Serializer::new(&mut buffer).with_limits(limits);
        assert!(swallow(|| Some(part).serialize(&mut serializer)).is_none());
        if carries_on {
            fails(true.serialize(&mut serializer), InvalidValue, &["ignored an error"]);
        }
        fails(serializer.finish(), InvalidValue, &["ignored an error"]);
        assert!(buffer.is_empty());
    }
}

#[test]
fn a_part_that_failed_fails_the_message() {
    struct Miscounted;
    impl Serialize for Miscounted {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_seq(Some(1))?.end()
        }
    }
    #[derive(Serialize)]
    struct Descending(#[serde(with = "gelasia::with::Differences::<1>")] Vec<u32>);
    #[derive(Serialize)]
    struct Skips {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    is_never_written(&Broken::<false>);
    is_never_written(&Broken::<true>);
    is_never_written(&(0u32, Broken::<false>));
    is_never_written(&Some(Ok::<_, ()>(Broken::<true>)));
    is_never_written(&Some(Some(Some(Some(true)))));
    is_never_written(&Miscounted);
    is_never_written(&Descending(vec![2, 1]));
    is_never_written(&Skips { note: None });
    fails(gelasia::serialized_size(&Careless(0, &Broken::<false>)), InvalidValue, &["ignored an error"]);
    assert!((0..9).all(|place| to_vec(&Careless(place, &false)).is_ok()));
}

#[test]
fn a_skipped_field_whose_error_is_ignored_fails_the_message() {
    struct Skips;
    impl Serialize for Skips {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("", 1)?;
            swallow(|| fields.skip_field("note"));
            fields.end()
        }
    }
    fails(to_vec(&Skips), InvalidValue, &["ignored an error"]);
}

#[test]
fn a_serializer_that_got_no_value_does_not_finish() {
    let mut buffer = [0; 8];
    let mut serializer = gelasia::Serializer::in_slice(&mut buffer);
    swallow(|| Broken::<false>.serialize(&mut serializer));
    fails(serializer.finish(), InvalidValue, &["no whole value"]);
}

#[derive(Debug, PartialEq)]
struct Lenient<T>(Option<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lenient<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(swallow(|| T::deserialize(deserializer))))
    }
}

/// A visitor that ignores the failure of a `T` at one of six kinds of place.
struct Forgiving<T, const PLACE: u8>(PhantomData<T>);

impl<'de, T: Deserialize<'de>, const PLACE: u8> Deserialize<'de> for Forgiving<T, PLACE> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let visitor = Self(PhantomData);
        match PLACE {
            0 => input.deserialize_tuple(1, visitor),
            1 => input.deserialize_seq(visitor),
            2 | 3 => input.deserialize_map(visitor),
            _ => input.deserialize_enum("", &[], visitor),
        }
    }
}

impl<'de, T: Deserialize<'de>, const PLACE: u8> Visitor<'de> for Forgiving<T, PLACE> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("anything")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self, A::Error> {
        swallow(|| elements.next_element::<T>());
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        if PLACE == 2 {
            swallow(|| entries.next_entry::<T, ()>());
        } else {
            swallow(|| entries.next_entry::<(), T>());
        }
        Ok(self)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<Self, A::Error> {
        if PLACE == 4 {
            swallow(|| variant.variant::<T>());
        } else {
            swallow(|| variant.variant::<u32>()?.1.newtype_variant::<T>());
        }
        Ok(self)
    }
}

/// `head` is followed by a `true` that `T` fails to read. Taken for the next field, it leaves only zeros as padding.
#[track_caller]
fn is_not_misread<T: de::DeserializeOwned>(head: impl Serialize) {
    let message = to_vec(&(head, true, false)).unwrap();
    fails(gelasia::from_slice::<(T, bool)>(&message), InvalidValue, &["ignored an error"]);
    let mut deserializer = gelasia::Deserializer::new(&message).unwrap();
    fails(<(T,)>::deserialize(&mut deserializer), InvalidValue, &["ignored an error"]);
    fails(bool::deserialize(&mut deserializer), InvalidValue, &["ignored an error"]);
    fails(deserializer.finish(), InvalidValue, &["ignored an error"]);
}

#[test]
fn a_value_left_half_read_fails_the_message() {
    #[derive(Deserialize)]
    struct Newtype<T>(T);
    fn check<T: de::DeserializeOwned>() {
        is_not_misread::<Forgiving<T, 0>>(());
        is_not_misread::<Forgiving<T, 1>>(1u32);
        is_not_misread::<Forgiving<T, 2>>(1u32);
        is_not_misread::<Forgiving<T, 3>>(1u32);
        is_not_misread::<Forgiving<T, 4>>(0u32);
        is_not_misread::<Forgiving<T, 5>>(0u32);
        is_not_misread::<Lenient<Option<T>>>(true);
        is_not_misread::<Lenient<Newtype<T>>>(());
        is_not_misread::<Lenient<(bool, T)>>(true);
        is_not_misread::<Lenient<Vec<T>>>(1u32);
        is_not_misread::<Lenient<Result<T, ()>>>(0u32);
    }
    check::<Broken<false>>();
    check::<Broken<true>>();
    is_not_misread::<Lenient<Result<(), ()>>>(2u32);
    is_not_misread::<Lenient<(NonZeroU32, bool)>>(0u32);
}

#[test]
fn an_adapter_that_gives_up_fails_the_message() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Bytes(
        #[serde(with = "gelasia::with::Base::<1>")]
        #[expect(dead_code)]
        Vec<u8>,
    );
    is_not_misread::<Lenient<Bytes>>((2u32, 256u32));
}

#[test]
fn an_ignored_fault_is_named() {
    #[serde_with::serde_as]
    #[derive(Deserialize)]
    struct Defaulted(
        #[serde_as(as = "serde_with::DefaultOnError")]
        #[expect(dead_code)]
        bool,
    );
    fails(read_as::<(Defaulted, bool)>(&(true, false)), Unsupported, &["ignored", "DefaultOnError", "described"]);
    // The misread string fails too, but it is not the cause.
    fails(read_as::<(Defaulted, String)>(&(true, "text")), Unsupported, &["ignored"]);
    fails(read_as::<Lenient<de::IgnoredAny>>(&false), Unsupported, &["ignored"]);
    fails(read_as::<Lenient<u16>>(&u32::MAX), Malformed, &["ignored", "out of range"]);
    fails(read_as::<Lenient<String>>(&vec![0xffu8]), Malformed, &["ignored", "UTF-8"]);
    let shallow = Limits::new().with_max_depth(0);
    fails(
        gelasia::from_slice_with_limits::<Lenient<Option<bool>>>(&[1, 0x80], shallow),
        Malformed,
        &["ignored", "too deep"],
    );
}

#[test]
fn a_scalar_that_was_read_whole_may_be_refused() {
    assert_eq!(read_as::<(Lenient<NonZeroU32>, bool)>(&(0u32, true)).unwrap(), (Lenient(None), true));
}
