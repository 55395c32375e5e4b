//! Seeded random values and streams, read by the crate and by its twin.

use gelasia::described::{self, from_slice, to_vec};
use gelasia::io::Writer;
use rand::Rng;
use serde::de::{DeserializeSeed, IgnoredAny};

use crate::modes::Mode;
use crate::random::Random;
use crate::tree::{Like, Tree, number, record, text};
use crate::twin::Twin;
use crate::{assert_holds, next, stream_of, twin_for};

#[test]
fn random_trees_stand_alone() {
    for seed in 0..1500 {
        let tree = Random::new(seed, 12).tree(4);
        let bytes = to_vec(&tree).unwrap();
        assert_eq!(Twin::default().stream(&bytes), Some(vec![tree.normal()]), "seed {seed}");
        assert_eq!(from_slice::<Tree>(&bytes).unwrap(), tree.normal().untyped(), "seed {seed}");
        let mut deserializer = described::Deserializer::new(&bytes).unwrap();
        assert_eq!(Like(Some(&tree)).deserialize(&mut deserializer).unwrap(), tree.normal(), "seed {seed}");
        assert_eq!(deserializer.finish().unwrap(), [0u8; 0]);
    }
}

#[test]
fn streams_whose_shapes_keep_changing() {
    for seed in 0..90 {
        let trees = Random::new(seed, [4, 40, 4000][seed as usize % 3]).stream(100);
        let mut writer = match seed % 5 {
            0 => Writer::described(Vec::new()).without_string_memory(),
            1 => Writer::described(Vec::new()).with_restart_interval(7),
            _ => Writer::described(Vec::new()),
        };
        trees.iter().for_each(|tree| writer.write(tree).unwrap());
        assert_holds(&Mode::Version1, &writer.into_inner(), &trees, &mut Twin::default());
    }
}

#[test]
fn random_trees_stand_alone_when_compressed() {
    let trees: Vec<Tree> = (0..500).map(|seed| Random::new(seed, 12).tree(4)).collect();
    for mode in Mode::compressing_for(&trees[..100]) {
        let mut twin = twin_for(&mode);
        for tree in &trees {
            assert_holds(&mode, &mode.write(tree).unwrap(), std::slice::from_ref(tree), &mut twin);
        }
    }
}

#[test]
fn compressed_streams_whose_shapes_keep_changing() {
    for seed in 0..45 {
        println!("seed {seed}");
        let trees = Random::new(seed, [4, 40, 4000][seed as usize % 3]).stream(100);
        for mode in Mode::compressing_for(&trees[20..70]) {
            let mut writer = match seed % 5 {
                0 => mode.writer().without_string_memory(),
                1 => mode.writer().with_restart_interval(7),
                _ => mode.writer(),
            };
            trees.iter().for_each(|tree| writer.write(tree).unwrap());
            assert_holds(&mode, writer.get_ref(), &trees, &mut twin_for(&mode));
        }
    }
}

#[test]
fn a_message_read_as_a_random_wrong_type_leaves_the_reader_in_step() {
    for mode in Mode::all() {
        let mut errors = 0;
        for seed in 0..60 {
            let mut random = Random::new(seed, 20);
            let trees = random.stream(80);
            let stream = mode.stream_of(&trees);
            let mut reader = mode.reader(&stream);
            for tree in &trees {
                match random.below(3) {
                    0 => assert_eq!(next::<Tree>(&mut reader).unwrap(), tree.normal().untyped(), "seed {seed}"),
                    1 => _ = next::<IgnoredAny>(&mut reader).unwrap(),
                    _ => {
                        let mut wrong = tree.clone();
                        random.change(&mut wrong, 5);
                        errors += u32::from(reader.next_seed(Like(Some(&wrong))).unwrap().is_err());
                    }
                }
            }
        }
        assert!(errors > 50, "{errors}");
    }
}

