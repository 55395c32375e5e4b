//! Finds the best settings of version 3's number coders, by scoring all candidates on a run of numbers now and then.

use alloc::vec::Vec;
use core::mem;

use super::compressor::Compressor;
use super::floats::{FloatSamples, gcd};
use super::predictors::{NumberStatistics, StringStatistics};
use super::shortage::Shortage;
use crate::described::coding::NONE;
use crate::described::values::form::{Form, Number, Value};
use crate::described::values::number::NumberCoder;
use crate::described::values::predictor::{Predictor, Setting};
use crate::described::values::tracked::{Retune, Series};

/// The weights that are tried on a track's last two steps: none, lines and parabolas with and without damping, means
/// that smooth noise, and steps that alternate.
const WEIGHTS: [[i8; 2]; 13] = [
    [0, 0],
    [8, 0],
    [6, 0],
    [3, 0],
    [16, -8],
    [13, -6],
    [11, -3],
    [4, 4],
    [0, 8],
    [-2, 0],
    [-4, -1],
    [-6, -3],
    [-8, 0],
];

/// The predictors that are tried with no weights. A trend is among the weights already.
const OTHERS: [Predictor; 11] = [
    Predictor::Zero,
    Predictor::Sibling,
    Predictor::ElderSibling,
    Predictor::FirstKey,
    Predictor::LatestKey,
    Predictor::SiblingStep,
    Predictor::Neighbour,
    Predictor::NeighbourStep,
    Predictor::NeighbourBend,
    Predictor::Follower,
    Predictor::FormerSibling,
];

const CANDIDATES: usize = WEIGHTS.len() + OTHERS.len();

fn candidate(index: usize) -> Setting {
    match WEIGHTS.get(index) {
        Some(&weights) => Setting { weights, ..Setting::default() },
        None => Setting { predictor: OTHERS[index - WEIGHTS.len()], ..Setting::default() },
    }
}

/// For each round, the numbers in its trial and those that pass before the next. The last one repeats.
const ROUNDS: [(u8, u16); 5] = [(16, 32), (32, 400), (40, 2000), (40, 4000), (40, 8000)];

const MOST_TRIALS: usize = 2048;

/// What a retune costs, and what a form unlike that of the guess does.
const RETUNE_BITS: u32 = 24;
const REFORM_BITS: u16 = 3;
/// What a number on the wrong side of its guess costs.
const STRAY_BITS: u32 = 16;

/// What divides some numbers, and how many have shown it.
#[derive(Clone, Copy, Default)]
struct Divisor {
    unit: u64,
    proofs: u8,
}

/// How the candidates have done on one kind of track. Each round weighs twice as much as the one before.
#[derive(Clone, Copy, Default)]
struct Scores {
    bits: [u16; CANDIDATES],
    /// How many numbers were above their guess, and below it.
    ups: [u8; CANDIDATES],
    downs: [u8; CANDIDATES],
    /// The bits that a list of recent numbers would have saved.
    list_saving: u16,
    /// Its numbers, those that differed from their last, and those of this round.
    count: u16,
    moves: u16,
    taken: u8,
    /// Rounds, by which the divisors are forgotten now and then.
    rounds: u8,
    of_steps: Divisor,
    of_values: Divisor,
}

#[derive(Clone, Copy, Default)]
pub struct Trial {
    coder: u16,
    seen: u16,
    /// Whether another coder has asked for its place, and it has had no number since.
    is_idle: bool,
    /// On its own track, and on those of things.
    scores: [Scores; 2],
    floats: FloatSamples,
    retune: Option<Retune>,
    new_grid: Option<(Form, f64)>,
}

#[derive(Clone, Default)]
pub struct Trials {
    trials: Vec<Trial>,
    /// The next to be taken from its coder, once there are no more.
    oldest: usize,
}

impl NumberStatistics {
    /// For when its numbers come to belong to other things, of which the trials so far say nothing.
    pub fn start_anew(&mut self, is_key: bool) {
        (self.is_key, self.round[1], self.wait[1]) = (is_key, 0, 0);
    }

    /// Many outliers bring the next trial forward.
    #[inline]
    pub fn count_outlier(&mut self, is_one: bool) {
        self.outliers = self.outliers.saturating_add(is_one.into());
        if self.outliers > 2 << self.round[0].max(self.round[1]) {
            self.wait = [0; 2];
        }
    }
}

