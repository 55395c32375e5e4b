//! Strings that nearly match a learned pattern, read by the crate and by its twin.

use crate::modes::Mode;
use crate::random::Random;
use crate::tree::{Tree, text};
use crate::{assert_holds, twin_for};

/// Text for one kind of hole, in its `step`th state. Each kind walks over an edge of its range.
fn hole(kind: usize, step: u64) -> String {
    let mixed = step.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let sixty = (50 + step) % 62;
    match kind {
        0 => (95 + step).to_string(),
        1 => format!("{:03}", step * 37),
        2 => format!("{:.2}", step as f64 / 4.0),
        3 => (step as f64 / 8.0).to_string(),
        4 => (step * 1_000_000_000).to_string(),
        5 => (i64::MAX as u64 - 20 + step).to_string(),
        6 => format!("0x{mixed:x}"),
        7 => format!("{:08x}-{:04x}-4abc-8def-{:012x}", mixed >> 32, mixed as u16, !mixed >> 16),
        8 => format!("{:02}:{sixty:02}", 90 + step / 3),
        9 => format!("23:59:{sixty:02}.{:03}", mixed % 1000),
        10 => format!("{}-02-{:02}T23:59:{sixty:02}", [1969, 1970, 2000, 2100][step as usize / 8 % 4], 27 + step % 4),
        11 => format!("9999/12/31 23:{sixty:02}"),
        _ => format!("2026-03-14 10:15:30.{}", (1 + mixed % 999_999_999).to_string().trim_end_matches('0')),
    }
}

fn slip(random: &mut Random, line: &str) -> String {
    let mut letters: Vec<char> = line.chars().collect();
    let place = random.below(letters.len() as u32);
    let letter = ['0', '0', '9', '6', '.', ':', '-', '/', 'T', 'A', 'é', '\x01', '\x11'][random.below(13)];
    match random.below(3) {
        0 => letters[place] = letter,
        1 => _ = letters.remove(place),
        _ => letters.insert(place, letter),
    }
    letters.into_iter().collect()
}

/// Lines of a few templates, of which one in four has a wrong, a missing or an extra letter.
pub fn lines(random: &mut Random, count: u64) -> Vec<Tree> {
    let part = |random: &mut Random| (random.below(13), ["", " ", " ", ".", ":", "-", " took ", "é"][random.below(8)]);
    let template = |random: &mut Random| (0..=random.below(3)).map(|_| part(random)).collect::<Vec<_>>();
    let templates: Vec<_> = (0..=random.below(3)).map(|_| template(random)).collect();
    let line = |step| {
        let template = &templates[random.below(templates.len() as u32)];
        let line: String = template.iter().map(|&(kind, gap)| hole(kind, step) + gap).collect();
        text(if random.below(4) == 0 { slip(random, &line) } else { line })
    };
    (0..count).map(line).collect()
}

#[test]
fn lines_with_slips_hold_in_streams_and_alone() {
    for seed in 0..60 {
        println!("seed {seed}");
        let lines = lines(&mut Random::new(seed, 1), 80);
        for mode in [Mode::Version2, Mode::learned_from(&lines[..40])].into_iter().flat_map(Mode::in_both_versions) {
            let alone = lines.iter().flat_map(|line| mode.write(line).unwrap()).collect();
            for stream in [mode.stream_of(&lines), alone] {
                assert_holds(&mode, &stream, &lines, &mut twin_for(&mode));
            }
        }
    }
}
