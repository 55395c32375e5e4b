//! The files that freeze version 2 and its dictionaries.

mod files;
mod rules;
pub mod values;

use gelasia::described::Dictionary;
use gelasia::io::Reader;

use crate::golden::file;
use crate::modes::Mode;
use crate::tree::{Like, Tree};
use crate::twin::Twin;
use crate::{assert_holds, handmade};

fn dictionary() -> Dictionary {
    Dictionary::from_bytes(&file("dictionary-v2.bin")).unwrap()
}

#[test]
fn the_files_hold_their_values_and_use_every_rule_that_no_handmade_message_does() {
    let mut twin = Twin::default().with_dictionary(&file("dictionary-v2.bin")).unwrap();
    for (mode, golden) in [
        (Mode::Version2, files::plain()),
        (Mode::Version2, files::caps()),
        (Mode::From(dictionary()), files::from_dictionary()),
    ] {
        assert_holds(&mode, &file(golden.name), &golden.values(), &mut twin);
    }
    let unused = rules::all().filter(|rule| !twin.used.contains(rule));
    assert_eq!(unused.collect::<Vec<_>>(), handmade::RULES.concat());
}

#[test]
fn the_checked_file_holds_its_values() {
    let golden = files::checked();
    let bytes = file(golden.name);
    let mut reader = Reader::<_, Tree>::described(&bytes[..]).checked();
    for tree in golden.values() {
        assert_eq!(reader.next_seed(Like(Some(&tree))).unwrap().unwrap(), tree.normal());
    }
    assert!(reader.next().is_none());
}

#[test]
fn the_dictionary_is_stored_again_as_it_was() {
    assert!(dictionary().to_bytes() == file("dictionary-v2.bin"));
}

/// Shows that the bytes are the same on every run and platform. Update the figures when the writer's choices improve.
#[test]
fn the_compressing_writer_makes_the_same_choices_everywhere() {
    let mut learned = files::learned_dictionary().to_bytes();
    // Bytes that end with their own CRC all have the same one.
    learned.truncate(learned.len() - 4);
    let from_dictionary = files::from_dictionary().written(Some(&dictionary()));
    let outputs = [learned, files::plain().written(None), files::caps().written(None), from_dictionary];
    let prints = outputs.map(|bytes| (bytes.len(), crc32fast::hash(&bytes)));
    assert_eq!(
        prints,
        [(39_153, 2_340_522_695), (63_661, 234_238_250), (273_722, 4_196_001_697), (251_023, 70_157_521)]
    );
}
