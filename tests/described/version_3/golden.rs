//! The files that freeze version 3.

use gelasia::Options;
use gelasia::described::Dictionary;

use crate::golden::file;
use crate::golden_v2::values::{ordinary, unlike_the_samples};
use crate::modes::Mode;
use crate::tree::{Like, Tree};
use crate::twin::Twin;
use crate::{assert_holds, twin_for};

fn dictionary() -> Dictionary {
    Dictionary::from_bytes(&file("dictionary-v2.bin")).unwrap()
}

/// The values came from generators that may change, so only their count and the CRC of their debug text are kept.
#[test]
fn the_files_of_numbers_hold_their_values() {
    for (name, print) in [("described-v3.bin", (3_488, 258_135_268)), ("described-v3-caps.bin", (1_186, 1_748_822_686))]
    {
        let (stream, mut crc) = (file(name), crc32fast::Hasher::new());
        let values = Twin::default().stream(&stream).expect(name);
        values.iter().for_each(|value| crc.update(format!("{value:?}").as_bytes()));
        assert_eq!((values.len(), crc.finalize()), print, "{name}");
        let read: Vec<Tree> = Mode::Version3.reader(&stream).collect::<Result<_, _>>().unwrap();
        assert!(read.into_iter().eq(values.into_iter().map(|value| value.untyped())), "{name}");
    }
}

#[test]
fn the_file_from_a_dictionary_holds_its_values() {
    let (mode, values) = (Mode::Version3From(dictionary()), [unlike_the_samples(), ordinary()].concat());
    assert_holds(&mode, &file("described-v3-dictionary.bin"), &values, &mut twin_for(&mode));
}

#[test]
fn the_checked_files_hold_their_values() {
    let options = Options::described().checked().with_dictionary(&dictionary());
    for (name, values) in
        [("described-v3-checked.bin", ordinary()), ("described-v3-checked-dictionary.bin", unlike_the_samples())]
    {
        let bytes = file(name);
        let mut reader = options.reader::<_, Tree>(&bytes[..]);
        for tree in values {
            assert_eq!(reader.next_seed(Like(Some(&tree))).unwrap().unwrap(), tree.normal(), "{name}");
        }
        assert!(reader.next().is_none());
    }
}
