//! Finds each coder's best guess, by scoring all of them now and then.

use super::compressor::Compressor;
use crate::described::coding::NONE;
use crate::described::coding::cache::Cache;
use crate::described::values::choice::{Choice, ChoicePredictor};
use crate::described::values::context::Context;
use crate::described::values::form::{Form, Number};
use crate::described::values::number::{NumberCoder, setting};
use crate::described::values::predictor::Predictor;
use crate::described::values::string::StringCoder;
use crate::described::version::Version;

/// Which of a coder's values are trials: its first ones, and then a run out of every so many.
#[derive(Clone, Copy, Default)]
pub struct Schedule {
    pub seen: u16,
}

impl Schedule {
    const FIRST_TRIALS: u16 = 96;
    const RUN: u16 = 32;
    const EARLY_PERIOD: u16 = 256;
    const LATE_PERIOD: u16 = 1024;
    const LATE: u16 = 2048;

    /// Counts a value.
    #[inline(always)]
    pub fn is_trial(&mut self) -> bool {
        self.seen = self.seen.checked_add(1).unwrap_or(Self::LATE);
        let period = if self.seen < Self::LATE { Self::EARLY_PERIOD } else { Self::LATE_PERIOD };
        (self.seen & (period - 1) < Self::RUN || self.seen < Self::FIRST_TRIALS) && self.seen > 1
    }

    /// An average moves by `2^-rate` with this value.
    fn rate(self, slowest: u32) -> u32 {
        (self.seen - 1).ilog2().min(slowest)
    }
}

/// Version 3 has trials of its own.
const PREDICTORS: usize = Version::Two.predictors();

/// Scores are in these parts of a bit.
const BIT: i16 = 256;

#[derive(Clone, Copy, Default)]
pub struct NumberStatistics {
    pub schedule: Schedule,
    /// What a number has lately cost under each guess.
    costs: [i16; PREDICTORS],
    /// What a list of recent numbers would have saved.
    list_gain: i16,
    /// A setting that is to be sent with the next number that misses.
    pub retune: Option<u16>,
    /// Whether it has had text with zeros at the end of a fraction.
    pub padded: bool,

    /// The rest is for version 3. Numbers until its next trial, and trials so far: on its own track, and on those of things.
    pub wait: [u16; 2],
    pub round: [u8; 2],
    /// Where its [`Trial`](super::trials::Trial) is, and whether that has a retune or a grid to send.
    pub trial: u16,
    pub has_news: bool,
    /// Whether its numbers name things. That of a known thing is then its last, and needs no trial.
    pub is_key: bool,
    /// Numbers since its last trial that did not fit its form, and its unit or its side.
    pub outliers: u8,
    pub strays: u8,
    /// The form that suits its floats, or the plain one for decimals at any scale.
    pub preferred: Form,
}

