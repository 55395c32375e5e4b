//! Compressed logs, and what their readers keep.

use std::fs::{self, File};

use gelasia::Result;
use gelasia::described::Dictionary;
use gelasia::io::{Reader, Writer};

use crate::allocator::measure;
use crate::kinds::{Quote, quote};

#[test]
fn a_log_is_reopened_after_a_crash_in_any_mode() -> Result<()> {
    let path = format!("{}/modes-{}.log", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    File::create(&path)?;
    let dictionary = Dictionary::learn((0..100).map(quote))?;
    let compressed = &|log: Writer<File>| log.compressed();
    let with_dictionary = &|log: Writer<File>| log.with_dictionary(&dictionary);
    let modes: [&dyn Fn(_) -> _; 6] =
        [compressed, compressed, with_dictionary, with_dictionary, &|log| log, compressed];
    let mut written = 0;
    for mode in modes {
        let (log, repair) = Writer::open_described_log(&path)?;
        assert!(repair.damage.is_empty() && repair.removed.is_empty() == (written == 0), "{repair:?}");
        let mut log = mode(log);
        (written..=written + 300).try_for_each(|sequence| log.write(&quote(sequence)))?;
        // The crash tears the last message.
        File::options().write(true).open(&path)?.set_len(fs::metadata(&path)?.len() - 1)?;
        written += 300;
    }
    Writer::open_described_log(&path)?;
    let reader = Reader::<_, Quote>::described(File::open(&path)?).checked().with_dictionary(&dictionary);
    assert!(reader.map(Result::unwrap).eq((0..written).map(quote)));
    Ok(fs::remove_file(path)?)
}

#[test]
fn a_reader_does_not_keep_the_strings_of_a_large_value() -> Result<()> {
    let lines: Vec<_> = (0..4000).map(|line| format!("{line:x<500}")).collect();
    let mut writer = Writer::described(Vec::new()).compressed();
    writer.write(&lines)?;
    let mut reader = Reader::<_, Vec<Borrowing>>::described(&writer.get_ref()[..]);
    let (count, usage) = measure(|| reader.next().unwrap().map(|lines| lines.len()));
    assert!(count? == lines.len() && usage.retained < 1 << 20, "{usage:?}");
    Ok(())
}

/// An owned value whose string is borrowed on the way.
struct Borrowing;

impl<'de> serde::Deserialize<'de> for Borrowing {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        <&str>::deserialize(deserializer).map(|_| Self)
    }
}
