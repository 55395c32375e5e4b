//! JSON that is packed, in one array, from Python, or partly bad.

use std::io::Write;

use crate::run::{events, gelasia, round_trip};

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

/// What both commands that take JSON make of it.
fn through_both(args: &[&str], input: impl AsRef<[u8]>, code: i32, words: &str) -> String {
    let [encoded, recorded] = [&["encode"][..], &["record", "-o", "-"]].map(|command| {
        let run = gelasia(&[command, args].concat(), &input);
        assert!(run.code == code && run.stderr.contains(words), "exit {}: {}", run.code, run.stderr);
        gelasia(&["decode"], run.stdout).text()
    });
    assert_eq!(encoded, recorded);
    encoded
}

#[test]
fn gzip_and_zstd_are_unpacked_and_a_cut_is_named() {
    let text = events(3000);
    for (packed, name) in [(gzip(&text), "gzip"), (zstd::encode_all(text.as_bytes(), 1).unwrap(), "zstd")] {
        assert_eq!(through_both(&[], packed.repeat(2), 0, ""), text.repeat(2));
        let start =
            through_both(&[], &packed[..packed.len() - 20], 1, &format!("its {name} data is damaged or cut short"));
        assert!(text.starts_with(&start));
    }
}

#[test]
fn the_floats_that_python_writes_are_kept() {
    assert_eq!(round_trip("[NaN, Infinity, -Infinity]"), "[\"NaN\",\"Infinity\",\"-Infinity\"]\n");
    let read: (f64, f64) = gelasia::described::from_slice(&gelasia(&["encode"], "[NaN,-Infinity]").bytes()).unwrap();
    assert!(read.0.is_nan() && read.1 == f64::NEG_INFINITY);
}

#[test]
fn an_array_is_taken_an_element_at_a_time() {
    assert_eq!(through_both(&["--array"], "\u{feff} [1, [2],\n {\"a\": 3} ] [] [4]", 0, ""), "1\n[2]\n{\"a\":3}\n4\n");
    assert_eq!(through_both(&["--array"], "[1,\n2", 1, "line 2, column 2: expected `,` or `]`"), "1\n2\n");
    through_both(&["--array"], "[1,]", 1, "no trailing comma");
    through_both(&["--array"], "{}", 1, "expected `[`, as --array was given");
}

#[test]
fn a_bad_line_is_reported_and_costs_only_itself() {
    let input = b"1\n{\"cut\":\n2\r\n12 monkeys\n\"open\n\n\xe9\n[3]\n[4,";
    for words in ["line 2, column 8: expected a value, but the line ends", "line 4, column 4", "skipped 5 lines"] {
        assert_eq!(through_both(&["--skip-bad"], input, 3, words), "1\n2\n[3]\n");
    }
    through_both(&["--skip-bad"], "a\nb\n", 1, "no line could be taken");
}

#[test]
fn compress_writes_version_2_unless_it_is_told_otherwise() {
    for (flag, version) in [("--compress", 2), ("--compress=2", 2), ("--compress=3", 3)] {
        let stream = gelasia(&["encode", flag, "-"], events(3)).bytes();
        assert_eq!((stream[3], gelasia(&["decode"], &stream).text()), (version, events(3)));
    }
}
