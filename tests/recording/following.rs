//! A follower gets each message once and in order, through crashes, repairs and rotations.

use std::cell::RefCell;
use std::io::{self, BufRead, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use gelasia::recording::Rotation;
use tempfile::TempDir;

use super::*;

/// A file that a test changes under its reader. After each read it becomes its next version, if it has one.
struct Changing<'a> {
    versions: &'a RefCell<Vec<Vec<u8>>>,
    position: u64,
}

impl Read for Changing<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut versions = self.versions.borrow_mut();
        let count = versions[0].get(self.position as usize..).unwrap_or_default().read(bytes)?;
        self.position += count as u64;
        if versions.len() > 1 {
            versions.remove(0);
        }
        Ok(count)
    }
}

impl Seek for Changing<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.position =
            if let SeekFrom::Start(offset) = place { offset } else { self.versions.borrow()[0].len() as u64 };
        Ok(self.position)
    }
}

fn follower(versions: &RefCell<Vec<Vec<u8>>>) -> gelasia::recording::Messages<'_, Changing<'_>, Event> {
    Recording::new(Changing { versions, position: 0 }).unwrap().into_messages(..).following()
}

#[test]
fn a_file_that_grows_a_byte_at_a_time_is_followed() {
    let (file, versions) = (small_file(60, 200), RefCell::new(vec![Vec::new()]));
    let (mut follower, mut read) = (follower(&versions), Vec::new());
    for byte in file {
        versions.borrow_mut()[0].push(byte);
        read.extend(numbers(&mut follower));
    }
    assert_eq!((read, follower.next_number()), (Vec::from_iter(0..60), 60));
    versions.borrow_mut()[0].truncate(100);
    assert!(follower.next().unwrap().unwrap_err().to_string().contains("shorter") && follower.has_ended());
}

#[test]
fn a_repair_costs_a_follower_nothing_even_in_the_middle_of_a_read() {
    let file = small_file(25, 200);
    for (cut, zeros) in (0..file.len()).flat_map(|cut| [(cut, 0), (cut, 150)]) {
        let torn = [&file[..cut], &vec![0; zeros]].concat();
        let mut recorder = Recorder::append_to(Cursor::new(torn.clone())).unwrap().with_segment_size(100);
        let next = recorder.next_number();
        record(&mut recorder, next..40);
        let repaired = recorder.into_inner().unwrap().into_inner();
        for is_racing in [false, true] {
            let versions = RefCell::new(vec![torn.clone()]);
            let mut follower = follower(&versions);
            let mut read = numbers(&mut follower);
            *versions.borrow_mut() =
                if is_racing { vec![torn.clone(), repaired.clone()] } else { vec![repaired.clone()] };
            (0..2).for_each(|_| read.extend(numbers(&mut follower)));
            assert_eq!(read, Vec::from_iter(0..40), "{cut} and {zeros}");
        }
    }
}

#[test]
fn a_follower_crosses_rotations_and_reports_what_was_pruned_before_it_came() {
    let folder = TempDir::new().unwrap();
    let mut follower = Recording::open(folder.path()).unwrap().into_messages(..).following();
    assert!(follower.next().is_none());
    let mut recorder = Recorder::open_folder(folder.path(), Rotation::new().with_kept_size(4000)).unwrap();
    for start in (0..600).step_by(30) {
        record(&mut recorder, start..start + 30);
        recorder.flush().unwrap();
        assert_eq!(numbers(&mut follower), Vec::from_iter(start..start + 30));
    }
    record(&mut recorder, 600..3000);
    recorder.flush().unwrap();
    let (first, items) = (Recording::open(folder.path()).unwrap().numbers().start, follower.collect::<Vec<_>>());
    let lost: Vec<_> = items.iter().filter_map(|item| item.as_ref().err()?.lost_messages()).collect();
    assert!(lost.len() == 1 && lost[0].end == first, "{lost:?}");
    assert_eq!(
        numbers(items.into_iter().filter(Result::is_ok)),
        Vec::from_iter((600..lost[0].start).chain(first..3000))
    );
}

/// The time-out only turns a hang into a failure.
fn follow_in_a_thread(path: &std::path::Path) -> impl FnMut() -> Entry<Event> + use<> {
    let ((sender, entries), mut recording) = (mpsc::channel(), Recording::open(path).unwrap());
    std::thread::spawn(move || recording.follow(..).try_for_each(|item| sender.send(item)));
    move || entries.recv_timeout(Duration::from_secs(120)).unwrap().unwrap()
}

#[test]
fn rare_messages_reach_a_follower_with_no_flush() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (mut recorder, mut next) = (Recorder::open(file.path()).unwrap(), follow_in_a_thread(file.path()));
    for numbers in [0..1, 1..4, 4..5] {
        record(&mut recorder, numbers.clone());
        numbers.for_each(|number| assert_eq!(next(), entry(number)));
    }
}

const VICTIM: &str = "GELASIA_RECORDER_TO_KILL";

fn open_recorder(path: &std::path::Path) -> Recorder {
    let recorder = if path.is_dir() {
        Recorder::open_folder(path, Rotation::new().with_file_size(5000))
    } else {
        Recorder::open(path)
    };
    recorder.unwrap().with_segment_size(1500).with_block_size(200)
}

#[test]
#[ignore = "the next test runs it, and kills it"]
fn recorder_to_kill() {
    let Some(path) = std::env::var_os(VICTIM) else { return };
    let mut recorder = open_recorder(path.as_ref());
    loop {
        let next = recorder.next_number();
        record(&mut recorder, next..next + 1 + noise(next) % 40);
        recorder.flush().unwrap();
        io::stderr().write_all(format!("{}\n", recorder.next_number()).as_bytes()).unwrap();
    }
}

#[test]
fn a_recorder_is_killed_a_hundred_times_under_a_follower() {
    let (folder, file) = (TempDir::new().unwrap(), tempfile::NamedTempFile::new().unwrap());
    for path in [folder.path(), file.path()] {
        let mut next = follow_in_a_thread(path);
        for round in 0..100 {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args(["--ignored", "--exact", "following::recorder_to_kill"]).env(VICTIM, path);
            let mut victim = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            let mut reports = io::BufReader::new(victim.stderr.take().unwrap())
                .lines()
                .map(|line| line.unwrap().parse::<u64>().unwrap());
            // Some die as they start, or as they repair.
            let flushed = if round % 5 == 0 { None } else { reports.next() };
            std::thread::sleep(Duration::from_micros(noise(round) % 3000));
            victim.kill().and_then(|()| victim.wait()).unwrap();
            assert!(Recording::open(path).unwrap().len() >= reports.last().or(flushed).unwrap_or(0));
            // A kill seldom tears a write, so some are torn here.
            let last = if path.is_dir() { files::files_in(path).pop() } else { Some(path.into()) };
            if let Some(last) = last.filter(|last| round % 3 == 1 && last.metadata().unwrap().len() > 0) {
                std::fs::File::options().append(true).open(last).unwrap().write_all(&[90, 1, 2, 3, 0, 0]).unwrap();
            }
        }
        let mut recorder = open_recorder(path);
        let end = recorder.next_number() + 1;
        record(&mut recorder, end - 1..end);
        (0..end).for_each(|number| assert_eq!(next(), entry(number)));
        assert!(end > 1000);
    }
}
