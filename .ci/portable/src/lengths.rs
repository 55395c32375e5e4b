//! Lengths beyond 32 bits. Most have low bits that fit the bytes behind them, so one that is cut short is accepted.

use gelasia::int::{BitWriter, Code};
use gelasia::io::Reader;
use gelasia::{ErrorKind, Limits, Result, described, device, stream};
use serde::de::IgnoredAny;
use serde_bytes::ByteBuf;

use crate::output::say;

const HUGE: [u64; 4] = [1 << 32, 1 << 33, 1 << 40, 1 << 60];
const ANY_SIZE: Limits = Limits::new().with_max_message_size(usize::MAX);

pub fn report() {
    assert_eq!(gelasia::from_slice::<[u8; 3]>(&framed(3, b"abc")).unwrap(), *b"abc");
    assert_eq!(described::from_slice::<Vec<()>>(&described_units(16)).unwrap().len(), 16);
    for huge in HUGE {
        plain_header(huge + 3);
        compact_count(huge + 3);
        let units = described_units(huge + 16);
        let kinds = [kind(described::from_slice::<Vec<()>>(&units)), kind(described::from_slice::<IgnoredAny>(&units))];
        say(format!("a described count of {}: {kinds:?}", huge + 16));
    }
    // With the header or the envelope, these pass 2^32.
    (120..=135).for_each(|less| checked_header((1 << 32) - less));
    (1..=6).for_each(|less| plain_header((1 << 32) - less));
}

#[track_caller]
fn kind<T>(result: Result<T>) -> ErrorKind {
    result.err().expect("a huge length was accepted").kind()
}

/// Pairs of a base and a number, padded to whole bytes.
fn codes(codes: &[(u32, u64)]) -> Vec<u8> {
    let mut buffer = [0; 64];
    let mut writer = BitWriter::new(&mut buffer);
    for &(base, number) in codes {
        Code::UNSIGNED.with_base(base).unwrap().write(&mut writer, number).unwrap();
    }
    writer.finish().to_vec()
}

fn framed(claimed: u64, body: &[u8]) -> Vec<u8> {
    [&codes(&[(7, claimed)]), body].concat()
}

fn plain_header(claimed: u64) {
    let message = framed(claimed, b"abc");
    let kinds_under = |limits| {
        [
            kind(gelasia::from_slice_with_limits::<[u8; 3]>(&message, limits)),
            kind(gelasia::from_reader_with_limits::<_, [u8; 3]>(&message[..], limits)),
            kind(described::from_slice_with_limits::<IgnoredAny>(&message, limits)),
            kind(stream::Receiver::new().with_limits(limits).decode::<[u8; 3]>(&message)),
            kind(Reader::<_, [u8; 3]>::new(&message[..]).with_limits(limits).next().unwrap()),
            kind(Reader::<_, [u8; 3]>::new(&message[..]).with_limits(limits).recovering().next().unwrap()),
        ]
    };
    let fits = usize::try_from(claimed + message.len() as u64 - 3).is_ok();
    assert_eq!(kinds_under(ANY_SIZE), [if fits { ErrorKind::Truncated } else { ErrorKind::TooLarge }; 6], "{claimed}");
    assert_eq!(kinds_under(Limits::new()), [ErrorKind::TooLarge; 6], "{claimed}");

    let mut receiver = device::Receiver::new([0; 32]).with_limits(ANY_SIZE);
    receiver.feed(&[message, framed(3, b"abc")].concat());
    let error = receiver.receive::<[u8; 3]>().unwrap().unwrap_err();
    assert!(receiver.receive::<[u8; 3]>().is_none(), "a part of the huge message was read");
    say(format!("a plain header of {claimed}: {:?}, {:?} skipped", error.kind(), error.skipped()));
}

fn checked_header(claimed: u64) {
    let mut wire = [&[0xf9, 0xc3], &codes(&[(7, claimed)])[..]].concat();
    wire.extend_from_slice(&crc32fast::hash(&wire).to_le_bytes()[..2]);
    wire.extend_from_slice(&[0; 4]);
    wire.extend_from_slice(gelasia::checked::to_slice(&7u8, &mut [0; 16]).unwrap());
    let kinds = [Limits::new(), ANY_SIZE].map(|limits| {
        let mut reader = Reader::<_, u8>::new(&wire[..]).with_limits(limits).checked().recovering();
        let kind = kind(reader.next().unwrap());
        assert_eq!(reader.next().unwrap().unwrap(), 7);
        kind
    });
    say(format!("a checked header of {claimed}: {kinds:?}"));
}

fn compact_count(claimed: u64) {
    let message = gelasia::to_vec(&(claimed, *b"abc")).unwrap();
    let kinds = [
        kind(gelasia::from_slice::<String>(&message)),
        kind(gelasia::from_slice::<ByteBuf>(&message)),
        kind(gelasia::from_slice::<Vec<u8>>(&message)),
    ];
    let unlimited = gelasia::from_slice_with_limits::<Vec<u8>>(&message, ANY_SIZE.with_max_expansion(usize::MAX));
    let expected = match claimed {
        _ if usize::try_from(claimed).is_ok() => ErrorKind::Malformed,
        // The few bytes of the message pay for what this count has beyond the limit.
        _ if claimed < (1 << 32) + 8 => ErrorKind::TooLarge,
        _ => ErrorKind::Expansion,
    };
    assert_eq!(kind(unlimited), expected, "{claimed}");
    say(format!("a compact count of {claimed}: {kinds:?}"));
}

/// A message of version 1 with a sequence of `()`, whose `count` is a multiple of 16.
fn described_units(count: u64) -> Vec<u8> {
    let mut lane = codes(&[(0, 0), (1, 3), (0, count / 16), (0, 0), (0, 0), (0, 0), (0, 0), (1, 12)]);
    lane.reverse();
    let body = [&[0xf8, b'G', 1], &lane[..], &[0xc0]].concat();
    framed(body.len() as u64, &body)
}
