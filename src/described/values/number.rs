//! Version 2's numbers: digits in a form, sent as their difference from a guess.

use super::form::{Form, Number};
use super::predictor::Predictor;
use super::state::{LONGEST_NUMBER_LIST, MAX_LISTED_NUMBERS, NumberLists, State};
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
    pub last: Number,
    pub step: i64,
    pub predictor: Predictor,
    /// Whether it keeps a list of its recent numbers.
    pub lists: bool,
    pub exact: Flag,
    pub listed: Flag,
    /// Whether the number has the form of the guess, and the coder stays as it is.
    pub regular: Flag,
    pub negative: Flag,
    pub difference: Size,
    pub rank: Size,
    pub forms: [Form; FORMS],
    pub recent: List,
    pub side: Side,
}

impl<Side> NumberCoder<Side> {
    /// A constant teaches nothing, and is nobody's sibling.
    #[inline(always)]
    pub fn is_constant(&self) -> bool {
        self.exact.is_surely(true) && self.predictor == Predictor::Last
    }

    /// Puts `form` first among its forms, in place of the one at `place`, or of the last.
    #[inline]
    pub fn prefer(&mut self, form: Form, place: usize) {
        for later in (1..=place.min(FORMS - 1)).rev() {
            self.forms[later] = self.forms[later - 1];
        }
        self.forms[0] = form;
    }

    /// `setting` is ten bits: the predictor, whether to list, and the size of a difference.
    pub fn retune(&mut self, setting: u16) {
        (self.predictor, self.lists) = (Predictor::ALL[usize::from(setting >> 7 & 7)], setting >> 6 & 1 == 1);
        self.difference = Size::settled((setting & 63) as u8);
        (self.exact, self.listed, self.negative) = Default::default();
    }

    pub fn with_side<Other>(self, side: Other) -> NumberCoder<Other> {
        let Self {
            last,
            step,
            predictor,
            lists,
            exact,
            listed,
            regular,
            negative,
            difference,
            rank,
            forms,
            recent,
            ..
        } = self;
        NumberCoder {
            last,
            step,
            predictor,
            lists,
            exact,
            listed,
            regular,
            negative,
            difference,
            rank,
            forms,
            recent,
            side,
        }
    }
}

pub const SETTING_BITS: u32 = 10;

/// The argument of [`NumberCoder::retune`].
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
        Route::Exact => return wire.put_flag(&mut coder.exact, true).map(drop),
        Route::Listed { rank } => {
            wire.put_flag(&mut coder.exact, false)?;
            wire.put_flag(&mut coder.listed, true)?;
            lists.promote(&mut coder.recent, rank);
            return coder.rank.write(&mut wire.lanes, rank as u64);
        }
        Route::Difference { retune } => retune,
    };
    wire.put_flag(&mut coder.exact, false)?;
    if coder.lists {
        wire.put_flag(&mut coder.listed, false)?;
    }
    let mut off = number.digits.wrapping_sub(guess.digits);
    let regular = wire.put_flag(&mut coder.regular, number.form == guess.form && off != 0 && retune.is_none())?;
    if !regular {
        write_form(wire, coder, number.form, retune)?;
        off = number.digits.wrapping_sub(guess_again(coder).roughly_at(number.form.scale()));
    }
    wire.put_flag(&mut coder.negative, off < 0)?;
    if coder.lists {
        lists.push(&mut coder.recent, number);
    }
    coder.difference.write(&mut wire.lanes, off.unsigned_abs() - u64::from(regular))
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
    let place = coder.forms.iter().position(|&known| known == form).unwrap_or(NEW_FORM as usize);
    coder.prefer(form, place);
    wire.lanes.put_unsigned(place as u64)?;
    if place == NEW_FORM as usize { wire.lanes.put(form.to_bits(), Form::BITS) } else { Ok(()) }
}

