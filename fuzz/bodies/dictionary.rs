//! Any bytes as a stored dictionary whose checksum holds. Whatever loads must work.
//!
//! An input is the dictionary's body, the bytes from which lines are made, and the bodies of messages to be read.

use gelasia::ErrorKind;
use gelasia::described::Dictionary;
use gelasia::stream::{Receiver, Sender};

use super::any::Any;
use super::compressed::assert_stream_holds;
use super::described::{LIMITS, parts};
use super::lenient::Lenient;
use super::lines::{Line, MOST_LINES, lines};
use super::with_header;

pub const MARK_AND_VERSION: &[u8] = b"\xf8Gdi\x02";

/// How a message that names a dictionary starts. The id follows.
const FRESH: &[u8] = b"\xf8G\x02";

pub fn run(data: &[u8]) {
    let parts = parts(data);
    let mut stored = [MARK_AND_VERSION, &with_header(parts[0])].concat();
    stored.extend(crc32fast::hash(&stored).to_le_bytes());
    let dictionary = match Dictionary::from_bytes(&stored) {
        Ok(dictionary) => dictionary,
        Err(error) => return assert!(matches!(error.kind(), ErrorKind::Malformed | ErrorKind::TooLarge), "{error}"),
    };
    assert_eq!(dictionary.to_bytes(), stored);

    let lines = lines(parts.get(1).unwrap_or(&&[][..]), MOST_LINES);
    for line in &lines {
        assert_eq!(&dictionary.from_slice::<Line>(&dictionary.to_vec(line).unwrap()).unwrap(), line);
    }
    let receiver = || Receiver::described().with_dictionary(&dictionary);
    assert_stream_holds(Sender::described().with_dictionary(&dictionary), receiver(), &lines);

    let (mut receiver, strict) = (receiver().with_limits(LIMITS), dictionary.clone().with_limits(LIMITS));
    for body in parts.iter().skip(2) {
        let mut body = body.to_vec();
        if let Some(id) = body.starts_with(FRESH).then(|| body.get_mut(FRESH.len()..FRESH.len() + 2)).flatten() {
            id.copy_from_slice(&dictionary.id().to_le_bytes());
        }
        let message = with_header(&body);
        let on_stream = receiver.decode::<Any>(&message);
        drop(strict.from_slice::<Line>(&message));
        let lenient = gelasia::io::Reader::<_, ()>::described(&message[..]);
        let kept = lenient.with_limits(LIMITS).with_dictionary(&dictionary).next_seed(Lenient(body.len())).unwrap();
        if let Ok(alone) = strict.from_slice::<Any>(&message) {
            assert_eq!(on_stream.unwrap(), alone);
            kept.unwrap().assert_is_part_of(&alone);
            assert_eq!(dictionary.from_slice::<Any>(&dictionary.to_vec(&alone).unwrap()).unwrap(), alone);
        }
    }
}
