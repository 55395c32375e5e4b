//! What `encode` keeps, and what it refuses.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::run::{encode, events, gelasia, round_trip};

#[test]
fn writes_the_bytes_that_the_library_would() {
    let values = [json!({"a": [1, -2, 0.5], "b": {"c": null}}), json!({"a": [], "b": "x"}), json!(true)];
    let text: String = values.iter().map(|value| format!("{value}\n")).collect();
    let mut plain = gelasia::io::Writer::described(Vec::new());
    let mut checked = gelasia::io::Writer::described(Vec::new()).checked();
    for value in &values {
        plain.write(value).and(checked.write(value)).unwrap();
    }
    assert_eq!(encode(&text), plain.into_inner());
    assert_eq!(gelasia(&["encode", "--checked"], &text).bytes(), *checked.get_ref());
    assert_eq!(gelasia(&["decode"], checked.get_ref()).text(), text);
}

#[test]
fn keeps_order_duplicates_and_wide_integers() {
    let (max, min) = (u128::MAX, i128::MIN);
    let text = format!(
        "{{\"z\":1,\"a\":2,\"z\":3,\"\":{{}}}}\n[{max},{min},{},{},18446744073709551616,-9223372036854775809]\n[1,1.0,-0.0]\n",
        u64::MAX,
        i64::MIN
    );
    assert_eq!(round_trip(&text), text);
    assert_eq!(round_trip("-0 0e999 1E2"), "-0.0\n0.0\n100.0\n");
    assert_eq!(round_trip(""), "");
}

#[test]
fn floats_come_back_to_the_bit() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut floats = vec![5e-324, f64::MAX, f64::MIN_POSITIVE, 0.1, 1e22, 1e23, 9007199254740993.0];
    floats.extend((0..3000).map(|_| f64::from_bits(rng.random())).filter(|float| float.is_finite()));
    floats.extend((0..3000).map(|_| f64::from(rng.random::<i32>()) / 10f64.powi(rng.random_range(0..12))));
    let text: String = floats.iter().map(|float| format!("{float:e}\n")).collect();
    let back: Vec<u64> = round_trip(text).lines().map(|line| line.parse::<f64>().unwrap().to_bits()).collect();
    assert_eq!(back, floats.iter().map(|float| float.to_bits()).collect::<Vec<_>>());
}

fn random_value(rng: &mut ChaCha8Rng, depth: u32) -> Value {
    let text = |rng: &mut ChaCha8Rng| -> String {
        let alphabet: Vec<char> = "ab\"\\/\n\t\0\u{8}\u{c}\r\u{7f}\u{9b}\u{a0}é中😀".chars().collect();
        (0..rng.random_range(0..5)).map(|_| alphabet[rng.random_range(0..alphabet.len())]).collect()
    };
    match rng.random_range(0..if depth == 0 { 5 } else { 8 }) {
        0 => Value::Null,
        1 => rng.random::<bool>().into(),
        2 => (rng.random::<i64>() >> rng.random_range(0..64)).into(),
        3 => (rng.random::<f64>() * 1e3).into(),
        4 => text(rng).into(),
        5 => (0..rng.random_range(0..5)).map(|_| random_value(rng, depth - 1)).collect(),
        _ => Value::Object((0..rng.random_range(0..5)).map(|_| (text(rng), random_value(rng, depth - 1))).collect()),
    }
}