#[inline(always)]
pub fn read(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16) -> Result<Number> {
    let coder = &state.numbers[id];
    if coder.is_constant() && !wire.is_due() {
        wire.step();
        return Ok(coder.last);
    }
    read_varying(wire, state, id)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_varying(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16) -> Result<Number> {
    let State { numbers, context, number_cache, number_lists, .. } = state;
    let coder = &mut numbers[id];
    let mut number = context.guess(coder.predictor, id, coder, number_cache);
    if wire.take_flag(&mut coder.exact)? {
        // The guess stands.
    } else if coder.lists && wire.take_flag(&mut coder.listed)? {
        let rank = usize::try_from(coder.rank.read(&mut wire.lanes)?).unwrap_or(usize::MAX);
        let listed = number_lists.promote(&mut coder.recent, rank);
        number = listed.ok_or_else(|| wire.malformed("a number's rank is past the end of its list"))?;
    } else {
        let regular = wire.take_flag(&mut coder.regular)?;
        if !regular {
            let form = read_form(wire, coder)?;
            number = Number {
                digits: context.guess(coder.predictor, id, coder, number_cache).roughly_at(form.scale()),
                form,
            };
        }
        let sign = -i64::from(wire.take_flag(&mut coder.negative)?);
        // A regular number cannot equal its guess, so its distance counts from 1.
        let distance = coder.difference.read(&mut wire.lanes)?.wrapping_add(regular.into()) as i64;
        number.digits = number.digits.wrapping_add((distance ^ sign).wrapping_sub(sign));
        if coder.lists {
            number_lists.push(&mut coder.recent, number);
        }
    }
    context.learn(id, coder, number_cache, number);
    Ok(number)
}

#[inline(never)]
fn read_form(wire: &mut WireReader<'_>, coder: &mut NumberCoder<()>) -> Result<Form> {
    let mut code = wire.lanes.take_unsigned()?;
    if code == RETUNE {
        coder.retune(wire.lanes.take(SETTING_BITS)? as u16);
        code = wire.lanes.take_unsigned()?;
    }
    let form = match code {
        NEW_FORM => Form::from_bits(wire.lanes.take(Form::BITS)?),
        ..NEW_FORM => Some(coder.forms[code as usize]),
        _ => None,
    };
    let form = form.ok_or_else(|| wire.malformed("a number is in an unknown form"))?;
    coder.prefer(form, code as usize);
    Ok(form)
}

impl Saver<'_> {
    pub fn number_coder(&mut self, coder: &NumberCoder<()>, state: &State<(), ()>) -> Result<()> {
        self.number(coder.last)?;
        self.0.put_signed(coder.step)?;
        self.put([coder.predictor as u16, coder.lists.into()])?;
        self.flags([coder.exact, coder.listed, coder.regular, coder.negative])?;
        self.sizes([coder.difference, coder.rank])?;
        coder.forms.into_iter().try_for_each(|form| self.form(form))?;
        self.each(state.number_lists.entries(coder.recent), Self::number)
    }
}

impl Loader<'_> {
    pub fn number_coder(&mut self, state: &mut State<(), ()>) -> Result<NumberCoder<()>> {
        let mut coder = NumberCoder {
            last: self.number()?,
            step: self.0.take_signed()?,
            predictor: Predictor::ALL[usize::from(self.below(Version::OF_DICTIONARIES.predictors())?)],
            lists: self.below(2)? == 1,
            exact: self.flag()?,
            listed: self.flag()?,
            regular: self.flag()?,
            negative: self.flag()?,
            difference: self.size()?,
            rank: self.size()?,
            forms: [self.form()?, self.form()?, self.form()?, self.form()?],
            ..NumberCoder::default()
        };
        let room = MAX_LISTED_NUMBERS - state.number_lists.added();
        for _ in 0..self.up_to(room.min(LONGEST_NUMBER_LIST.into()))? {
            state.number_lists.push(&mut coder.recent, self.number()?);
        }
        Ok(coder)
    }
}
