//! The checks of the `codec` fuzz target, on seeded inputs that mix every kind of fault.

use rand::{Rng, SeedableRng};

#[path = "../../fuzz/bodies"]
pub mod bodies {
    pub mod codec;
}

#[test]
fn all_readers_agree_and_writers_keep_what_they_acknowledge() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(11);
    for _ in 0..1000 {
        // An odd byte makes a list go on, so most are odd.
        let len = random.random_range(20..150);
        let input: Vec<u8> = (0..len).map(|at| random.random::<u8>() | u8::from(at > 8 && random.random())).collect();
        bodies::codec::run(&input);
    }
}