#[test]
fn agrees_with_serde_json_on_random_values() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let values: Vec<Value> = (0..3000).map(|_| random_value(&mut rng, 4)).collect();
    let text: String = values.iter().map(|value| format!("{value:#}\n")).collect();
    let back: Vec<Value> = round_trip(text).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(back == values);
    assert_eq!(round_trip(r#""\ud83d\uDE00\u00e9\/""#), "\"😀é/\"\n");
}

#[test]
fn the_deepest_value_comes_back_and_a_deeper_one_is_placed() {
    for (open, close) in [("[", "]"), ("{\"a\":", "}")] {
        let nest = |depth| format!("{}1{}\n", open.repeat(depth), close.repeat(depth));
        assert_eq!(round_trip(nest(256)), nest(256));
        gelasia(&["inspect"], encode(nest(256))).text();
        let words = format!("line 1, column {}: the value nests deeper than the limit of 256", 256 * open.len() + 1);
        gelasia(&["encode"], nest(257)).fails(1, &words);
        gelasia(&["encode"], open.repeat(100_000)).fails(1, &words);
    }
}

#[test]
fn a_value_that_expands_far_comes_back() {
    let text = format!("[{}null]\n", "null,".repeat(1_800_000));
    assert!(round_trip(&text) == text);
}

#[test]
fn faults_get_a_line_a_column_and_a_cause() {
    for (text, words) in [
        (
            "[340282366920938463463374607431768211456]",
            "1, column 2: the integer `340282366920938463463374607431768211456`",
        ),
        ("-170141183460469231731687303715884105729", "1, column 1: the integer `-1701"),
        ("\n 1e309", "2, column 2: the number `1e309` is too large"),
        ("0.1e-999", "1, column 1: the number `0.1e-999` is too small"),
        ("1\r\n2\r3\n[\"é中\", x]", "4, column 8: `x` is not JSON"),
        ("[1,]", "1, column 3: JSON allows no trailing comma"),
        ("{\"a\":1\n{\"a\":2}", "2, column 1: expected `,` or `}`, found `{` (in the value that starts on line 1)"),
        ("{\"a\" 1}", "1, column 6: expected `:`"),
        ("{a:1}", "1, column 2: expected a key in double quotes"),
        ("['a']", "1, column 2: expected a value, found `'`; JSON strings take plain double quotes"),
        ("// note", "1, column 1: expected a value, found `/`; JSON has no comments"),
        ("[1", "1, column 3: expected `,` or `]`, but the input ends"),
        ("[1}", "1, column 3: expected `,` or `]`, found `}`"),
        ("1,2", "1, column 2: expected a value, found `,`"),
        ("007", "1, column 1: `007` is not a JSON number: it has a leading zero"),
        ("1.2.3", "1, column 1: `1.2.3` is not a JSON number"),
        ("1.", "1, column 1: `1.` is not"),
        ("+1", "1, column 1: `+1` is not"),
        ("1e+", "1, column 1: `1e+` is not"),
        ("truefalse", "1, column 1: `truefalse` is not"),
        ("nan", "1, column 1: `nan` is not JSON; NaN, Infinity and -Infinity are taken"),
        ("\"a\tb\"", "1, column 3: a control character in a string must be escaped, as \\u0009"),
        ("\"ab\ncd\"", "1, column 4: the line ends inside the string"),
        (r#""C:\dir""#, "1, column 5: expected one of"),
        (r#""\u12g4""#, "1, column 6: expected four hexadecimal digits"),
        (r#""\ud83d""#, "1, column 2: \\ud83d is half of a surrogate pair"),
        (r#""\ude00\ud83d""#, "1, column 2: \\ude00 is half"),
        ("\u{1b}[2J", "1, column 1: expected a value, found `\\u{1b}`"),
    ] {
        gelasia(&["encode"], text).fails(1, &format!("gelasia: standard input: line {words}"));
    }
    gelasia(&["encode"], encode("1")).fails(1, "this is Gelasia data");
}

#[test]
fn the_size_limit_names_its_option() {
    let text = format!("1\n\"{}\"\n2\n", "x".repeat(2000));
    let run = gelasia(&["encode", "--max-message-size", "1K"], &text);
    assert!(run.stderr.contains("line 2, column 1"));
    run.fails(1, "limit of 1024 bytes (--max-message-size)");
    gelasia(&["decode", "--max-message-size", "1K"], encode(&text)).fails(1, "(--max-message-size)");
    gelasia(&["encode", "--max-message-size", "1K"], vec![b'7'; 17 << 20]).fails(1, "split it into JSON Lines");
    gelasia(&["encode", "--max-message-size", "big"], "").fails(2, "expected a size");
}

#[test]
fn joined_streams_read_as_one() {
    assert_eq!(gelasia(&["decode"], [encode(events(3)), encode("[7]")].concat()).text(), events(3) + "[7]\n");
}
