//! `record`, and `decode` and `inspect` on what it writes.

use std::fs;
use std::io::Write;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::live::follow;
use crate::run::{encode, events, gelasia, spawn};

/// 2026-03-01, at midnight in UTC.
const START: u64 = 1_772_323_200;

fn line(second: u64) -> String {
    let topic = if second.is_multiple_of(10) { "Alarm" } else { "Tick" };
    format!("{{\"{topic}\":[{},\"{:x}\"]}}\n", START + second, second.wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn lines(seconds: impl IntoIterator<Item = u64>) -> String {
    seconds.into_iter().map(line).collect()
}

fn place() -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("recording").to_str().unwrap().to_owned();
    (folder, path)
}

/// A recording of one message a second, in segments of 50.
fn recorded(count: u64) -> (TempDir, String) {
    let (folder, path) = place();
    let mut recorder = gelasia::Options::compressed().with_restart_interval(50).recorder(&path).unwrap();
    for second in 0..count {
        let value: Value = serde_json::from_str(&line(second)).unwrap();
        recorder.write_at(((START + second) * 1_000_000_000) as i64, &value).unwrap();
    }
    (folder, path)
}

#[test]
fn record_appends_and_repairs() {
    let (_folder, path) = place();
    gelasia(&["record", "-o", &path], lines(0..5)).bytes();
    fs::File::options().append(true).open(&path).unwrap().write_all(&[90, 1, 2]).unwrap();
    gelasia(&["record", "-o", &path], lines(5..9))
        .fails(0, "cut off its unfinished end, of 3 bytes; going on with message 5");
    gelasia(&["record", "-o", &path], lines(9..10) + "oops").fails(1, "(1 message recorded before it)");
    assert_eq!(gelasia(&["decode", &path], "").text(), lines(0..10));
    assert_eq!(gelasia(&["decode", "--since", "2020-01-01"], fs::read(&path).unwrap()).text(), lines(0..10));

    gelasia(&["record"], "1").fails(2, "-o FILE");
    gelasia(&["record", &path, "-o", &path], "").fails(1, "this is Gelasia data");
    fs::write(&path, "notes").unwrap();
    gelasia(&["record", "-o", &path], "1").fails(1, "this is not a recording");
    assert_eq!(fs::read(&path).unwrap(), b"notes");
}

#[test]
fn messages_are_selected_alike_on_any_number_of_threads() {
    let (_folder, path) = recorded(1000);
    for (args, wanted) in [
        (&[][..], lines(0..1000)),
        (&["--since", "2026-03-01 00:02", "--until", "2026-03-01T00:10:30Z"], lines(120..630)),
        (&["--last", "3"], lines(997..1000)),
        (&["--last", "0"], String::new()),
        (&["--last", "5000"], lines(0..1000)),
        (&["--start", "990"], lines(990..1000)),
        (&["--topic", "Alarm"], lines((0..1000).step_by(10))),
        (&["--topic", "Alarm", "--until", "1772323300", "--last", "2"], lines([80, 90])),
    ] {
        for threads in ["1", "3"] {
            assert_eq!(
                gelasia(&[&["decode", &path, "--threads", threads], args].concat(), "").text(),
                wanted,
                "{args:?}"
            );
        }
    }
    assert_eq!(gelasia(&["decode", "--last", "1002", &path, &path], "").text(), lines((998..1000).chain(0..1000)));
    let entry: Value =
        serde_json::from_str(&gelasia(&["decode", "--entries", "--last", "1", &path], "").text()).unwrap();
    assert_eq!((&entry["number"], &entry["time"]), (&json!(999), &json!((START + 999) * 1_000_000_000)));
    gelasia(&["decode", "--since", "2026-03-01"], encode("1")).fails(2, "--since is for recordings");
}

fn time_of(json: &str, args: &[&str]) -> crate::run::Run {
    let mut run = gelasia(&[&["record", "--time", "at.0", "-o", "-"], args].concat(), format!("{{\"at\":[{json}]}}"));
    if run.code == 0 {
        let entry: Value = serde_json::from_str(&gelasia(&["decode", "--entries"], &run.stdout).text()).unwrap();
        run.stdout = entry["time"].to_string().into();
    }
    run
}

#[test]
fn times_are_taken_as_people_write_them() {
    for (json, millis) in [
        (r#""2026-03-01""#, 0),
        (r#""2026/3/1 00:01""#, 60_000),
        (r#""2026-03-01t00:00:01.5z""#, 1500),
        (r#""2026-03-01 01:00:00,25 +0100""#, 250),
        (r#""2026-02-28T19:00:00-05:00""#, 0),
        (r#""2026-03-01 00:00:02 UTC""#, 2000),
        (r#""01/Mar/2026:01:00:03 +0100""#, 3000),
        ("1772323200", 0),
        ("1772323200.123", 123),
        ("1772323200123", 123),
        (r#""1772323200123000""#, 123),
        ("1772323200123000000", 123),
    ] {
        assert_eq!(time_of(json, &[]).text(), ((START * 1000 + millis) * 1_000_000).to_string(), "{json}");
    }
    assert_eq!(time_of("-1.5", &["--time-unit", "ms"]).text(), "-1500000");
    assert_eq!(time_of("null", &[]).text(), "null");
    for (json, words) in [
        ("20260301", "is ambiguous: in no unit"),
        ("1500", "give --time-unit"),
        (r#""01/03/2026""#, "either the day or the month"),
        (r#""14:30""#, "it has no date"),
        (r#""2026-03-01 10:00 CST""#, "`CST` is no offset"),
        (r#""2026-03-01 10:00 PM""#, "use 24 hours"),
        (r#""2026-02-30""#, "no day of the calendar"),
        (r#""2300-01-01""#, "outside the years"),
        ("true", "holds no time"),
        ("", "line 1, column 1: the time field `at.0` is missing"),
    ] {
        time_of(json, &[]).fails(1, words);
    }
    gelasia(&["decode", "--since", "2026"], "").fails(2, "as in @90s");
    for age in ["30s", "5m", "1 h"] {
        gelasia(&["decode", "--since", age], "").fails(2, "it may be an age");
    }
    let early = gelasia(&["record", "--time", "0", "--time-unit", "s", "-o", "-"], "[20] [40]").bytes();
    assert_eq!(gelasia(&["decode", "--since", "@30s", "--until", "1772323200s"], early).text(), "[40]\n");
}

#[test]
fn a_cut_or_joined_file_is_called_so() {
    let ((_folder, path), (_other_folder, other)) = (recorded(10), recorded(10));
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, [&bytes[..], &[90, 1, 2]].concat()).unwrap();
    assert!(gelasia(&["inspect", &path], "").text().contains("end       3 bytes of an unfinished block"));

    let joined = [bytes, fs::read(&other).unwrap()].concat();
    fs::write(&path, &joined).unwrap();
    gelasia(&["decode", &path], "").fails(1, "another recording follows; to read them all, give the file on standard");
    assert_eq!(gelasia(&["decode"], joined).text(), lines((0..10).chain(0..10)));
}

#[test]
fn packed_input_that_cannot_be_read_is_named() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(lines(0..20_000).as_bytes()).unwrap();
    let packed = gzip.finish().unwrap();
    gelasia(&["record", "-o", "-"], &packed[..packed.len() / 2]).fails(1, "messages recorded before it)");
    gelasia(&["record", "-o", "-"], b"\xfd7zXZ\0\0").fails(1, "standard input: it is packed with xz");
}

#[test]
fn damage_stops_decode_or_is_reported_with_its_numbers() {
    let (_folder, path) = recorded(200);
    let mut bytes = fs::read(&path).unwrap();
    bytes[..200].fill(0);
    fs::write(&path, bytes).unwrap();
    for threads in ["1", "2"] {
        gelasia(&["decode", &path, "--threads", threads], "").fails(1, "--recover carries on");
        let run = gelasia(&["decode", "--recover", &path, "--threads", threads], "");
        assert_eq!(run.fails(3, "messages 0 to 49 cannot be read"), lines(50..200));
    }
    assert!(gelasia(&["inspect", &path], "").fails(3, "").contains("damage    1 fault, 50 messages unreadable"));
}

#[test]
fn inspect_shows_a_recording_to_people_and_to_programs() {
    let (folder, path) = recorded(120);
    let report = gelasia(&["inspect", &path], "").text();
    assert!(
        report.contains("numbers   0 to 119\ntimes     2026-03-01T00:00:00Z to 2026-03-01T00:01:59Z\n"),
        "{report}"
    );
    assert_eq!(gelasia(&["inspect"], fs::read(&path).unwrap()).text(), report);

    let stream = folder.path().join("a \"stream\"");
    fs::write(&stream, encode(events(4))).unwrap();
    let json = gelasia(&["inspect", "--json", &path, stream.to_str().unwrap()], "").text();
    let [recording, stream] = &json.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()[..]
    else {
        panic!()
    };
    assert_eq!(
        (&recording["kind"], &recording["messages"], &recording["last_number"]),
        (&json!("recording"), &json!(120), &json!(119))
    );
    assert_eq!(
        (&recording["bytes"], &recording["fields"][0]["path"]),
        (&json!(fs::metadata(&path).unwrap().len()), &json!(".Tick[1]"))
    );
    assert_eq!(
        (&stream["kind"], &stream["messages"], &stream["faults"]),
        (&json!("plain stream"), &json!(4), &json!(0))
    );
}

#[test]
fn a_live_pipe_is_followed_across_rotations() {
    let (_folder, path) = place();
    fs::create_dir(&path).unwrap();
    let (mut recorder, mut followed) = (spawn(&["record", "--rotate-size", "150", "-o", &path]), follow(&[&path]));
    for second in 0..15 {
        recorder.stdin.as_ref().unwrap().write_all(line(second).as_bytes()).unwrap();
        assert_eq!(followed.next().unwrap() + "\n", line(second));
    }
    gelasia(&["record", "-o", &path], "1").fails(4, "another recorder");
    drop(recorder.stdin.take());
    assert!(recorder.wait().unwrap().success() && fs::read_dir(&path).unwrap().count() > 2);
    assert_eq!(gelasia(&["decode", &path], "").text(), lines(0..15));
    assert_eq!(follow(&["--last", "1", &path]).next().unwrap() + "\n", line(14));
}
