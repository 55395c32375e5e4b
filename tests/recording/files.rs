//! Real files and folders.

use std::fs;
use std::time::Duration;

use gelasia::ErrorKind;
use gelasia::recording::Rotation;
use tempfile::TempDir;

use super::*;

pub fn files_in(folder: &std::path::Path) -> Vec<std::path::PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

#[test]
fn a_recorder_that_is_dropped_loses_nothing_and_the_next_goes_on() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for start in (0..200).step_by(10) {
        drop(Recorder::open(file.path()).unwrap());
        record(&mut Recorder::open(file.path()).unwrap(), start..start + 10);
    }
    let mut recording = Recording::open(file.path()).unwrap();
    assert_eq!(numbers(recording.between(time(15)..time(185))), Vec::from_iter(15..185));
    record(&mut Recorder::open(file.path()).unwrap(), 200..201);
    assert_eq!(recording.len(), 200);
    recording.refresh().unwrap();
    assert_eq!((recording.len(), losses(&mut recording)), (201, vec![]));
}

#[cfg(unix)]
#[test]
fn a_second_recorder_is_refused() {
    let folder = TempDir::new().unwrap();
    let mut first = Recorder::open_folder(folder.path(), Rotation::new()).unwrap();
    record(&mut first, 0..5);
    first.flush().unwrap();
    let file = &files_in(folder.path())[0];
    let before = fs::read(file).unwrap();
    for second in [Recorder::open(file), Recorder::open_folder(folder.path(), Rotation::new())] {
        assert!(second.unwrap_err().to_string().contains("another recorder"));
    }
    assert_eq!(fs::read(file).unwrap(), before);
}

#[test]
fn only_the_newest_file_of_a_folder_takes_more() {
    let folder = TempDir::new().unwrap();
    record(&mut Recorder::open_folder(folder.path(), Rotation::new().with_file_size(1)).unwrap(), 0..2);
    let files = files_in(folder.path());
    assert!(Recorder::open(&files[0]).unwrap_err().to_string().contains("append to the folder"));
    record(&mut Recorder::open(&files[1]).unwrap(), 2..3);
    assert_eq!(numbers(Recording::open(folder.path()).unwrap().messages(..)), [0, 1, 2]);
}

#[test]
fn a_file_of_another_kind_is_refused_and_untouched() {
    let (file, recording) = (tempfile::NamedTempFile::new().unwrap(), small_file(20, 200));
    let log = gelasia::Options::compressed().checked().to_vec(&event(1)).unwrap();
    let archive = [b"an archive that holds ".as_slice(), &recording].concat();
    let mut other = Recorder::new(Vec::new());
    record(&mut other, 0..3);
    let repeated = [&recording[..], &recording[..100]].concat();
    let joined = [recording, other.into_inner().unwrap()].concat();
    for bytes in
        [b"{\"id\":1}\n".to_vec(), b"x".into(), log, [vec![0; 1024], vec![1]].concat(), archive, repeated, joined]
    {
        fs::write(file.path(), &bytes).unwrap();
        assert_eq!(Recorder::open(file.path()).unwrap_err().kind(), ErrorKind::WrongFormat);
        assert_eq!(fs::read(file.path()).unwrap(), bytes);
    }
    assert!(Recording::new(Cursor::new("{\"id\":1}")).unwrap_err().to_string().contains("looks like JSON"));
    let error = gelasia::Options::described().reader::<_, Event>(&small_file(1, 200)[..]).next().unwrap().unwrap_err();
    assert!(error.to_string().contains("looks like a recording"), "{error}");
}

