//! Deserializes onto a tape.

use std::cell::RefCell;
use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{NAME, OBJECT, TEXT, Tape};
use crate::{Lookup, Names};

thread_local! {
    static CAPTURE: RefCell<Capture> = const { RefCell::new(Capture { tape: Tape::new(), names: None }) };
}

/// Where this thread's [`Captured`] values go. The crate's readers take a type, which cannot carry a destination.
#[derive(Default)]
pub struct Capture {
    pub tape: Tape,
    /// If present, keys go on the tape by their numbers.
    pub names: Option<Names>,
}

impl Capture {
    /// `work` must not read a message.
    #[inline]
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        CAPTURE.with_borrow_mut(work)
    }
}

/// A value that has been added to the tape of this thread's [`Capture`].
pub struct Captured;

impl<'de> Deserialize<'de> for Captured {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Capture::with(|capture| deserializer.deserialize_any(Scribe::<false>(capture)).map(|()| Self))
    }
}

struct Scribe<'c, const IS_KEY: bool>(&'c mut Capture);

impl<const IS_KEY: bool> Scribe<'_, IS_KEY> {
    #[inline]
    fn check_room<E: Error>(&self, more: usize) -> Result<(), E> {
        if self.0.tape.size() + more > Tape::MAX_SIZE { Err(E::custom(Tape::TOO_LARGE)) } else { Ok(()) }
    }
}

impl<'de, const IS_KEY: bool> DeserializeSeed<'de> for Scribe<'_, IS_KEY> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($visit:ident($type:ty) => $write:ident;)*) => {$(
        #[inline]
        fn $visit<E>(self, value: $type) -> Result<(), E> {
            self.0.tape.$write(value);
            Ok(())
        }
    )*};
}

impl<'de, const IS_KEY: bool> Visitor<'de> for Scribe<'_, IS_KEY> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    scalars! {
        visit_bool(bool) => bool;
        visit_i64(i64) => signed;
        visit_u64(u64) => unsigned;
        visit_i128(i128) => wide_signed;
        visit_u128(u128) => wide_unsigned;
        visit_f32(f32) => single;
        visit_f64(f64) => double;
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.0.tape.null();
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(Scribe::<false>(self.0))
    }

    fn visit_bytes<E: Error>(self, value: &[u8]) -> Result<(), E> {
        self.check_room(value.len()).map(|()| self.0.tape.blob(value))
    }

    #[inline]
    fn visit_str<E: Error>(self, value: &str) -> Result<(), E> {
        self.check_room(value.len())?;
        let Capture { tape, names } = self.0;
        match names.as_mut().filter(|_| IS_KEY).map_or(Lookup::TooLong, |names| names.find(value)) {
            Lookup::Known(slot) => tape.words.push((slot as u32) << 5 | NAME),
            Lookup::New(slot) => {
                tape.words.push((slot as u32) << 5 | 1 << 4 | NAME);
                tape.string(value);
            }
            Lookup::TooLong => tape.string(value),
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let (place, mut count) = (self.0.tape.open(), 0);
        while elements.next_element_seed(Scribe::<false>(self.0))?.is_some() {
            self.check_room(0)?;
            count += 1;
        }
        self.0.tape.close_list(place, count);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (place, mut count, mut is_object) = (self.0.tape.open(), 0, true);
        let mut key = place + 1;
        while entries.next_key_seed(Scribe::<true>(self.0))?.is_some() {
            is_object &= matches!(self.0.tape.words[key] & 15, TEXT | NAME);
            entries.next_value_seed(Scribe::<false>(self.0))?;
            self.check_room(0)?;
            (key, count) = (self.0.tape.words.len(), count + 1);
        }
        match is_object {
            true => self.0.tape.words[place] = count << 4 | OBJECT,
            false => self.0.tape.close_map(place, count),
        }
        Ok(())
    }
}