impl Trials {
    pub fn clear(&mut self) {
        self.trials.clear();
        self.oldest = 0;
    }

    /// Where the trial of coder `id` is, if it has one or can get one.
    #[inline]
    fn place_of(&mut self, id: u16, statistics: &mut NumberStatistics) -> Option<usize> {
        if self.trials.get(usize::from(statistics.trial)).is_none_or(|trial| trial.coder != id) {
            if self.trials.len() < MOST_TRIALS {
                statistics.trial = self.trials.len() as u16;
                self.trials.push(Trial::default());
            } else {
                self.oldest = (self.oldest + 1) % MOST_TRIALS;
                mem::replace(&mut self.trials[self.oldest].is_idle, true).then_some(())?;
                statistics.trial = self.oldest as u16;
            }
            self.trials[usize::from(statistics.trial)] = Trial { coder: id, ..Trial::default() };
        }
        Some(statistics.trial.into())
    }

    /// Takes in a `difference` that `setting` cannot fold. After a few, gives a setting that can.
    #[cold]
    pub fn loosen(
        &mut self,
        id: u16,
        statistics: &mut NumberStatistics,
        setting: Setting,
        difference: i64,
    ) -> Option<Setting> {
        let unit = gcd(setting.unit.unsigned_abs().into(), difference.unsigned_abs()) as i32;
        let is_off_unit = unit != setting.unit.abs();
        statistics.strays = statistics.strays.saturating_add(if is_off_unit { 4 } else { 1 });
        (statistics.strays >= 8).then_some(())?;
        statistics.strays = 0;
        if !is_off_unit {
            // Whether it is worth its strays after all, the next trial will say.
            statistics.wait = statistics.wait.map(|wait| wait.min(256));
            return Some(Setting { unit, is_one_sided: false, ..setting });
        } else if let Some(trial) = self.trials.get_mut(usize::from(statistics.trial)).filter(|trial| trial.coder == id)
        {
            let divisors = trial.scores.iter_mut().flat_map(|scores| [&mut scores.of_steps, &mut scores.of_values]);
            divisors.for_each(|divisor| divisor.add(difference.unsigned_abs()));
        }
        Some(Setting { unit: unit * setting.unit.signum(), ..setting })
    }

    /// What the last trial has found. A new grid must come with a number that `fits` it, so it may have to wait.
    pub fn take_news(
        &mut self,
        id: u16,
        statistics: &mut NumberStatistics,
        fits: impl Fn(Form, f64) -> bool,
    ) -> (Option<Retune>, Option<f64>) {
        let Some(trial) = self.trials.get_mut(usize::from(statistics.trial)).filter(|trial| trial.coder == id) else {
            return (None, None);
        };
        let new_grid = trial.new_grid.take_if(|&mut (form, grid)| fits(form, grid));
        statistics.preferred = new_grid.map_or(statistics.preferred, |(form, _)| form);
        statistics.has_news = trial.new_grid.is_some();
        (trial.retune.take(), new_grid.map(|(_, grid)| grid))
    }
}

/// Roughly, the bits of a number that is so far from its guess.
#[inline(always)]
pub fn cost(difference: i64) -> u32 {
    64 - difference.unsigned_abs().leading_zeros() + 2 * u32::from(difference != 0)
}

