//! Finds the runs that an array shares with the last one, and the method that suits the rest.

use alloc::vec::Vec;
use core::mem;

use crate::described::coding::size;
use crate::described::coding::size::{FRACTION, approach, zigzag};
use crate::described::search::predictors::bit_len;
use crate::described::values::array::recipe::{ArrayPredictor, Method};
use crate::described::values::array::{ARRAY_LENS, ArrayCoder, Stretch};
use crate::described::values::history::pool::Sample;

/// A run at another shift is believed from this length on.
const SURE_RUN: usize = 4;
/// After a run, so many new elements are searched for an insertion or a removal of up to so many.
const NEAR: usize = 8;
/// What the two lengths of a stretch cost.
const STRETCH_BITS: usize = 14;

/// How many elements from `at` on are those of the last list, `shift` places on.
#[inline(always)]
fn run_len(digits: &[i64], past: &[Sample], at: usize, shift: i64) -> usize {
    let past = past.get(at.wrapping_add(shift as usize)..).unwrap_or(&[]);
    digits[at..].iter().zip(past).take_while(|(digits, past)| **digits == past.digits).count()
}

/// How far a window has slid: its first elements are further on in the last one, or its last ones further back.
fn slide(digits: &[i64], past: &[Sample], usual: i64, searches: bool) -> i64 {
    let shared = |shift: i64| run_len(digits, past, digits.len().min(shift.min(0).unsigned_abs() as usize), shift);
    let mut best = [usual, 0]
        .map(|shift| (shared(shift), shift))
        .into_iter()
        .reduce(|best, other| if other.0 > best.0 { other } else { best })
        .unwrap_or_default();
    if searches && best.0 < digits.len() / 2 {
        let forwards = past.iter().zip(0..).filter(|(past, _)| past.digits == digits[0]).map(|(_, shift)| shift);
        let backwards =
            digits.iter().zip(0..).filter(|(digits, _)| **digits == past[0].digits).map(|(_, shift): (_, i64)| -shift);
        // The work stays linear, however often the first element comes.
        let mut budget = 4 * digits.len();
        for shift in forwards.chain(backwards) {
            let len = shared(shift);
            if len >= 2 * SURE_RUN && len > best.0 {
                best = (len, shift);
            }
            let Some(left) = budget.checked_sub(len + 1) else { break };
            budget = left;
        }
    }
    if best.0 >= SURE_RUN { best.1 } else { 0 }
}

/// Fills `stretches` so that they cover `digits`. It looks far for a slide only if it `searches`.
pub fn find(digits: &[i64], past: &[Sample], coder: &ArrayCoder, searches: bool, stretches: &mut Vec<Stretch>) {
    stretches.clear();
    if past.is_empty() {
        return stretches.push(Stretch { shift: 0, copied: 0, new: digits.len() });
    }
    let shortest = 1 + STRETCH_BITS / (size::low_len(coder.size) as usize + 1);
    let (mut at, mut shift) = (0, slide(digits, past, coder.shift, searches));
    while at < digits.len() {
        let copied = Some(run_len(digits, past, at, shift))
            .filter(|&len| len >= shortest || at + len == digits.len() || at > 0)
            .unwrap_or(0);
        let (start, mut next_shift) = (at + copied, shift);
        at = digits.len().min(start + 1);
        while at < digits.len() && run_len(&digits[..digits.len().min(at + shortest)], past, at, shift) < shortest {
            if at - start <= NEAR && (copied >= SURE_RUN || start == 0) {
                let is_sure = |&other: &i64| {
                    other.unsigned_abs() <= *ARRAY_LENS.end()
                        && run_len(&digits[..digits.len().min(at + 2 * SURE_RUN)], past, at, other)
                            >= shortest.max(SURE_RUN)
                };
                if let Some(other) = (1..=NEAR as i64).flat_map(|by| [shift + by, shift - by]).find(is_sure) {
                    next_shift = other;
                    break;
                }
            }
            at += 1;
        }
        stretches.push(Stretch { shift: mem::replace(&mut shift, next_shift), copied, new: at - start });
    }
}

/// Scores the methods on some of the new elements. `count` moves that sample along from one array to the next.
pub fn best_method(
    digits: &[i64],
    past: &[Sample],
    stretches: &[Stretch],
    (now, count): (Method, u8),
    samples: &mut Vec<Sample>,
) -> Method {
    const SCORED: usize = 96;
    const RUN: usize = 12;
    samples.clear();
    samples.extend(digits.iter().map(|&digits| Sample { digits, ..Sample::default() }));
    let (mut places, mut scored, mut at, mut seen) = ([(0, 0); SCORED], 0, 0, usize::from(count));
    let runs = stretches.iter().map(|stretch| stretch.new).sum::<usize>().div_ceil(SCORED);
    for stretch in stretches {
        for at in (at + stretch.copied..).take(stretch.new) {
            if (seen / RUN).is_multiple_of(runs) && scored < SCORED {
                (places[scored], scored) = ((at, stretch.shift), scored + 1);
            }
            seen += 1;
        }
        at += stretch.copied + stretch.new;
    }
    let miss = |method: Method, (at, shift): (usize, i64)| {
        let place = at.wrapping_add(shift as usize);
        (
            zigzag(digits[at].wrapping_sub(method.guess(&samples[..at], past, place)) as u64),
            past.get(place).map(|last| last.size),
        )
    };
    let bits =
        |method: Method| places[..scored].iter().map(|&place| bit_len(miss(method, place).0) as usize).sum::<usize>();
    let least = |methods: &mut dyn Iterator<Item = Method>| {
        methods.map(|method| (bits(method), method)).min_by_key(|&(bits, _)| bits)
    };
    let stride =
        least(&mut (1..=8).map(|stride| Method { stride, ..Method::default() })).map_or(1, |(_, method)| method.stride);
    let best = least(&mut ArrayPredictor::ALL.into_iter().map(|predictor| Method { predictor, stride, ..now }));
    let method = best.filter(|&(least, _)| least + 8 + scored / 8 < bits(now)).map_or(now, |(_, method)| method);

    // Whose size is nearer to that of each difference: that of its position, or of those before it?
    let (mut usual, mut errors) = (None, [0; 2]);
    for (miss, by_position) in places[..scored].iter().map(|&place| miss(method, place)) {
        let by_neighbours = *usual.get_or_insert(approach(0, miss, 0));
        for (error, size) in errors.iter_mut().zip([by_neighbours, by_position.unwrap_or(by_neighbours)]) {
            *error += usize::from(approach(0, miss, 0).abs_diff(size));
        }
        usual = Some(approach(by_neighbours, miss, 2));
    }
    let (other, present) = (errors[usize::from(!now.sizes_by_position)], errors[usize::from(now.sizes_by_position)]);
    Method { sizes_by_position: now.sizes_by_position != (other + other / 8 + (8 << FRACTION) < present), ..method }
}
