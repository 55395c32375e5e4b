//! The paths that short messages, long numbers and sequences of floats take, against the twin.

use gelasia::{ErrorKind, from_slice, to_slice};
use rand::Rng;
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};

use crate::check::{equal, fails, same, writes};
use crate::twin;
use crate::values::{Uncounted, rng};

/// [`same`], and a roomy slice too, where a short body is joined in one step.
fn check<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: &T) -> Vec<u8> {
    let message = same(value);
    equal(to_slice(value, &mut vec![0xa5; message.len() + 32]).unwrap(), &message, "a roomy slice");
    message
}

#[test]
fn numbers_of_every_size_are_read_at_every_distance_from_the_start() {
    let mut rng = rng(40);
    for size in 1..64 {
        for number in
            [(1u64 << size) - 2, (1 << size) - 1, (u64::MAX >> (63 - size)) - 2, rng.random::<u64>() >> (63 - size)]
        {
            for flags in 0..10 {
                let (flags, bytes) = (vec![true; flags], vec![0xffu8; rng.random_range(0..9)]);
                check(&(flags.clone(), bytes.clone(), number));
                check(&(flags, bytes, !(number as i64 & i64::MAX), number as i64 & i64::MAX));
            }
            let body = &check(&number)[1..];
            for cut in 1..=body.len() {
                fails(from_slice::<u64>(&twin::framed(&body[cut..])), ErrorKind::Malformed, &[]);
            }
        }
    }
}

#[test]
fn a_short_body_is_joined_whatever_its_bit_lane_holds() {
    let mut rng = rng(41);
    for len in 0..150 {
        let flags: Vec<bool> = (0..len).map(|_| rng.random()).collect();
        check(&flags);
        // A late count rewrites bits that were stored already.
        check(&(rng.random::<u16>(), Uncounted(flags.clone())));
        check(&(Uncounted(flags), "x".repeat(len), rng.random::<bool>()));
        check(&vec![1_700_000_000_000u64 + len as u64; len % 24]);
    }
}

#[test]
fn sequences_of_floats_are_written_in_bulk() {
    let mut rng = rng(42);
    for len in (0..40).chain([8_250, 16_500, 40_000]) {
        let singles: Vec<f32> = (0..len).map(|_| rng.random()).collect();
        let doubles: Vec<f64> = (0..len).map(|_| rng.random()).collect();
        let value = (7u8, singles, doubles, 300u32);
        let size = check(&value).len();
        fails(to_slice(&value, &mut vec![0; size - 1]), ErrorKind::BufferFull, &[]);
    }
    let odd = vec![f32::from_bits(0x7fa0_0001), -0.0, f32::INFINITY];
    writes(&odd, &twin::message(&odd));
}

#[test]
fn floats_that_miscount_themselves_are_refused() {
    /// Announces three, and gives as many as it holds.
    #[derive(Clone)]
    struct Three(std::ops::Range<u8>);
    impl Iterator for Three {
        type Item = f64;

        fn next(&mut self) -> Option<f64> {
            self.0.next().map(f64::from)
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (3, Some(3))
        }
    }
    impl Serialize for Three {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.clone())
        }
    }
    writes(&Three(0..3), &twin::message(&vec![0f64, 1.0, 2.0]));
    for given in [2, 4] {
        fails(gelasia::to_vec(&Three(0..given)), ErrorKind::InvalidValue, &[&format!("gave {given}")]);
    }
}
