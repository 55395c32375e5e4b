//! The coder of numbers, which sends digits in a form as their difference from a guess. This is version 2's way of using
//! it, and `tracked.rs` has version 3's.

use super::form;
use super::form::{Form, Number};
use super::predictor::{Predictor, Setting};
use super::state::{LONGEST_NUMBER_LIST, MAX_LISTED_NUMBERS, NumberLists, State};
use super::track::{Track, TrackId};
use crate::bits::{BitSink, BitSource};
use crate::described::coding::flag::Flag;
use crate::described::coding::list::List;
use crate::described::coding::size::Size;
use crate::described::coding::stored::{Loader, Saver};
use crate::described::version::Version;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// How many forms a coder keeps. After the codes that name those come these two.
pub const FORMS: usize = 4;
pub const NEW_FORM: u64 = FORMS as u64;
pub const RETUNE: u64 = NEW_FORM + 1;

/// `Side` is what only the writer keeps.
#[derive(Clone, Copy, Default)]
pub struct NumberCoder<Side> {
    /// All its numbers in turn, whichever things they belong to.
    pub own: Track,
    pub shared: Shared,
    pub side: Side,
}

/// What all the tracks of a coder have in common.
#[derive(Clone, Copy, Default)]
pub struct Shared {
    /// How a number is guessed from the coder's own track, and from that of a thing.
    pub own: Setting,
    pub tracked: Setting,
    /// Whether it keeps a list of its recent numbers.
    pub lists: bool,
    pub listed: Flag,
    pub rank: Size,
    pub recent: List,
    /// Whether the number has the form of the guess, and the coder stays as it is.
    pub regular: Flag,
    pub forms: [Form; FORMS],

    /// The rest is version 3's. The step of the forms that have a grid.
    pub grid: f64,
    /// For the difference of a number that is not regular.
    pub irregular: Size,
    /// What a new track starts with.
    pub typical: Size,
    /// The track of a thing that it used last.
    pub neighbour: TrackId,
}

impl<Side> NumberCoder<Side> {
    #[inline(always)]
    pub fn predictor(&self) -> Predictor {
        self.shared.own.predictor
    }

    /// A constant teaches nothing, and is nobody's sibling.
    #[inline(always)]
    pub fn is_constant(&self) -> bool {
        self.own.exact.is_surely(true) && self.predictor() == Predictor::Last
    }

    /// `setting` is ten bits: the predictor, whether to list, and the size of a difference.
    fn retune(&mut self, setting: u16) {
        let Self { own, shared, .. } = self;
        (shared.own.predictor, shared.lists) = (Predictor::ALL[usize::from(setting >> 7 & 7)], setting >> 6 & 1 == 1);
        own.difference = Size::settled((setting & 63) as u8);
        (own.exact, shared.listed, own.negative) = Default::default();
    }

    pub fn with_side<Other>(self, side: Other) -> NumberCoder<Other> {
        NumberCoder { own: self.own, shared: self.shared, side }
    }
}

impl Shared {
    #[inline(always)]
    pub fn write_listed(&mut self, wire: &mut WireWriter<'_>, lists: &mut NumberLists, rank: usize) -> Result<()> {
        wire.put_flag(&mut self.listed, true)?;
        lists.promote(&mut self.recent, rank);
        self.rank.write(&mut wire.lanes, rank as u64)
    }

    /// After `listed` has said yes.
    #[inline(always)]
    pub fn read_listed(&mut self, wire: &mut WireReader<'_>, lists: &mut NumberLists) -> Result<Number> {
        let rank = usize::try_from(self.rank.read(&mut wire.lanes)?).unwrap_or(usize::MAX);
        lists
            .promote(&mut self.recent, rank)
            .ok_or_else(|| wire.malformed("a number's rank is past the end of its list"))
    }

