//! Files that are too large to read through, or to hold.

use std::fs::{self, File};
use std::io::{BufWriter, Cursor, SeekFrom};

use gelasia::ErrorKind::{Damaged, InvalidParameter};
use gelasia::Result;

use crate::allocator::measure;
use crate::kinds::{KINDS, Quote, frame, quote};

#[test]
fn reading_starts_at_the_next_restart_from_any_offset() -> Result<()> {
    for kind in KINDS.into_iter().filter(|kind| kind.checked) {
        let mut sender = kind.sender().with_restart_interval(4);
        let frames: Vec<_> = (0..14).map(|sequence| frame(&mut sender, &quote(sequence))).collect();
        let file = frames.concat();
        let mut reader = kind.reader::<_, Quote>(Cursor::new(&file));
        for offset in 0..file.len() + 3 {
            let stands_alone = |index: usize| !kind.described || index.is_multiple_of(4);
            let first = (0..14).find(|&index| stands_alone(index) && frames[..index].concat().len() >= offset);
            reader.seek(SeekFrom::Start(offset as u64))?;
            let read = reader.by_ref().collect::<Result<Vec<_>>>()?;
            assert!(read.into_iter().eq((first.unwrap_or(14) as u64..14).map(quote)), "{kind:?} from {offset}");
            assert!(reader.position() >= file.len() as u64);
        }
        reader.seek(SeekFrom::End(i64::MIN))?;
        assert_eq!(reader.next().unwrap()?, quote(0));
        reader.seek(SeekFrom::Current(1))?;
        assert_eq!(reader.next().unwrap()?, quote(if kind.described { 4 } else { 2 }));
    }
    Ok(())
}

#[test]
fn the_end_of_a_log_is_read_without_its_start_and_damage_there_has_its_true_offset() -> Result<()> {
    for kind in KINDS {
        let frames = kind.frames(2000);
        let (mut file, last) = (frames.concat(), frames[..1999].concat().len());
        file[..1000].fill(0xff);
        *file.last_mut().unwrap() ^= 1;
        let mut reader = kind.reader::<_, Quote>(Cursor::new(file));
        let moved = reader.seek(SeekFrom::End(-8000));
        if !kind.checked {
            assert_eq!(moved.unwrap_err().kind(), InvalidParameter);
            continue;
        }
        let mut items: Vec<_> = reader.collect();
        let error = items.pop().unwrap().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (Damaged, Some(last as u64)));
        let first = 1999 - items.len() as u64;
        assert!(items.len() > 100 && items.into_iter().map(Result::unwrap).eq((first..1999).map(quote)));
    }
    Ok(())
}

#[test]
fn a_sequence_passes_through_a_file_in_a_small_part_of_its_size() -> Result<()> {
    let path = format!("{}/sequence-{}.gel", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let rows = || (0..4000u32).map(|number| (number, format!("{number:02000}")));
    for kind in KINDS {
        let (result, usage) = measure(|| {
            let mut writer = kind.writer(BufWriter::new(File::create(&path)?));
            rows().try_for_each(|row| writer.write(&row))?;
            writer.flush()?;
            Ok(kind.reader::<_, (u32, String)>(File::open(&path)?).map(Result::unwrap).eq(rows())) as Result<_>
        });
        assert!(result? && (usage.peak as u64) < fs::metadata(&path)?.len() / 8, "{kind:?}: {usage:?}");
    }
    Ok(fs::remove_file(path)?)
}
