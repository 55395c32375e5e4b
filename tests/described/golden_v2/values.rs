//! The golden files of version 2 hold these values for ever, so nothing here may change, or depend on what does.

use crate::tree::{Tree, number, record, text};

/// A number with no pattern, the same for the same `index`.
fn mixed(index: u64) -> u64 {
    let stir = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let bits = stir(stir((index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    bits ^ bits >> 32
}

/// A different run of letters for each number.
fn word(index: u64) -> String {
    index.to_string().bytes().map(|digit| char::from(digit - b'0' + b'g')).collect()
}

fn letters(alphabet: &str, seed: u64, len: u64) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..len).map(|place| alphabet[(mixed(seed << 20 | place) % alphabet.len() as u64) as usize]).collect()
}

fn double(value: f64) -> Tree {
    Tree::F64(value.to_bits())
}

fn variant(name: impl Into<String>, payload: Option<Tree>) -> Tree {
    Tree::Variant(name.into(), payload.map(Box::new))
}

fn list(count: u64, element: impl Fn(u64) -> Tree) -> Tree {
    Tree::Seq((0..count).map(element).collect())
}

fn fields(prefix: &str, count: u64, value: impl Fn(u64) -> Tree) -> Tree {
    Tree::Struct("Fields", (0..count).map(|index| (format!("{prefix}{}", word(index)), value(index))).collect())
}

/// Messages with the one field `name`, so that they have coders of their own.
fn series(name: &str, count: u64, value: impl Fn(u64) -> Tree) -> Vec<Tree> {
    (0..count).map(|step| record([(name, value(step))])).collect()
}

fn byte_list(bytes: &[u8]) -> Tree {
    Tree::Seq(bytes.iter().map(|&byte| Tree::Unsigned(byte.into(), 1)).collect())
}

pub fn every_kind() -> Vec<Tree> {
    let mut kinds = vec![
        number(7),
        text("héllo"),
        record([("a", number(1))]),
        list(20, |index| number(1000 + index)),
        Tree::Bool(true),
        Tree::Option(Some(Box::new(Tree::Option(None)))),
        Tree::Unit,
        Tree::F64(0x7ff8_0000_0000_beef),
        Tree::F32(0x7fc0_beef),
        variant("On", None),
        variant("On", Some(Tree::Unit)),
        variant("Not", Some(variant("Not", Some(variant("On", None))))),
        variant("V".repeat(65), Some(number(2))),
        Tree::Tuple(vec![Tree::Char('é'), Tree::Newtype(Box::new(Tree::Bool(false)))]),
        Tree::Tuple((0..16).map(number).collect()),
        Tree::Bytes(b"bytes that are text".into()),
        Tree::Bytes(vec![0, 255, 0, 255, 0, 255]),
        byte_list(b"bytes that are text, in a list"),
        byte_list(&[255, 0].repeat(12)),
        Tree::OpenSeq(vec![Tree::Unit, Tree::Bool(true), Tree::Unit]),
        Tree::Unsigned(u128::MAX, 16),
        Tree::Signed(i128::MIN, 16),
        Tree::Map(vec![(number(1), text("shared")), (text("b"), text("shared"))]),
        list(200, |index| Tree::Bool(mixed(index) & 1 == 0)),
        list(200, |index| Tree::F64(mixed(index))),
        list(200, |index| Tree::F32(mixed(index) as u32)),
    ];
    for width in [1, 2, 4, 8] {
        let unused = 64 - 8 * width;
        kinds.push(Tree::Tuple((0..200).map(|index| Tree::Unsigned((mixed(index) >> unused).into(), width)).collect()));
        kinds.push(list(200, |index| Tree::Signed((mixed(index) as i64 >> unused).into(), width)));
    }
    kinds
}

fn shapes_and_keys() -> Vec<Tree> {
    let keys = |names: &str| Tree::Struct("Letters", names.chars().map(|name| (name.into(), number(7))).collect());
    let kinds = every_kind();
    let mut values = vec![fields("k", kinds.len() as u64, |index| kinds[index as usize].clone())];
    values.extend(kinds.clone());
    values.extend(kinds.iter().map(|kind| record([("one", kind.clone())])));
    values.extend(["abc", "abc", "ac", "abc", "a", "cba", "d", "ed", ""].map(keys));
    values.push(Tree::Map(vec![(number(1), Tree::Unit)]));
    values.extend(series("flag", 60, |step| Tree::Bool(step > 10 && step != 50)));
    values.extend(series("option", 12, |step| Tree::Option((step != 9).then(|| Box::new(number(step))))));
    values
}

/// Fields that each suit one mode or one style.
fn numbers(step: u64) -> Tree {
    let (key, other_key, noise) = (mixed(step) % 5, mixed(step + 999) % 7, mixed(step + 5000));
    let unless_rare = |value: u64| if step % 50 == 49 { 0 } else { value };
    let walk = (0..=step).map(|step| mixed(step) % 1000).sum::<u64>();
    record([
        ("key", text(word(key))),
        ("other key", variant(word(other_key), None)),
        ("small", number(if noise % 3 == 0 { (noise >> 9) as i64 % 50 - 25 } else { 0 })),
        ("clock", number(1_700_000_000 + 15 * step + step / 40)),
        ("first", number(unless_rare(noise >> 40))),
        // Neither a constant nor a count is a sibling.
        ("constant", number(if step % 70 == 69 { 8 } else { 7 })),
        ("echo", number(unless_rare(noise >> 40) + step / 60 % 2 * (noise & 1))),
        ("between", number(noise % 100_000)),
        ("late echo", number(unless_rare(noise >> 40))),
        ("walk", number(walk)),
        ("count", list(17 + noise % 3, |_| Tree::Unit)),
        ("alongside", number(walk + 77_777_777)),
        ("by first key", number((mixed(key) >> 30) + step / 90)),
        ("by latest key", number((mixed(other_key) >> 30) + step / 90)),
        ("listed", number(mixed(noise % 6) >> 20)),
        ("round", number((noise % 90) * 1_000_000)),
        ("mixed", if noise % 4 == 0 { number(noise % 50) } else { double((noise % 200) as f64 / 4.0) }),
        ("decimal", double(((noise % 18_000) as f64 - 9000.0) / 100.0)),
        ("large", double((noise % 1000) as f64 * 1e9)),
        ("single", Tree::F32(((noise % 5000) as f32 / 10.0).to_bits())),
        ("unsigned", number(u64::MAX - noise % 1000)),
        ("binary", double((noise % 60_000) as f64 / 1024.0)),
        ("any", any_number(noise % 12, step)),
        ("far apart", double(if step.is_multiple_of(2) { 1e-18 } else { 3e9 })),
    ])
}

/// More forms than a coder keeps, with scales far apart and digits that wrap.
fn any_number(which: u64, step: u64) -> Tree {
    match which {
        0 => double(1e-18),
        1 => double(7e27),
        2 => number(9_000_000_000 * step),
        3 => number(i64::MIN),
        4 => number(i64::MAX),
        5 => double(-0.0),
        6 => Tree::F32(f32::INFINITY.to_bits()),
        7 => double(-(step as f64) / 1000.0),
        8 => double(3e9),
        9 => double(1.0 / (1u64 << 40) as f64),
        _ => number(-(step as i64)),
    }
}

/// Fields that each suit one mark, or one style of a hole.
fn patterns(step: u64) -> Tree {
    let (noise, sixty) = (mixed(step), step * 7 % 60);
    let date = |index: u64| {
        let (dash, t) = (["-", "/"][index as usize / 4], ["T", " "][index as usize / 2 % 2]);
        let day = ["1970-01-01", "2000-02-29", "2024-12-31", "2100-03-01", "9999-12-31"][step as usize / 3 % 5];
        let seconds = if index % 2 == 1 { format!(":{sixty:02}") } else { String::new() };
        text(format!("{}{t}{:02}:{sixty:02}{seconds}", day.replace('-', dash), step % 24))
    };
    let id = format!("{noise:016x}{:016x}", !noise);
    record([
        ("dates", fields("date ", 8, date)),
        ("places", fields("p", 19, |places| text(format!("is {}.{}", step % 9, letters("0159", step, places))))),
        ("padded", text(format!("no. {:05}", step * 37))),
        ("trimmed", text(format!("took {} s", step as f64 / 8.0))),
        ("thousands", text(format!("{} bytes", step * 1000))),
        ("token", text(format!("at 0x{:x}, in 0x{:x}", noise >> 9, mixed(step / 12) >> 30))),
        ("same token", text(format!("from 0x{:x} to {step}", mixed(step / 12) >> 30))),
        ("id", text([&id[..8], &id[8..12], &id[12..16], &id[16..20], &id[20..]].join("-"))),
        ("minutes", text(format!("{:02}:{sixty:02}", step * 9 % 24))),
        ("seconds", text(format!("23:59:{sixty:02}.{:03}", noise % 1000))),
    ])
}

/// Words and skeletons that each suit one cue.
fn choices(step: u64) -> Tree {
    let (key, other_key, noise) = (mixed(step) % 5, mixed(step + 999) % 7, mixed(step + 5000));
    let line = |which: u64| text(format!("{} is at {}", word(700 + which), noise % 1_000_000));
    record([
        ("key", text(word(key))),
        ("other key", text(word(100 + other_key))),
        // A constant is no key.
        ("constant", text(if step % 80 == 79 { "other" } else { "usual" })),
        ("line by latest key", line(other_key)),
        ("by latest key", text(word(200 + other_key))),
        ("line by first key", line(key)),
        ("by first key", text(word(300 + key))),
        ("line in turn", line(step % 3)),
        ("in turn, then not", text(word(400 + if step < 120 { step % 4 } else { step / 20 }))),
        ("in turn, then in runs", text(word(600 + if step < 50 { step % 9 } else { mixed(step / 3) % 9 }))),
        ("one of two", text(word(500 + noise % 2))),
        ("mostly a pattern", if step % 50 > 47 { text("none") } else { line(0) }),
    ])
}

fn spellings() -> Vec<Tree> {
    let alphabets = [
        "0123456789abcdef",
        "0123456789ABCDEF",
        "abcdefghijklmnopqrstuvwxyz -./:_",
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ -",
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_",
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ./",
        "\0\x01\x17~{}az\x7f",
        "é漢😀a",
    ];
    let prose = |seed| letters("abcdefghijklmnopqrstuvwxyz", seed, 30);
    let mut values = series("alphabets", 8, |step| text(letters(alphabets[step as usize], step, 700)));
    values.extend(series("edited", 12, |step| text(format!("{}{}{}", prose(1), word(step * 111), prose(step / 4)))));
    values.extend(series("repeats", 4, |step| text(format!("{0}, {0}{1}", prose(9 + step), "ab".repeat(20)))));
    values.extend(series("holes", 4, |step| text(format!("{step}, ").repeat(64))));
    let long = |step| text(word(step).repeat([65_536, 65_535, 65_537, 65_535][step as usize]));
    values.extend(series("long", 4, |step| Tree::Tuple(vec![long(step), number(mixed(step))])));
    values
}

pub fn ordinary() -> Vec<Tree> {
    let each = [series("numbers", 200, numbers), series("patterns", 40, patterns), series("choices", 200, choices)];
    [shapes_and_keys(), each.concat(), spellings()].concat()
}

/// It takes more steps than its bytes pay for.
pub fn padded() -> Tree {
    list(1_100_000, |_| Tree::Unit)
}

/// Messages that build on much of what was learned before them, and so show what was forgotten.
pub fn probes(round: u64) -> Vec<Tree> {
    let at = |step| 300 + 3 * round + step;
    let numbers = series("numbers", 3, |step| numbers(at(step)));
    [numbers, series("patterns", 1, |step| patterns(at(step))), series("choices", 3, |step| choices(at(step)))].concat()
}

/// A hundred nested enums that share their variants, and each list them all.
fn many_variants() -> Tree {
    let units = || (0..90).map(|index| variant(format!("V{index}"), None));
    let level = |inner: Tree, _| Tree::Seq(units().chain([Tree::Tuple(vec![inner])]).collect());
    Tree::Seq(units().chain([fields("c", 20, |_| (0..5).fold(Tree::Unit, level))]).collect())
}

fn scattered_among(choices: u64, seed: u64, count: u64) -> Tree {
    list(count, |index| number(mixed(mixed(seed << 20 | index) % choices) >> 44))
}

/// Ever more keys, whose cells come to collide.
fn keyed(step: u64) -> Tree {
    let key = mixed(step) % (5 + step / 8);
    record([
        ("key", text(word(key))),
        ("of key", Tree::Tuple((0..4).map(|place| number(mixed(4 * key + place) >> 44)).collect())),
    ])
}

/// Each fills one part of the memory, and goes on.
pub fn past_the_caps() -> Vec<Vec<Tree>> {
    let twice = |string: String| [text(&string), text(string)];
    let long = |index| word(index) + &"x".repeat(1000);
    let lines = |count: u64, holes: &dyn Fn(u64) -> String| {
        record([("lines", list(count, |index| text(word(index / 3) + &holes(index % 3))))])
    };
    let late = record([("late", Tree::Seq(vec![variant("Late", Some(Tree::Tuple(vec![number(1), text("z")])))]))]);
    vec![
        series("words", 1, |_| Tree::Seq((0..17_500).map(word).flat_map(twice).collect())),
        series("window", 1, |_| Tree::Seq((0..425).map(long).chain((2000..5000).map(word)).flat_map(twice).collect())),
        // The writer gives holes only half of the coders, so fields take the rest.
        vec![
            lines(200, &|step| format!(" {step}").repeat(64)),
            fields("", 4010, |_| Tree::Unit),
            fields("", 4010, number),
            fields("", 4010, number),
        ],
        vec![lines(110, &|step| format!(" 0x{step}a").repeat(60)), fields("", 2100, |index| text(word(index % 7)))],
        series("word lists", 7, |round| fields("w", 66, |_| list(100, |index| text(word(round % 6 * 100 + index))))),
        series("number lists", 3, |round| {
            fields("n", 90, |_| scattered_among([5, 60, 90][round as usize], round, 120))
        }),
        series("cells", 1500, keyed),
        vec![many_variants(), fields("wide ", 4100, |_| Tree::Option(None)), late],
    ]
}

/// What the golden dictionary learned from.
pub fn samples() -> Vec<Tree> {
    let lists = record([("lines", list(20, |index| text(word(index)))), ("listed", scattered_among(5, 0, 120))]);
    let each = [series("numbers", 200, numbers), series("patterns", 40, patterns), series("choices", 200, choices)];
    [shapes_and_keys(), each.concat(), vec![lists; 3], spellings()[8..24].to_vec()].concat()
}

/// They differ from the samples in each way that a dictionary can help with.
pub fn unlike_the_samples() -> Vec<Tree> {
    let crowd = |round| {
        let lines = list(1100, |index| text(word(index % 1050)));
        record([("lines", lines), ("listed", scattered_among(5 + round * 90, round, 400))])
    };
    [probes(0), spellings()[6..16].to_vec(), (0..2).map(crowd).collect(), every_kind()[..23].to_vec()].concat()
}