    /// Writes a form by its place among the recent ones, or else in full.
    pub fn write_form(&mut self, wire: &mut WireWriter<'_>, form: Form, new_grid: Option<f64>) -> Result<()> {
        let known = self.forms.iter().position(|&known| known == form && new_grid.is_none());
        self.prefer(form, known.unwrap_or(FORMS));
        wire.lanes.put_unsigned(known.map_or(NEW_FORM, |place| place as u64))?;
        if known.is_none() {
            wire.lanes.put(form.to_bits(), Form::BITS)?;
            if form.has_grid() {
                self.grid = new_grid.unwrap_or(self.grid);
                form::write_grid(&mut wire.lanes, self.grid)?;
            }
        }
        Ok(())
    }

    /// Reads the form whose `code` has been read.
    pub fn read_form(&mut self, wire: &mut WireReader<'_>, code: u64) -> Result<Form> {
        let read = match code {
            NEW_FORM => Form::from_bits(wire.lanes.take(Form::BITS)?, wire.version),
            ..NEW_FORM => Some(self.forms[code as usize]),
            _ => None,
        };
        let read = read.ok_or_else(|| wire.malformed("a number is in an unknown form"))?;
        if code == NEW_FORM && read.has_grid() {
            self.grid = form::read_grid(wire)?;
        }
        self.prefer(read, code as usize);
        Ok(read)
    }

    /// Puts `form` first among its forms, in place of the one at `place`, or of the last.
    #[inline]
    fn prefer(&mut self, form: Form, place: usize) {
        for later in (1..=place.min(FORMS - 1)).rev() {
            self.forms[later] = self.forms[later - 1];
        }
        self.forms[0] = form;
    }
}

const SETTING_BITS: u32 = 10;

/// What a retune sends.
pub fn setting(predictor: Predictor, lists: bool, low_len: u16) -> u16 {
    (predictor as u16) << 7 | u16::from(lists) << 6 | low_len.min(63)
}

/// How the writer has chosen to send a number.
#[derive(Clone, Copy)]
pub enum Route {
    Exact,
    Listed {
        rank: usize,
    },
    /// As its difference from the guess, after a new setting if there is one.
    Difference {
        retune: Option<u16>,
    },
}

/// `guess_again` gives the guess under a new setting. The caller lets the context learn the number.
#[inline(always)]
pub fn write<Side>(
    wire: &mut WireWriter<'_>,
    coder: &mut NumberCoder<Side>,
    lists: &mut NumberLists,
    (guess, number): (Number, Number),
    route: Route,
    guess_again: impl FnOnce(&NumberCoder<Side>) -> Number,
) -> Result<()> {
    let retune = match route {
        Route::Exact => return wire.put_flag(&mut coder.own.exact, true).map(drop),
        Route::Listed { rank } => {
            wire.put_flag(&mut coder.own.exact, false)?;

            return coder.shared.write_listed(wire, lists, rank);
        }
        Route::Difference { retune } => retune,
    };
    wire.put_flag(&mut coder.own.exact, false)?;
    if coder.shared.lists {
        wire.put_flag(&mut coder.shared.listed, false)?;
    }
    let mut off = number.digits.wrapping_sub(guess.digits);
    let regular =
        wire.put_flag(&mut coder.shared.regular, number.form == guess.form && off != 0 && retune.is_none())?;
    if !regular {
        write_form(wire, coder, number.form, retune)?;
        off = number.digits.wrapping_sub(guess_again(coder).roughly_at(number.form.scale()));
    }
    wire.put_flag(&mut coder.own.negative, off < 0)?;
    if coder.shared.lists {
        lists.push(&mut coder.shared.recent, number);
    }
    coder.own.difference.write(&mut wire.lanes, off.unsigned_abs() - u64::from(regular))
}

#[inline(never)]
fn write_form<Side>(
    wire: &mut WireWriter<'_>,
    coder: &mut NumberCoder<Side>,
    form: Form,
    retune: Option<u16>,
) -> Result<()> {
    if let Some(setting) = retune {
        wire.lanes.put_unsigned(RETUNE)?;
        wire.lanes.put(setting.into(), SETTING_BITS)?;
        coder.retune(setting);
    }
    coder.shared.write_form(wire, form, None)
}

