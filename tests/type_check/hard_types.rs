//! Types that refuse values, contain themselves, or are very large.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;
use std::ops::Range;
use std::time::SystemTime;

use gelasia::fingerprint;
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

/// Asserts that the fingerprint notices what stands for `X`.
macro_rules! sees {
    ($($type:ty),+ $(,)?) => {$(
        assert_ne!({ type X = u32; fingerprint::<$type>() }, { type X = i32; fingerprint::<$type>() }, stringify!($type));
    )+};
}

macro_rules! validated {
    ($name:ident, $inner:ty, $is_valid:expr) => {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name;

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let is_valid: fn($inner) -> bool = $is_valid;
                is_valid(<$inner>::deserialize(deserializer)?).then_some(Self).ok_or(serde::de::Error::custom("no"))
            }
        }
    };
}

validated!(Never, String, |_| false);
validated!(Email, String, |text| text.contains('@'));
validated!(NonEmpty, Vec<uuid::Uuid>, |ids| !ids.is_empty());
validated!(Interval, Range<u32>, |range| range.start < range.end);
validated!(Panicking, u32, |number| 10 / (number - 1) > 0);

#[derive(Deserialize)]
#[serde(try_from = "u16")]
struct Year(u16);

impl TryFrom<u16> for Year {
    type Error = &'static str;

    fn try_from(year: u16) -> Result<Self, Self::Error> {
        (1900..2100).contains(&year).then_some(Self(year)).ok_or("no year")
    }
}

