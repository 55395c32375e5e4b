//! Any bytes as a described stream of any version, read with and without a type.

use std::fmt::Debug;
use std::marker::PhantomData;

use gelasia::io::Reader;
use gelasia::stream::Sender;
use gelasia::{Limits, Options, described};
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::any::Any;
use super::lenient::Lenient;
use super::rich::Rich;
use super::round_trip::Attributes;
use super::with_header;

pub const LIMITS: Limits = Limits::new().with_max_depth(48).with_max_expansion(1024);

/// Stands between the bodies of an input, so that a mutation need not mend a header too.
pub const SEPARATOR: &[u8] = b"\n--\n";

/// The parts of an input that lie between separators.
pub fn parts(mut data: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    while let Some(end) = data.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        parts.push(&data[..end]);
        data = &data[end + SEPARATOR.len()..];
    }
    parts.push(data);
    parts
}

/// A value that was read can be written in every version.
fn assert_writes_again<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let mut compressed = Vec::new();
    Sender::described().compressed().encode(value, &mut compressed).unwrap();
    for message in [described::to_vec(value).unwrap(), compressed, Options::compressed().to_vec(value).unwrap()] {
        assert_eq!(&described::from_slice::<T>(&message).unwrap(), value);
    }
}

pub fn run(data: &[u8]) {
    let messages: Vec<_> = parts(data).into_iter().map(with_header).collect();
    let stream = messages.concat();
    let reader = || Reader::<_, Any>::described(&stream[..]).with_limits(LIMITS).recovering();
    let (mut untyped, mut typed, mut mixed, mut lenient) = (reader(), reader(), reader(), reader());
    let mut all_sound = true;
    for (index, message) in messages.iter().enumerate() {
        let value = untyped.next().unwrap();
        let rich = typed.next_seed(PhantomData::<Rich>).unwrap();
        if let Ok(rich) = &rich {
            assert_writes_again(rich);
        }
        match &value {
            Ok(value) => assert_writes_again(value),
            Err(error) => assert!(error.offset().is_some_and(|at| at <= stream.len() as u64), "{error}"),
        }

        if let Ok(alone) = described::from_slice_with_limits::<Any>(message, LIMITS) {
            assert_eq!(value.as_ref().unwrap(), &alone);
            assert_eq!(described::from_slice_with_limits::<Rich>(message, LIMITS).ok(), rich.ok());
        }

        // Whatever a type makes of a sound message, the reader must learn the same from it.
        all_sound &= value.is_ok();
        let swallowing = lenient.next_seed(Lenient(message.len())).unwrap();
        if all_sound {
            swallowing.unwrap().assert_is_part_of(value.as_ref().unwrap());
        }
        match (index + message.len()) % 6 {
            0 => assert!(mixed.next_seed(PhantomData::<IgnoredAny>).unwrap().is_ok() || !all_sound),
            1 => drop(mixed.next_seed(PhantomData::<Rich>).unwrap()),
            2 => drop(mixed.next_seed(PhantomData::<Attributes>).unwrap()),
            3 => drop(mixed.next_seed(PhantomData::<Vec<(u8, &str)>>).unwrap()),
            _ => {
                let again = mixed.next().unwrap();
                assert!(!all_sound || again.unwrap() == value.unwrap());
            }
        }
    }
    assert!(untyped.next().is_none());
}