#[inline(never)]
fn read_form(wire: &mut WireReader<'_>, coder: &mut NumberCoder<()>) -> Result<Form> {
    let mut code = wire.lanes.take_unsigned()?;
    if code == RETUNE {
        coder.retune(wire.lanes.take(SETTING_BITS)? as u16);
        code = wire.lanes.take_unsigned()?;
    }
    coder.shared.read_form(wire, code)
}

#[inline(always)]
pub fn read(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16) -> Result<Number> {
    let coder = &state.numbers[id];
    if coder.is_constant() && !wire.is_due() {
        wire.step();
        return Ok(coder.own.last());
    }
    read_varying(wire, state, id)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_varying(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16) -> Result<Number> {
    let State { numbers, context, number_cache, number_lists, .. } = state;
    let coder = &mut numbers[id];
    let mut number = context.guess(coder.predictor(), id, coder, number_cache);
    if wire.take_flag(&mut coder.own.exact)? {
        // The guess stands.
    } else if coder.shared.lists && wire.take_flag(&mut coder.shared.listed)? {
        number = coder.shared.read_listed(wire, number_lists)?;
    } else {
        let regular = wire.take_flag(&mut coder.shared.regular)?;
        if !regular {
            let form = read_form(wire, coder)?;
            number = Number {
                digits: context.guess(coder.predictor(), id, coder, number_cache).roughly_at(form.scale()),
                form,
            };
        }
        let sign = -i64::from(wire.take_flag(&mut coder.own.negative)?);
        // A regular number cannot equal its guess, so its distance counts from 1.
        let distance = coder.own.difference.read(&mut wire.lanes)?.wrapping_add(regular.into()) as i64;
        number.digits = number.digits.wrapping_add((distance ^ sign).wrapping_sub(sign));
        if coder.shared.lists {
            number_lists.push(&mut coder.shared.recent, number);
        }
    }
    context.learn(id, coder, number_cache, number);
    Ok(number)
}

impl Saver<'_> {
    pub fn number_coder(&mut self, coder: &NumberCoder<()>, state: &State<(), ()>) -> Result<()> {
        self.number(coder.own.last())?;
        self.0.put_signed(coder.own.steps[0])?;
        self.put([coder.predictor() as u16, coder.shared.lists.into()])?;
        self.flags([coder.own.exact, coder.shared.listed, coder.shared.regular, coder.own.negative])?;
        self.sizes([coder.own.difference, coder.shared.rank])?;
        coder.shared.forms.into_iter().try_for_each(|form| self.form(form))?;
        self.each(state.number_lists.entries(coder.shared.recent), Self::number)
    }
}

impl Loader<'_> {
    pub fn number_coder(&mut self, state: &mut State<(), ()>) -> Result<NumberCoder<()>> {
        let mut coder = NumberCoder::default();
        let NumberCoder { own, shared, .. } = &mut coder;
        own.set_last(self.number()?);
        own.steps[0] = self.0.take_signed()?;
        shared.own.predictor = Predictor::ALL[usize::from(self.below(Version::OF_DICTIONARIES.predictors())?)];
        shared.lists = self.below(2)? == 1;
        (own.exact, shared.listed, shared.regular, own.negative) =
            (self.flag()?, self.flag()?, self.flag()?, self.flag()?);
        (own.difference, shared.rank) = (self.size()?, self.size()?);
        shared.forms = [self.form()?, self.form()?, self.form()?, self.form()?];
        own.derive_unrest();
        if own.negative.is_sure() {
            (shared.own.is_one_sided, shared.own.unit) = (true, if own.negative.usual() { -1 } else { 1 });
        }
        let room = MAX_LISTED_NUMBERS - state.number_lists.added();
        for _ in 0..self.up_to(room.min(LONGEST_NUMBER_LIST.into()))? {
            state.number_lists.push(&mut coder.shared.recent, self.number()?);
        }
        Ok(coder)
    }
}