#[derive(Deserialize)]
struct Price(#[serde(with = "rust_decimal::serde::str")] rust_decimal::Decimal);

#[derive(Deserialize)]
struct Pair<A, B> {
    first: A,
    second: B,
}

#[derive(Deserialize)]
enum Either<A, B> {
    Both(A, B),
    Named { first: A, second: B },
}

#[test]
fn a_tuple_is_seen_behind_particular_types() {
    use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
    sees!((uuid::Uuid, X), (DateTime<Utc>, X), (NaiveDate, NaiveTime, NaiveDateTime, X), (time::OffsetDateTime, X));
    sees!((NonZeroU32, X), (IpAddr, SocketAddr, X), (SystemTime, X), (rust_decimal::Decimal, Price, X));
    sees!((Year, X), (Email, X), (NonEmpty, X), (Interval, X), (Panicking, X), (std::ffi::CString, X));
    sees!((Pair<Year, (Email, Interval)>, Either<Email, Year>, X), Either<Year, (Email, X)>);
}

#[test]
fn all_else_is_seen_even_behind_a_type_that_takes_nothing() {
    sees!(Pair<Never, X>, Pair<Pair<Never, Never>, Option<X>>, BTreeMap<Never, X>, Either<Never, X>, Result<Never, X>);
    sees!((Option<Never>, Vec<Never>, Result<Never, u8>, X), (Pair<Never, X>, u8), Pair<IgnoredAny, X>);
}

#[test]
fn generic_types_are_seen_at_each_parameter() {
    sees!(Pair<Pair<u32, u32>, Pair<u32, X>>, (Vec<u32>, Vec<X>), (Either<u32, u32>, Either<X, u32>), Range<X>);
    sees!(HashMap<X, u8>, Option<Option<Vec<X>>>);
}

#[test]
fn variants_are_told_apart_though_their_visitors_have_one_name() {
    #[derive(Deserialize)]
    enum Twice<T> {
        A(u32, u32),
        B(u32, T),
        C { x: u32 },
    }
    #[derive(Deserialize)]
    enum Named<T> {
        A { x: u32 },
        B { x: T },
    }
    sees!(Twice<X>, Named<X>);
}

#[test]
fn sharing_and_ownership_do_not_count() {
    assert_eq!(fingerprint::<(Vec<u16>, Vec<u16>)>(), fingerprint::<(VecDeque<u16>, BTreeSet<Box<u16>>)>());
    assert_eq!(fingerprint::<Pair<&str, usize>>(), fingerprint::<Pair<std::borrow::Cow<str>, u64>>());

    #[derive(Deserialize)]
    struct List(Vec<List>);
    assert_eq!(fingerprint::<List>(), fingerprint::<Vec<Vec<List>>>());
}

#[test]
fn recursive_types() {
    // The way out is the last variant, and lies three types round the cycle.
    #[derive(Deserialize)]
    enum Expression<T> {
        Sum(Box<Expression<T>>, Box<Expression<T>>, T),
        Block(Box<Block<T>>, Statement<T>, u8),
        Zero,
    }
    #[derive(Deserialize)]
    struct Block<T> {
        statement: Statement<T>,
    }
    #[derive(Deserialize)]
    struct Statement<T> {
        value: Box<Expression<T>>,
    }
    sees!(Expression<X>, Block<X>, (Statement<u8>, Block<u8>, X), (Block<u8>, Expression<u8>, Statement<u8>, X));
}

#[test]
fn types_with_no_value() {
    #[derive(Deserialize)]
    enum Void {}
    #[derive(Deserialize)]
    struct Loop(Box<Loop>);
    #[derive(Deserialize)]
    struct Endless<T>(T, Box<Endless<T>>, u8);

    assert_eq!(fingerprint::<Loop>(), 0);
    sees!(Pair<Void, X>, Pair<Loop, X>, Endless<X>, (X, Loop, u8), (X, Void, u8));
}

thread_local!(static CALLS: Cell<u32> = const { Cell::new(0) });

struct Counted<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CALLS.set(CALLS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}

/// Makes a module of 24 types, each of which holds the next twice.
macro_rules! doubling {
    ($module:ident, $level:ident) => {
        mod $module {
            doubling!($level: A B C D E F G H I J K L M N O P Q R S U V W Y Z);
        }
    };
    ($level:ident: $last:ident) => { pub type $last<T> = T; };
    ($level:ident: $name:ident $next:ident $($rest:ident)*) => {
        $level!($name, Box<$next<T>>);
        doubling!($level: $next $($rest)*);
    };
}

#[test]
fn types_that_double_at_each_level() {
    macro_rules! named {
        ($name:ident, $next:ty) => {
            #[derive(serde::Deserialize)]
            pub struct $name<T> {
                left: $next,
                right: $next,
            }
        };
    }
    macro_rules! forked {
        ($name:ident, $next:ty) => {
            #[derive(serde::Deserialize)]
            pub enum $name<T> {
                Fork($next, $next),
                End,
            }
        };
    }
    doubling!(structs, named);
    doubling!(enums, forked);
    sees!(structs::A<X>, enums::A<X>, (enums::A<u8>, X), (X, structs::A<u8>, u8));

    fingerprint::<Counted<structs::A<u8>>>();
    assert!(CALLS.get() <= 50, "{}", CALLS.get());
}

#[test]
fn a_long_tuple_takes_few_calls() {
    #[derive(Deserialize)]
    struct Long<const N: usize>(#[serde(with = "serde_with::As::<[serde_with::Same; N]>")] [u8; N]);
    assert_ne!(fingerprint::<Counted<Long<70_000>>>(), fingerprint::<Long<70_001>>());
    assert_eq!(CALLS.get(), 2);
    sees!((Long<4096>, X));
}

#[test]
fn a_type_that_ignores_errors_or_unwraps_them() {
    struct Lenient<T>(Option<T>);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lenient<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(T::deserialize(deserializer).ok()))
        }
    }
    struct Rash<T>(T);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Rash<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(T::deserialize(deserializer).unwrap()))
        }
    }
    let plain = fingerprint::<(Pair<Year, Email>, Vec<u8>)>();
    assert_eq!(fingerprint::<(Lenient<Pair<Year, Email>>, Lenient<Vec<u8>>)>(), plain);
    assert_eq!(fingerprint::<Rash<(Pair<Rash<Year>, Email>, Vec<u8>)>>(), plain);
}