impl Compressor {
    /// Scores the candidates on a number that the coder has written and not yet learned.
    #[inline(never)]
    pub fn try_settings(
        &mut self,
        series: &mut Series<'_, NumberStatistics, StringStatistics>,
        number: Number,
        value: Value,
    ) {
        let (id, is_tracked) = (series.id, series.known.is_some());
        let statistics = &mut series.state.numbers[id].side;
        let Some(place) = self.trials.place_of(id, statistics) else { return statistics.wait = [64; 2] };
        if is_tracked && statistics.is_key {
            return self.trials.trials[place].settle_key(&mut series.state.numbers[id]);
        }
        let (evidence, setting) = series.evidence();
        let (track, shared) = (evidence.track, &series.state.numbers[id].shared);
        let seen = self.trials.trials[place].seen.wrapping_add(1);
        let listed = self.cost_if_listed(id, number, seen) as u32;

        // A guess in another form counts for a little more than its difference.
        let (mut differences, mut extra) = ([0; CANDIDATES], [0; CANDIDATES]);
        let off = |guess: Number| {
            (number.digits.wrapping_sub(guess.rebased(number.form)), REFORM_BITS * u16::from(guess.form != number.form))
        };
        let (step, reformed) = off(track.last());
        for (index, weights) in WEIGHTS.into_iter().enumerate() {
            (differences[index], extra[index]) = (step.wrapping_sub(Setting::weigh(weights, track.steps)), reformed);
        }
        for (index, predictor) in (WEIGHTS.len()..).zip(OTHERS) {
            (differences[index], extra[index]) = match (predictor, predictor.key(evidence.context)) {
                // With no guess to subtract, the writer changes the form as it pleases.
                (Predictor::Zero, _) => (number.digits, 0),
                (_, Some(key)) if !is_tracked && key != NONE => {
                    let real = (predictor == setting.predictor).then_some(evidence.cache);
                    self.try_key((id, predictor), key, number, real).map_or((step, reformed), off)
                }
                (_, Some(_)) => (step, reformed),
                _ => off(predictor.guess(&evidence)),
            };
        }

        let trial = &mut self.trials.trials[place];
        (trial.seen, trial.is_idle) = (seen, false);
        trial.floats.add(value, track.last().value(shared.grid));
        let scores = &mut trial.scores[usize::from(is_tracked)];
        // The first number of all has had nothing to be guessed from.
        if seen > 1 {
            let present = cost(off(setting.guess(&evidence)).0).saturating_sub(setting.unit.unsigned_abs().ilog2());
            scores.list_saving += present.saturating_sub(listed) as u16;
            scores.add(&differences, &extra, if shared.lists { listed as i16 } else { i16::MAX });
            if step != 0 && reformed == 0 {
                scores.moves += 1;
                scores.of_steps.add(step.unsigned_abs());
                scores.of_values.add(number.digits.unsigned_abs());
            }
        }
        scores.taken += 1;
        let (coder, kind) = (&mut series.state.numbers[id], usize::from(is_tracked));
        let (length, wait) = ROUNDS[usize::from(coder.side.round[kind])];
        if scores.taken >= length {
            trial.conclude((id, coder), is_tracked, 64 + u32::from(wait), &mut self.shortage);
            coder.side.round[kind] = (coder.side.round[kind] + 1).min(ROUNDS.len() as u8 - 1);
            (coder.side.wait[kind], coder.side.outliers, coder.side.strays) = (wait, 0, 0);
        }
    }
}

impl Divisor {
    #[inline(always)]
    fn add(&mut self, multiple: u64) {
        if self.unit != 1 && multiple != self.unit && multiple != 0 {
            *self = Self { unit: gcd(self.unit, multiple), proofs: self.proofs.saturating_add(1) };
        }
    }

    /// A divisor of few numbers can be chance.
    fn trusted(self) -> Option<i32> {
        i32::try_from(self.unit)
            .ok()
            .filter(|&unit| unit > 1 && self.proofs >= 8 && u32::from(self.proofs) * unit.ilog2() >= 24)
    }
}