#[test]
fn a_folder_is_one_recording() {
    let (folder, rotation) = (TempDir::new().unwrap(), Rotation::new().with_file_size(1000));
    assert!(Recording::open(folder.path()).unwrap().messages::<Event>(..).next().is_none());
    for numbers in [0..400, 400..1000] {
        record(&mut Recorder::open_folder(folder.path(), rotation).unwrap().with_segment_size(300), numbers);
    }
    fs::write(folder.path().join("notes.txt"), "no part of it").unwrap();
    let (mut recording, files) = (Recording::open(folder.path()).unwrap(), files_in(folder.path()));
    assert!(files.len() > 5 && files.iter().all(|file| file.metadata().unwrap().len() < 1300));
    assert_eq!((recording.numbers(), losses(&mut recording)), (0..1000, vec![]));
    assert_eq!(numbers(recording.between(time(333)..time(777))), Vec::from_iter(333..777));
    assert!(recording.parts(5).unwrap().into_iter().flat_map(|part| numbers(recording.messages(part))).eq(0..1000));
    assert!(recording.messages::<Event>(..).segments().flat_map(Result::unwrap).eq(0..1000));

    let [second, fourth] = [1, 3].map(|index| Recording::open(&files[index]).unwrap().numbers());
    assert_eq!(numbers(Recording::open(&files[1]).unwrap().messages(..)), Vec::from_iter(second.clone()));
    fs::remove_file(&files[1]).unwrap();
    fs::write(&files[3], "ruined").unwrap();
    assert_eq!(losses(&mut recording), [second.clone(), fourth.clone()]);
    assert_eq!(losses(&mut Recording::open(folder.path()).unwrap()), [second, fourth]);
}

#[test]
fn a_folder_is_pruned_to_its_size_and_its_numbers_hold() {
    let folder = TempDir::new().unwrap();
    let mut recorder = Recorder::open_folder(folder.path(), Rotation::new().with_kept_size(4000)).unwrap();
    for start in (0..2000).step_by(50) {
        record(&mut recorder, start..start + 50);
        recorder.flush().unwrap();
        assert!(files_in(folder.path()).iter().map(|file| file.metadata().unwrap().len()).sum::<u64>() < 4100);
    }
    let mut recording = Recording::open(folder.path()).unwrap();
    let first = recording.numbers().start;
    assert!((1000..1900).contains(&first) && recording.len() == 2000);
    assert_eq!(numbers(recording.messages(..)), Vec::from_iter(first..2000));
    let mut resumed = recording.messages::<Event>(10..);
    assert_eq!(resumed.next().unwrap().unwrap_err().lost_messages(), Some(10..first));
    assert_eq!(numbers(resumed), Vec::from_iter(first..2000));
}

#[test]
fn files_are_rotated_and_pruned_by_age() {
    let folder = TempDir::new().unwrap();
    let rotation = Rotation::new().with_file_age(Duration::ZERO).with_kept_age(Duration::from_secs(3600));
    let mut recorder = Recorder::open_folder(folder.path(), rotation).unwrap();
    record(&mut recorder, 0..4);
    let long_ago = std::time::SystemTime::now() - Duration::from_secs(7200);
    for file in &files_in(folder.path())[..2] {
        fs::File::options().write(true).open(file).unwrap().set_modified(long_ago).unwrap();
    }
    record(&mut recorder, 4..5);
    recorder.close().unwrap();
    assert_eq!(files_in(folder.path()).len(), 3);
    assert_eq!(numbers(Recording::open(folder.path()).unwrap().messages(..)), [2, 3, 4]);
}

#[test]
fn a_rotation_that_fails_is_tried_again() {
    let folder = TempDir::new().unwrap();
    let mut recorder = Recorder::open_folder(folder.path(), Rotation::new().with_file_size(1)).unwrap();
    record(&mut recorder, 0..2);
    let obstacle = folder.path().join(format!("{:020}.gelr", 2));
    fs::create_dir(&obstacle).unwrap();
    assert_eq!(recorder.write(&event(2)).unwrap_err().kind(), ErrorKind::Io);
    fs::remove_dir(obstacle).unwrap();
    record(&mut recorder, 2..4);
    recorder.close().unwrap();
    assert_eq!(numbers(Recording::open(folder.path()).unwrap().messages(..)), [0, 1, 2, 3]);
}

#[test]
fn the_ends_can_move_to_other_threads() {
    fn assert_send<T: Send + Sync>() {}
    assert_send::<(
        Recorder,
        Recording,
        gelasia::recording::Messages<'static, fs::File, Event>,
        gelasia::recording::Decoder,
    )>();
}
