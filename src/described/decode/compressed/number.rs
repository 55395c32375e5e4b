//! Reads a number, whether it stands alone or in a hole.

use crate::bits::BitSource;
use crate::described::decode::wire::Wire;
use crate::described::model::Leaves;
use crate::described::model::number::{Form, NEW_FORM, Number, NumberCoder, RETUNE, SETTING_BITS};
use crate::error::Result;

#[inline(always)]
pub(super) fn take(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16) -> Result<Number> {
    let coder = &leaves.numbers[id];
    if coder.is_constant() && !wire.is_due() {
        wire.steps += 1;
        return Ok(coder.last);
    }
    take_varying(wire, leaves, id)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_varying(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16) -> Result<Number> {
    let Leaves { numbers, context, number_cells, number_lists, .. } = leaves;
    let coder = &mut numbers[id];
    let mut number = context.guess(coder.guess, id, coder, number_cells);
    if wire.take_flag(&mut coder.exact)? {
        // The guess stands.
    } else if coder.lists && wire.take_flag(&mut coder.listed)? {
        let rank = usize::try_from(coder.rank.read(&mut wire.lanes)?).unwrap_or(usize::MAX);
        let listed = number_lists.promote(&mut coder.recent, rank);
        number = listed.ok_or_else(|| wire.malformed("a number's rank is past the end of its list"))?;
    } else {
        let regular = wire.take_flag(&mut coder.regular)?;
        if !regular {
            let form = take_form(wire, coder)?;
            number =
                Number { digits: context.guess(coder.guess, id, coder, number_cells).roughly_at(form.scale()), form };
        }
        let sign = -i64::from(wire.take_flag(&mut coder.negative)?);
        // A regular number cannot equal its guess, so its distance counts from 1.
        let distance = coder.difference.read(&mut wire.lanes)?.wrapping_add(regular.into()) as i64;
        number.digits = number.digits.wrapping_add((distance ^ sign).wrapping_sub(sign));
        if coder.lists {
            number_lists.push(&mut coder.recent, number);
        }
    }
    context.learn(id, coder, number_cells, number);
    Ok(number)
}

#[inline(never)]
fn take_form(wire: &mut Wire<'_>, coder: &mut NumberCoder<()>) -> Result<Form> {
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
