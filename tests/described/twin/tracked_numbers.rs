//! The numbers of version 3.

use super::codes::{Bits, unfold};
use super::history::{Found, Owner, Place};
use super::input::{Flag, Size};
use super::numbers::{Form, Number, NumberCoder};
use super::{Twin, require};

#[derive(Clone, Copy)]
pub struct NumberTrack {
    last: Number,
    step: i64,
    older: i64,
    unrest: i32,
    credit: i32,
    negative: Flag,
    difference: Size,
}

impl Default for NumberTrack {
    fn default() -> Self {
        let (last, negative, difference) = Default::default();
        Self { last, step: 0, older: 0, unrest: 2, credit: 4, negative, difference }
    }
}

impl NumberTrack {
    fn learn(&mut self, n: Number, hit: bool) {
        if hit {
            self.unrest = (self.unrest - 1).max(0);
            self.credit = (self.credit + 1 + self.difference.k() as i32).min(24);
        } else {
            self.unrest = if self.unrest == 0 { 4 } else { (self.unrest + 8).min(24) };
            self.credit = (self.credit - 1).max(-8);
        }
        if n.form == self.last.form || is_decimal(n.form) && is_decimal(self.last.form) {
            self.older = rebase(Number { digits: self.step, ..self.last }, n.form);
            self.step = n.digits.wrapping_sub(rebase(self.last, n.form));
        } else {
            (self.older, self.step) = (0, 0);
        }
        self.last = n;
    }
}

#[derive(Clone, Copy)]
struct Setting {
    mode: usize,
    a: i64,
    b: i64,
    one_sided: bool,
    unit: i64,
}

impl Default for Setting {
    fn default() -> Self {
        Self { mode: 0, a: 0, b: 0, one_sided: false, unit: 1 }
    }
}

impl Setting {
    fn read(lane: &mut Bits) -> Option<Self> {
        let mode = lane.unsigned().filter(|&mode| mode <= 12)? as usize;
        let (a, b) = if lane.bit()? { (lane.bits(6)? as i64 - 32, lane.bits(6)? as i64 - 32) } else { (0, 0) };
        let (one_sided, unit) = (lane.bit()?, i32::try_from(lane.signed()?).ok()?.into());
        (unit != 0).then_some(Self { mode, a, b, one_sided, unit })
    }

    fn weighted_steps(self, t: NumberTrack) -> i64 {
        let sum = self.a.wrapping_mul(t.step).wrapping_add(self.b.wrapping_mul(t.older)).wrapping_add(4);
        (sum >> 3) / self.unit * self.unit
    }
}

/// What a number coder has only in version 3.
#[derive(Clone, Copy, Default)]
pub struct Tracking {
    own: NumberTrack,
    untracked: Setting,
    tracked: Setting,
    pub grid: f64,
    irregular: Size,
    typical: Size,
    /// `None` is the blank track.
    pub neighbour: Option<Place>,
}

impl Tracking {
    pub fn of_stored(coder: &NumberCoder) -> Self {
        let &NumberCoder { last, step, mode, exact, negative, difference, .. } = coder;
        let unrest = exact.doubt.filter(|_| exact.usual).map_or(24, |doubt| doubt.min(24).into());
        let credit = if exact.is_surely(false) { -8 } else { 24 };
        let (one_sided, unit) = (negative.doubt == Some(0), if negative.is_surely(true) { -1 } else { 1 });
        Self {
            own: NumberTrack { last, step, older: 0, unrest, credit, negative, difference },
            untracked: Setting { mode, a: 0, b: 0, one_sided, unit },
            ..Self::default()
        }
    }
}

fn is_decimal(form: Form) -> bool {
    matches!(form.style, 0..=2 | 7..=26)
}

fn rebase(n: Number, form: Form) -> i64 {
    match (n.form == form, is_decimal(n.form) && is_decimal(form)) {
        (true, _) => n.digits,
        (false, true) => n.digits_at(form.scale),
        (false, false) => 0,
    }
}

impl Twin {
    fn tracking(&mut self, c: usize) -> &mut Tracking {
        &mut self.learned.number_coders[c].tracking
    }

    fn neighbour(&mut self, c: usize) -> NumberTrack {
        self.tracking(c).neighbour.map_or_else(NumberTrack::default, |place| self.learned.history.track(place).number)
    }

    fn tracked_guess(&mut self, c: usize, mode: usize, t: NumberTrack) -> Number {
        let neighbour = self.neighbour(c);
        match mode {
            0..=7 => self.guess_from(c, mode, t.last, t.step),
            8 => self.tracking(c).own.last,
            9 => t.last.plus(neighbour.step),
            10 => t.last.plus(t.step).plus(neighbour.step.wrapping_sub(neighbour.older)),
            11 => self.learned.number_coders.get(c + 1).map_or(t.last, |next| next.tracking.own.last),
            _ => self.context.siblings[0].plus(self.context.sibling_step.wrapping_neg()),
        }
    }