/// Puts random messages behind one that uses up a part of the memory, which the twin confirms by these rules.
#[track_caller]
fn carries_on_after(filler: Tree, rules: &[(&'static str, u64)]) {
    let mut twin = Twin::default();
    for seed in 0..6 {
        let trees = [vec![filler.clone()], Random::new(seed, 30).stream(150), vec![filler.clone()]].concat();
        assert_holds(&Mode::Version1, &stream_of(&trees), &trees, &mut twin);
        if seed < 2 {
            for mode in Mode::compressing_for(&trees) {
                assert_holds(&mode, &mode.stream_of(&trees), &trees, &mut twin_for(&mode));
            }
        }
    }
    rules.iter().for_each(|rule| assert!(twin.used.contains(rule), "{rule:?}"));
}

#[test]
fn running_out_of_slots() {
    let fields = Tree::Struct("Wide", (0..4100).map(|index| (format!("f{index}"), number(index))).collect());
    carries_on_after(record([("wide", fields)]), &[("inner is spare", 1), ("loose field is spare", 1), ("variant", 2)]);
}

#[test]
fn running_out_of_variants() {
    carries_on_after(crate::golden::many_variants(), &[("variants full", 1), ("variant", 2)]);
}

#[test]
fn running_out_of_remembered_strings() {
    let twice = |count: usize, width| Tree::Seq((0..count * 2).map(|n| text(format!("{:width$}", n / 2))).collect());
    carries_on_after(twice(8150, 1), &[("emptied for its bytes", 0)]);
    carries_on_after(twice(259, 1000), &[("emptied for its bytes", 1)]);
}

#[test]
fn a_stand_alone_message_outlives_its_dictionary() {
    let words: Vec<String> = (0..60_000).map(|index| format!("word {}", index / 3)).collect();
    assert_eq!(from_slice::<Vec<&str>>(&to_vec(&words).unwrap()).unwrap(), words);
}

#[test]
fn the_twin_and_the_crate_agree_on_damaged_messages() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..400 {
        let mut random = Random::new(seed, 6);
        let sound = to_vec(&random.tree(2)).unwrap();
        for _ in 0..25 {
            let mut bytes = sound.clone();
            // The bits that steer the reader are at the end.
            let place = bytes.len() - 1 - random.below(bytes.len().min(24) as u32 - 1);
            bytes[place] ^= if random.rng.random() { 1 << random.below(8) } else { random.rng.random() };
            let by_twin = Twin::default().stream(&bytes).map(|mut trees| trees.remove(0));
            match (by_twin, from_slice::<Tree>(&bytes)) {
                (Some(by_twin), Ok(tree)) => {
                    assert_eq!(by_twin.untyped(), tree, "{bytes:02x?}");
                    accepted += 1;
                }
                (None, Err(_)) => refused += 1,
                disagreement => panic!("{disagreement:?} from {bytes:02x?}"),
            }
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} {refused}");
}

#[test]
fn equal_input_gives_equal_bytes() {
    for mode in Mode::all() {
        for seed in 0..20 {
            let trees = Random::new(seed, 300).stream(60);
            let erased = trees.iter().map(|tree| tree as &dyn erased_serde::Serialize);
            assert_eq!(mode.stream_of(&trees), mode.stream_of(erased), "seed {seed}");

            let mut used = mode.writer();
            Random::new(seed + 100, 5000).stream(60).iter().for_each(|tree| used.write(tree).unwrap());
            used.restart();
            used.get_mut().clear();
            trees.iter().for_each(|tree| used.write(tree).unwrap());
            assert_eq!(used.into_inner(), mode.stream_of(&trees), "seed {seed}");
        }
    }
}

#[test]
fn bytes_in_bulk_and_one_by_one_are_written_alike() {
    let value = (vec![7u8; 100], vec![vec![1u8, 200], vec![], vec![3]], Some(vec![0u8]));
    let erased = &value as &dyn erased_serde::Serialize;
    assert_eq!(to_vec(&value).unwrap(), to_vec(erased).unwrap());
    // Version 2 compresses only those that come in bulk.
    assert_eq!(crate::convert::<(Vec<u8>, Vec<Vec<u8>>, Option<Vec<u8>>)>(&erased).unwrap(), value);
}
