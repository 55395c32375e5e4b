//! A receiver that is fed by hand.

use std::sync::Mutex;

use gelasia::ErrorKind::{self, BufferFull, Damaged, Malformed, TooDeep, TooLarge, Truncated, WrongFormat};
use gelasia::Limits;
use gelasia::device::Receiver;
use rand::{Rng, SeedableRng};
use serde::de::DeserializeOwned;

use crate::{allocator, checked, plain};

fn drain<T: DeserializeOwned>(receiver: &mut Receiver<impl AsMut<[u8]>>) -> Vec<Result<T, ErrorKind>> {
    let items: Vec<_> = std::iter::from_fn(|| receiver.receive()).take(1000).collect();
    assert!(items.len() < 1000, "the receiver repeats itself");
    items.into_iter().map(|item| item.map_err(|error| error.kind())).collect()
}

fn pour<T: DeserializeOwned>(
    receiver: &mut Receiver<impl AsMut<[u8]>>,
    wire: &[u8],
    piece: usize,
) -> Vec<Result<T, ErrorKind>> {
    let mut items = drain(receiver);
    for mut piece in wire.chunks(piece) {
        while !piece.is_empty() {
            let taken = receiver.feed(piece);
            assert!(taken > 0, "the receiver is stuck");
            piece = &piece[taken..];
            items.extend(drain(receiver));
        }
    }
    items
}

#[test]
fn in_a_static_it_lends_strings_and_allocates_nothing() {
    static PLAIN: Mutex<Receiver<[u8; 32]>> = Mutex::new(Receiver::new([0; 32]));
    static CHECKED: Mutex<Receiver<[u8; 32]>> = Mutex::new(Receiver::new([0; 32]).checked());
    for (receiver, wire) in [(&PLAIN, plain((7u32, "borrowed"))), (&CHECKED, checked((7u32, "borrowed")))] {
        let mut receiver = receiver.lock().unwrap();
        let ((), usage) = allocator::measure(|| {
            for _ in 0..10 {
                assert_eq!(receiver.feed(&wire), wire.len());
                assert_eq!(receiver.receive().unwrap().ok(), Some((7u32, "borrowed")));
            }
        });
        assert_eq!(usage.allocations, 0);
    }
}

#[test]
fn a_buffer_of_the_size_of_the_message_is_enough_and_a_longer_message_costs_only_itself() {
    for len in (3..6).chain(122..130).chain(380..388) {
        let text = "x".repeat(len);
        let wire = [plain(&text), plain(&text), plain("")].concat();
        let mut buffer = vec![0; plain(&text).len()];
        for piece in [1, 7, wire.len()] {
            let items = pour(&mut Receiver::new(&mut buffer[..]), &wire, piece);
            assert_eq!(items, [Ok(text.clone()), Ok(text.clone()), Ok(String::new())]);
            let items = pour(&mut Receiver::new(&mut buffer[1..]), &wire, piece);
            assert_eq!(items, [Err(TooLarge), Err(TooLarge), Ok(String::new())]);
        }
    }
}

#[test]
fn a_message_of_another_type_is_placed_and_passed() {
    let mut receiver = Receiver::new([0; 16]);
    receiver.feed(&[plain(1u8), plain(2.5f32), plain(3u8)].concat());
    assert_eq!(receiver.receive().unwrap().ok(), Some(1u8));
    let error = receiver.receive::<u8>().unwrap().unwrap_err();
    assert_eq!((error.kind(), error.message_number(), error.skipped()), (Malformed, Some(2), Some(5)));
    assert_eq!(drain(&mut receiver), [Ok(3u8)]);
}

#[test]
fn after_a_bad_header_all_input_is_reported_until_a_reset() {
    for (bad, kind) in [(vec![0xff], Malformed), (checked(1u8), WrongFormat)] {
        let mut receiver = Receiver::new([0; 32]);
        assert_eq!(pour(&mut receiver, &[plain(1u8), bad, plain(2u8)].concat(), 32), [Ok(1u8), Err(kind)]);
        assert_eq!(receiver.feed(&plain(3u8).repeat(40)), 80);
        let error = receiver.receive::<u8>().unwrap().unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains("reset()"), "{error:?}");
        assert!(receiver.receive::<u8>().is_none());
        receiver.reset();
        assert_eq!(pour(&mut receiver, &plain(4u8), 1), [Ok(4u8)]);
    }
}

#[test]
fn the_rest_of_a_cut_message_is_never_read_as_a_new_one() {
    let (mut receiver, wire) = (Receiver::new([0; 16]), plain([9u8, 1, 7]));
    receiver.end_of_input();
    assert_eq!(pour::<u8>(&mut receiver, &wire[..2], 1), []);
    receiver.end_of_input();
    assert_eq!(drain::<u8>(&mut receiver), [Err(Truncated)]);
    assert_eq!(wire[2..], plain(7u8));
    assert_eq!(pour::<u8>(&mut receiver, &wire[2..], 2), [Err(Truncated)]);
}

#[test]
fn a_reset_keeps_the_settings() {
    let mut receiver = const { Receiver::new([0; 32]).with_limits(Limits::new().with_max_depth(1)).checked() };
    receiver.feed(&checked(1u8)[..4]);
    receiver.reset();
    assert_eq!(pour::<[[u8; 1]; 1]>(&mut receiver, &checked([[1u8]]), 3), [Err(TooDeep)]);
    assert_eq!(pour(&mut receiver, &[b"noise", &checked(2u8)[..]].concat(), 3), [Err(Damaged), Ok(2u8)]);
}

#[test]
fn a_buffer_too_small_for_a_header_says_so() {
    let long = "x".repeat(200);
    let plain_ones = (0..3).map(|len| (Receiver::new(vec![0; len]), plain(&long)));
    let checked_ones = (0..9).map(|len| (Receiver::new(vec![0; len]).checked(), checked(&long)));
    for (mut receiver, wire) in plain_ones.chain(checked_ones) {
        let items = pour::<String>(&mut receiver, &wire, wire.len());
        assert_eq!(items, [const { Err(BufferFull) }; 2], "{receiver:?}");
    }
}

#[test]
fn a_checked_receiver_finds_its_way_out_of_any_noise() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let mut wire = checked(random.random::<[u8; 20]>())[..random.random_range(1..28)].to_vec();
        wire.extend((0..random.random_range(0..40)).map(|_| [0xf9, 0xc3, 0][random.random_range(0..3)]));
        wire.extend(checked(7u8));
        let mut receiver = Receiver::new(vec![0; random.random_range(10..40)]).checked();
        let mut items = pour::<u8>(&mut receiver, &wire, random.random_range(1..20));
        receiver.end_of_input();
        items.extend(drain(&mut receiver));
        assert_eq!(items.pop(), Some(Ok(7)));
        assert!(!items.is_empty() && items.iter().all(Result::is_err), "{items:?}");
    }
}