    pub(super) fn tracked_number(&mut self, c: usize, scope: u8) -> Option<Number> {
        let f = self.find(scope, Owner::Number(c));
        let (mut t, setting) = match f {
            Found::Known(f) => (self.learned.history.track(f).number, self.tracking(c).tracked),
            _ => (self.tracking(c).own, self.tracking(c).untracked),
        };
        let n = self.number_on(c, &mut t, setting)?;
        match f {
            Found::Known(f) => {
                self.learned.history.track(f).number = t;
                (self.tracking(c).own.last, self.tracking(c).neighbour) = (n, Some(f));
            }
            Found::New(f) => {
                self.tracking(c).own = t;
                self.start(c, f, n);
            }
            Found::Nothing => self.tracking(c).own = t,
        }
        self.uses("track of a number", f.case());
        self.uses("tracked style", n.form.style);
        Some(n)
    }

    fn number_on(&mut self, c: usize, t: &mut NumberTrack, setting: Setting) -> Option<Number> {
        let mut n = self.tracked_guess(c, setting.mode, *t).plus(setting.weighted_steps(*t));
        self.uses("tracked mode", setting.mode);
        self.uses("weights", (setting.a, setting.b) != (0, 0));
        let mut at_rest = (setting.mode, t.unrest, t.step, t.older) == (0, 0, 0, 0);
        let asked = t.unrest == 0 || t.credit > 0;
        let mut hit = if t.unrest == 0 { !self.input.rare()? } else { asked && self.input.lane.bit()? };

        let coder = &mut self.learned.number_coders[c];
        if hit {
            self.uses("hit", u64::from(t.unrest == 0) + u64::from(at_rest));
        } else if coder.lists && self.input.flag(&mut coder.listed)? {
            let rank = self.input.size(&mut coder.rank)?;
            n = coder.list.take(rank, &mut self.learned.pushed_numbers, &mut self.input)?;
            self.uses("miss", 0);
        } else {
            let listing = coder.lists;
            if self.input.flag(&mut coder.regular)? {
                let x = self.input.size(&mut t.difference)?.wrapping_add(asked.into());
                (hit, at_rest) = (x == 0, false);
                n = n.plus(setting.unit.wrapping_mul(if setting.one_sided { x as i64 } else { unfold(x) }));
                self.uses("miss", if hit { 1 } else { 2 + u64::from(setting.one_sided) });
                self.uses("unit", [0, 1, 2].partition_point(|&least| least <= setting.unit));
            } else {
                let form = self.other_tracked_form(c, t)?;
                let sign = if self.input.flag(&mut t.negative)? { -1 } else { 1 };
                let distance = self.input.size(&mut self.learned.number_coders[c].tracking.irregular)? as i64;
                n = Number { digits: rebase(n, form), form }.plus(distance.wrapping_mul(sign));
                self.uses("miss", 4);
            }
            if listing && !hit {
                self.learned.number_coders[c].list.push(n, &mut self.learned.pushed_numbers, &mut self.input);
            }
        }
        if !(hit && at_rest) {
            t.learn(n, hit);
            self.share(c, setting.mode, n, t.step);
        }
        Some(n)
    }

    fn start(&mut self, c: usize, f: Place, n: Number) {
        let NumberTrack { unrest, credit, difference: z, .. } = self.neighbour(c);
        let typical = &mut self.tracking(c).typical;
        let case = if z.seen == 0 { 0 } else { 1 + u64::from(typical.seen > 0) };
        if z.seen > 0 {
            typical.usual = if typical.seen == 0 { z.usual } else { (3 * typical.usual + z.usual) / 4 };
            typical.seen = 4;
        }
        let difference = typical.like();
        self.learned.history.track(f).number =
            NumberTrack { last: n, unrest, credit, difference, ..Default::default() };
        self.tracking(c).neighbour = Some(f);
        self.uses("start of a track", case);
    }

    fn other_tracked_form(&mut self, c: usize, t: &mut NumberTrack) -> Option<Form> {
        let (coder, lane) = (&mut self.learned.number_coders[c], &mut self.input.lane);
        let mut case = lane.unsigned()?;
        if case == 5 {
            for (which, setting) in (0..).zip([&mut coder.tracking.untracked, &mut coder.tracking.tracked]) {
                if lane.bit()? {
                    *setting = Setting::read(lane)?;
                    self.used.insert(("new setting", which));
                }
            }
            (coder.lists, t.difference) = (lane.bit()?, t.difference.like());
            case = lane.unsigned()?;
        }
        let form = self.form_by_case(c, case)?;
        if case == 4 && form.has_grid() {
            self.tracking(c).grid = self.grid()?;
        }
        Some(form)
    }

    pub(super) fn grid(&mut self) -> Option<f64> {
        let grid = f64::from_bits(self.input.little_endian(8)? as u64);
        require(grid.is_finite())?;
        Some(grid)
    }
}