impl Scores {
    /// No candidate is charged more than `most`.
    #[inline(always)]
    fn add(&mut self, differences: &[i64; CANDIDATES], extra: &[u16; CANDIDATES], most: i16) {
        // The exponent of a float is the length of an integer, and floats can be taken apart four at a time.
        let floats = differences.map(|difference| (difference as f32).to_bits());
        for (index, float) in floats.into_iter().enumerate() {
            let bits = (((float >> 23) as i16 & 0xff) - 124).max(0);
            self.bits[index] += (bits + extra[index] as i16).min(most) as u16;
            self.ups[index] += u8::from(float as i32 > 0);
            self.downs[index] += (float >> 31) as u8;
        }
        self.count += 1;
    }
    /// The best setting. `expected` numbers are likely to come before the next trial.
    fn conclude(&mut self, now: Setting, expected: u32) -> Setting {
        let count = u32::from(self.count);
        let scored = |index: usize| {
            let setting = candidate(index);
            let follows_steps =
                matches!(setting.predictor, Predictor::Last | Predictor::NeighbourStep | Predictor::NeighbourBend);
            let unit = if follows_steps { self.of_steps } else { self.of_values }.trusted().unwrap_or(1);
            // A sign saves a bit, and each number on the wrong side costs a surprise.
            let (up, down) = (u32::from(self.ups[index]), u32::from(self.downs[index]));
            let by_sign = up.max(down).saturating_sub(STRAY_BITS * up.min(down) + 6);
            let saving = u32::from(self.moves) * unit.ilog2() + by_sign;
            let unit = if by_sign > 0 && down > up { -unit } else { unit };
            (u32::from(self.bits[index]).saturating_sub(saving), Setting { unit, is_one_sided: by_sign > 0, ..setting })
        };
        let is_now =
            |&index: &usize| (candidate(index).predictor, candidate(index).weights) == (now.predictor, now.weights);
        let (present, kept) = (0..CANDIDATES).find(is_now).map_or((u32::MAX, now), scored);
        let (least, best) = (0..CANDIDATES).map(scored).min_by_key(|&(bits, _)| bits).unwrap_or((present, kept));
        // Few numbers give noisy scores, and a change must pay for itself.
        let margin = count.isqrt() * 3 / 2 + count * RETUNE_BITS / expected;
        let (bits, list_saving, rounds) =
            (self.bits.map(|bits| bits / 2), self.list_saving / 2, self.rounds.wrapping_add(1));
        let [ups, downs] = [self.ups, self.downs].map(|counts| counts.map(|count| count / 2));
        *self = Self {
            bits,
            ups,
            downs,
            list_saving,
            count: self.count / 2,
            moves: self.moves / 2,
            taken: 0,
            rounds,
            ..*self
        };
        if rounds.is_multiple_of(16) {
            (self.of_steps, self.of_values) = Default::default();
        }
        if count >= 8 && least + margin < present { best } else { kept }
    }
}

impl Trial {
    /// Undoes what was chosen for the tracks of its coder before that became a key.
    fn settle_key(&mut self, NumberCoder { shared, side: statistics, .. }: &mut NumberCoder<NumberStatistics>) {
        let own = self.retune.and_then(|retune| retune.own);
        self.retune = Some(Retune { own, tracked: Some(Setting::default()), lists: shared.lists })
            .filter(|_| own.is_some() || shared.tracked != Setting::default());
        (statistics.has_news, statistics.wait[1]) = (statistics.has_news || self.retune.is_some(), u16::MAX);
    }

    fn conclude(
        &mut self,
        (id, coder): (u16, &mut NumberCoder<NumberStatistics>),
        is_tracked: bool,
        expected: u32,
        shortage: &mut Shortage,
    ) {
        let NumberCoder { shared, side: statistics, .. } = coder;
        let mut retune = self.retune.unwrap_or(Retune { own: None, tracked: None, lists: shared.lists });
        let [count, saving] = [|scores: &Scores| scores.count, |scores: &Scores| scores.list_saving]
            .map(|of| self.scores.iter().map(|scores| u32::from(of(scores))).sum::<u32>());
        if retune.lists {
            retune.lists = saving * 4 > count;
        } else if saving * 2 > count * 3 + RETUNE_BITS && shortage.has_list_to_spare() {
            shortage.grant_list(id);
            retune.lists = true;
        }
        let (now, change) =
            if is_tracked { (shared.tracked, &mut retune.tracked) } else { (shared.own, &mut retune.own) };
        *change = Some(self.scores[usize::from(is_tracked)].conclude(now, expected)).filter(|&best| best != now);
        self.retune =
            (retune.own.is_some() || retune.tracked.is_some() || retune.lists != shared.lists).then_some(retune);

        self.new_grid = None;
        let (floats, rounds) = (mem::take(&mut self.floats), self.scores[usize::from(is_tracked)].rounds);
        // The form seldom changes unless numbers fail to fit it.
        let is_due = rounds <= 2 || rounds.is_multiple_of(4) || statistics.outliers > 0;
        match is_due.then(|| floats.choose(statistics.preferred, shared.grid)).flatten() {
            Some((form, _)) if form != statistics.preferred && !form.has_grid() => statistics.preferred = form,
            Some(grid) if grid.0 != statistics.preferred => self.new_grid = Some(grid),
            _ => return statistics.has_news = self.retune.is_some(),
        }
        // Scores in one form say little of another.
        (self.scores, statistics.has_news) = (Default::default(), true);
    }
}