impl NumberStatistics {
    /// For a dictionary's coder, which has been tuned.
    pub fn settled() -> Self {
        Self {
            schedule: Schedule { seen: Schedule::EARLY_PERIOD - 24 },
            padded: true,
            wait: [24, 0],
            round: [1, 0],
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct ChoiceStatistics {
    pub schedule: Schedule,
    /// How often each predictor has lately led to the right entry.
    hits: [i16; ChoicePredictor::ALL.len()],
    pub retune: Option<ChoicePredictor>,
}

#[derive(Clone, Copy, Default)]
pub struct StringStatistics {
    pub choices: [ChoiceStatistics; 2],
    /// A bit for each of the latest strings, set if it was known.
    pub known: u32,
    /// Strings in a row that were spelled with no copy, and that had no template.
    pub uncopied: u8,
    pub untemplated: u8,
    /// Whether the last string was one number or time, which its placeholder's coder remembers better.
    pub numeric: bool,
}

/// After so many strings in a row with no template, only one in `SPLITS` is split.
const PATIENCE: u8 = 64;
const SPLITS: u8 = 16;

impl StringStatistics {
    /// For a dictionary's coder, which has been tuned.
    pub fn settled(coder: &StringCoder<()>) -> Self {
        let choice = ChoiceStatistics {
            schedule: Schedule { seen: Schedule::EARLY_PERIOD - 24 },
            ..ChoiceStatistics::default()
        };
        let untemplated = if coder.templated.is_surely(false) { PATIENCE } else { 0 };
        Self { choices: [choice; 2], numeric: true, untemplated, ..Self::default() }
    }

    /// Counts a string that may have no template, and says whether to split it to look for one.
    pub fn wants_split(&mut self) -> bool {
        self.untemplated = self.untemplated.checked_add(1).unwrap_or(PATIENCE);
        self.untemplated <= PATIENCE || self.untemplated.is_multiple_of(SPLITS)
    }

    /// Whether to remember a string that was built from a template. A clock or a price would push every other string
    /// out, so it goes by whether they have come back, and tries again now and then.
    pub fn wants_templated(&self) -> bool {
        self.choices[0].schedule.seen % 1024 < 64 || self.known.count_ones() >= 2
    }
}

pub fn bit_len(number: u64) -> i16 {
    64 - number.leading_zeros() as i16
}

fn approach(average: &mut i16, value: i16, rate: u32) {
    *average += ((i32::from(value) - i32::from(*average)) >> rate) as i16;
}

impl Compressor {
    /// What a coder would find under `key` if it had this predictor. `cache` is the real one, if it does have it.
    #[inline(always)]
    pub fn try_key(
        &mut self,
        (id, predictor): (u16, Predictor),
        key: u16,
        number: Number,
        cache: Option<&Cache<Number>>,
    ) -> Option<Number> {
        let owner = id * 2 + u16::from(predictor == Predictor::LatestKey);
        let tried = self.trial_numbers.get(owner, key);
        self.trial_numbers.set(owner, key, number);
        cache.and_then(|cache| cache.get(id, key)).or(tried)
    }

    /// Roughly, the bits of a number's rank in a list of its coder, which has had `seen` numbers.
    #[inline(always)]
    pub fn cost_if_listed(&mut self, id: u16, number: Number, seen: u16) -> i16 {
        let fingerprint = ((number.digits as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16;
        let age = self.trial_lists.get(id, fingerprint).map(|then| seen.wrapping_sub(then));
        self.trial_lists.set(id, fingerprint, seen);
        age.map_or(i16::MAX, |age| 2 + bit_len(age.min(32).into()))
    }
    #[inline(never)]
    pub fn try_predictors(
        &mut self,
        id: u16,
        coder: &mut NumberCoder<NumberStatistics>,
        context: &Context,
        cache: &Cache<Number>,
        number: Number,
    ) {
        let (seen, rate) = (coder.side.schedule.seen, coder.side.schedule.rate(4));
        let mut costs = [0; PREDICTORS];
        for (guess, cost) in Predictor::ALL.into_iter().zip(&mut costs) {
            let expected = match guess.key(context) {
                Some(key) => self
                    .try_key((id, guess), key, number, (guess == coder.predictor()).then_some(cache))
                    .unwrap_or(coder.own.last()),
                None => context.guess(guess, id, coder, cache),
            };
            let off = number.digits.wrapping_sub(expected.roughly_at(number.form.scale())).unsigned_abs();
            // With no guess to subtract, the writer changes the form as it pleases.
            let reformed = expected.form != number.form && guess != Predictor::Zero;
            *cost = bit_len(off) + i16::from(off != 0) * 2 + i16::from(reformed) * 3
                - i16::from(guess == Predictor::Zero && off != 0);
        }

        let listed = self.cost_if_listed(id, number, seen);
        let statistics = &mut coder.side;
        approach(&mut statistics.list_gain, (costs[coder.shared.own.predictor as usize] - listed).max(0) * BIT, 5);
        for (average, cost) in statistics.costs.iter_mut().zip(costs) {
            approach(average, (if coder.shared.lists { cost.min(listed) } else { cost }) * BIT, rate);
        }

        let (best, &least) = Predictor::ALL
            .iter()
            .zip(&statistics.costs)
            .min_by_key(|&(_, &cost)| cost)
            .unwrap_or((&coder.shared.own.predictor, &0));
        // A change costs some 30 bits, and early scores are noisy.
        let margin = BIT / 2 + 16 * BIT / seen.min(256) as i16;
        let guess = if least + margin < statistics.costs[coder.shared.own.predictor as usize] {
            *best
        } else {
            coder.shared.own.predictor
        };
        let lists = match coder.shared.lists {
            true => statistics.list_gain > BIT / 4,
            false => statistics.list_gain > BIT * 3 / 2 && self.shortage.has_list_to_spare(),
        };
        if lists && !coder.shared.lists && statistics.retune.is_none() {
            self.shortage.grant_list(id);
        }
        let low_len = match guess == coder.shared.own.predictor {
            true => coder.own.difference.low_len() as i16,
            false => (statistics.costs[guess as usize] / BIT - 2).max(0),
        };
        statistics.retune = (guess != coder.shared.own.predictor || lists != coder.shared.lists)
            .then(|| setting(guess, lists, low_len as u16));
    }

    #[inline(never)]
    pub fn try_choice_predictors(
        &mut self,
        owner: u16,
        choice: &Choice,
        statistics: &mut ChoiceStatistics,
        context: &Context,
        cache: &Cache<u16>,
        entry: u16,
    ) {
        const ALWAYS: i16 = 4096;
        for (predictor, hits) in ChoicePredictor::ALL.into_iter().zip(&mut statistics.hits) {
            let expected = context.key_of_choice(predictor, choice).and_then(|key| {
                let tried = self.trial_words.get(owner * 4 + predictor as u16, key);
                if entry != NONE {
                    self.trial_words.set(owner * 4 + predictor as u16, key, entry);
                }
                if predictor == choice.predictor { cache.get(owner, key).or(tried) } else { tried }
            });
            approach(hits, if entry != NONE && expected.unwrap_or(choice.last) == entry { ALWAYS } else { 0 }, 5);
        }
        let (best, &most) = ChoicePredictor::ALL
            .iter()
            .zip(&statistics.hits)
            .rev()
            .max_by_key(|&(_, &hits)| hits)
            .unwrap_or((&choice.predictor, &0));
        statistics.retune = (most > statistics.hits[choice.predictor as usize] + ALWAYS / 16).then_some(*best);
    }
}
