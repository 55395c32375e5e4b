//! The report of `inspect`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::run::{encode, events, gelasia};

/// The bits in each row of the table, which must add up to `size` bytes.
#[track_caller]
pub fn table(report: &str, size: usize) -> BTreeMap<String, u64> {
    let mut rows = BTreeMap::new();
    for line in report.lines().skip_while(|line| !line.starts_with("field")).skip(1) {
        let cells: Vec<&str> = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let share = cells.iter().position(|cell| cell.ends_with('%')).unwrap();
        rows.insert(cells[0].into(), cells[if share == 2 { 1 } else { 2 }].replace(',', "").parse().unwrap());
    }
    assert_eq!(rows.remove("total"), Some(size as u64 * 8), "{report}");
    assert_eq!(rows.values().sum::<u64>(), size as u64 * 8);
    rows
}

#[test]
fn bits_go_to_the_fields_that_take_them() {
    #[derive(Serialize)]
    enum Event {
        Moved { to: (f32, bool) },
    }
    #[derive(Serialize)]
    struct Entry {
        flags: Vec<bool>,
        event: Option<Event>,
        by_id: BTreeMap<u8, f32>,
    }
    let mut writer = gelasia::io::Writer::described(Vec::new()).checked().with_restart_interval(1000);
    for _ in 0..1000 {
        let event = Some(Event::Moved { to: (0.5, true) });
        writer.write(&Entry { flags: vec![true; 7], event, by_id: [(1, 1.0), (2, 2.0)].into() }).unwrap();
    }
    let report = gelasia(&["inspect"], writer.get_ref()).text();
    assert!(report.starts_with("stream    described, checked\n") && report.contains("messages  1,000\n"));
    assert!(report.lines().any(|line| line.starts_with(".by_id.* ") && line.contains("████")));
    let rows = table(&report, writer.get_ref().len());
    assert_eq!(rows["(envelopes)"], 64_000);
    assert!(rows["(headers and padding)"] < 17_000);
    // Beyond its data, each field pays once for its shape.
    for (field, bits) in [(".flags[]", 7), (".event.Moved.to[0]", 32), (".event.Moved.to[1]", 1), (".by_id.*", 64)] {
        assert!((bits * 1000..bits * 1000 + 40).contains(&rows[field]), "{report}");
    }
}

#[test]
fn ever_new_keys_share_a_row() {
    let text: String = (0..3000).map(|id| format!("{{\"user{id}\":{{\"age\":1}},\"by_id\":{{\"{id}\":2}}}}")).collect();
    let bytes = encode(text);
    let rows = table(&gelasia(&["inspect", "--top", "100000"], &bytes).text(), bytes.len());
    assert!(rows.len() < 1100 && rows.contains_key(".*.age") && rows.contains_key(".by_id.* (the keys)"));
    assert_eq!(table(&gelasia(&["inspect", "--top", "2"], &bytes).text(), bytes.len()).len(), 4);
}

#[test]
fn names_are_escaped() {
    let report = gelasia(&["inspect"], encode(r#"{"a\u001b[2J\n\u009b\u202e":1}"#)).text();
    assert!(report.contains(r#"."a\u{1b}[2J\n\u{9b}\u{202e}""#), "{report}");
}

#[test]
fn damage_is_listed_and_counted() {
    let mut bytes = gelasia(&["encode", "--checked"], events(300)).bytes();
    bytes[0] = 0;
    let report = gelasia(&["inspect"], &bytes).fails(3, "");
    assert!(report.contains("described, checked") && report.contains("messages  44\n"), "{report}");
    assert!(report.contains("damage    1 fault"));
    assert!(table(&report, bytes.len())["(unreadable)"] > 256 * 64);

    let bytes = [encode(events(5)), vec![0xf0; 100_000]].concat();
    assert_eq!(table(&gelasia(&["inspect"], &bytes).fails(3, ""), bytes.len())["(unreadable)"], 800_000);
}

#[test]
fn compact_and_empty_streams_have_no_table() {
    let bytes = [gelasia::to_vec(&1u8).unwrap(), gelasia::to_vec(&[1u8; 4]).unwrap()].concat();
    let report = gelasia(&["inspect"], bytes).text();
    let start =
        "stream    compact, plain\nsize      7 bytes\nmessages  2\nsizes     smallest 2, mean 3.5, largest 5 bytes\n";
    assert!(report.starts_with(start) && report.contains("need the Rust type"), "{report}");
    assert_eq!(gelasia(&["inspect"], "").text(), "stream    empty\nsize      0 bytes\nmessages  0\ndamage    none\n");
}

#[test]
fn version_3_says_what_a_field_is_predicted_from() {
    let line = |tick: u32| {
        let id = tick * 7 % 11 * 13 % 11;
        format!("{{\"id\":{},\"x\":{}}}\n", 500 + id, id * id * 9_973 % 50_021 + tick / 11 * (id + 1))
    };
    let lines: String = (0..4000).map(line).collect();
    let stream = gelasia(&["encode", "--compress=3"], lines.as_bytes()).stdout;
    let report = gelasia(&["inspect"], &stream).text();
    table(&report, stream.len());
    let (_, predictions) = report.split_once("predicted from\n").expect(&report);
    assert!(predictions.lines().any(|line| line.starts_with(".x: ") && line.contains("id")), "{report}");
    assert!(gelasia(&["inspect", "--json"], &stream).text().contains("\"predicted_from\":"));
}
