//! Any bytes as a compact message. What decodes must encode to the same bytes.

use std::fmt::Debug;

use gelasia::{Deserializer, ErrorKind, Limits};
use serde::{Deserialize, Serialize};

use super::rich::Rich;
use super::with_header;

const LIMITS: Limits = Limits::new().with_max_depth(48).with_max_expansion(1024);

pub fn run(data: &[u8]) {
    check::<Rich>(data);
    // With the header given, more inputs reach the body.
    let message = with_header(data);
    check::<Rich>(&message);
    check::<(&str, Vec<&str>, &serde_bytes::Bytes)>(&message);

    // A type that swallows errors reads what the strict one reads, and nothing else.
    let strict = gelasia::from_slice_with_limits::<(Rich, Vec<Rich>, bool)>(&message, LIMITS);
    let lenient = gelasia::from_slice_with_limits::<(Lenient, Vec<Lenient>, bool)>(&message, LIMITS);
    let unwrap = |lenient: Lenient| lenient.0.expect("a swallowed error must fail the message");
    let lenient = lenient.map(|(first, rest, flag)| (unwrap(first), rest.into_iter().map(unwrap).collect(), flag));
    assert_eq!(lenient.ok(), strict.ok());

    // Few bodies have lanes that meet, but a value can be read from most.
    if let Ok(value) = Rich::deserialize(&mut Deserializer::with_limits(&message, LIMITS).unwrap()) {
        let bytes = gelasia::to_vec(&value).unwrap();
        assert_eq!(gelasia::from_slice::<Rich>(&bytes).unwrap(), value);
        check::<Rich>(&bytes);
    }

    if let Ok((texts, _)) = gelasia::take_from_slice::<[&str; 1]>(&message) {
        assert!(std::str::from_utf8(texts[0].as_bytes()).is_ok());
    }
}

struct Lenient(Option<Rich>);

impl<'de> Deserialize<'de> for Lenient {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Rich::deserialize(deserializer).ok()))
    }
}

fn check<'de, T: Serialize + Deserialize<'de> + Debug>(input: &'de [u8]) {
    let (value, rest) = match gelasia::take_from_slice_with_limits::<T>(input, LIMITS) {
        Ok(decoded) => decoded,
        Err(error) => return assert!(error.offset().is_some_and(|at| at <= input.len() as u64), "{error}"),
    };
    let message = &input[..input.len() - rest.len()];
    assert_eq!(gelasia::to_vec_with_limits(&value, LIMITS).unwrap(), message, "{value:?}");
    assert_eq!(gelasia::serialized_size(&value).unwrap(), message.len());
    // The buffer is exact, so that the sanitizer sees a store past its end.
    let mut buffer = vec![0xa5; message.len()];
    assert_eq!(gelasia::to_slice(&value, &mut buffer).unwrap(), message);
    assert_eq!(gelasia::to_slice(&value, &mut buffer[1..]).unwrap_err().kind(), ErrorKind::BufferFull);
}
