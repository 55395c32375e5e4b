//! The arrays of version 3.

use super::Twin;
use super::codes::{k_of, length, unfold};
use super::history::Owner;
use super::input::{Flag, Size};
use super::numbers::{Form, Number};
use crate::tree::Tree;

#[derive(Clone, Copy)]
pub struct Element {
    digits: i64,
    step: i64,
    usual: i32,
}

#[derive(Clone, Default)]
pub struct ArrayCoder {
    form: Form,
    grid: f64,
    unit: i64,
    outliers: Vec<Number>,
    top: i64,

    mode: u64,
    stride: i64,
    by_position: bool,
    first_shift: i64,
    usual: i32,

    same_scale: Flag,
    same_method: Flag,
    same_shift: Flag,
    copy_to_end: Flag,
    new_to_end: Flag,
    copied: Size,
    sent: Size,
}

fn at(elements: &[Element], index: i64) -> Option<Element> {
    elements.get(usize::try_from(index).ok()?).copied()
}

impl ArrayCoder {
    /// For the element that follows `so_far`.
    fn guess(&self, so_far: &[Element], past: &[Element], shift: i64) -> i64 {
        let (i, stride) = (so_far.len() as i64, self.stride);
        let near = at(so_far, i - stride).or(at(so_far, i - 1)).map_or(0, |near| near.digits);
        let slope = at(so_far, i - 2 * stride).map_or(0, |far| near.wrapping_sub(far.digits));
        let pair = at(so_far, i - stride).zip(at(past, i + shift - stride));
        let moved = pair.map_or(0, |(new, old)| new.digits.wrapping_sub(old.digits));
        match (self.mode, at(past, i + shift)) {
            (1, _) => 0,
            (2, _) => near.wrapping_add(slope),
            (3, _) => near.wrapping_sub(slope >> 1),
            (4, Some(old)) => old.digits,
            (5, Some(old)) => old.digits.wrapping_add(old.step),
            (6, Some(old)) => old.digits.wrapping_add(moved),
            (7, Some(old)) => old.digits.wrapping_add(moved >> 1),
            _ => near,
        }
    }
}

impl Twin {
    pub(super) fn array(&mut self, s: usize, count: usize) -> Option<Tree> {
        self.input.repeat(16 * count)?;
        let t = self.find(self.slots[s].scope, Owner::Array(s));
        self.uses("track of an array", t.case());
        let past = t.place().map_or(Vec::new(), |t| self.learned.history.track(t).elements.clone());
        let coder = self.learned.history.array_coders.remove(&s);
        let mut coder = coder.unwrap_or(ArrayCoder { unit: 1, stride: 1, ..ArrayCoder::default() });

        if !self.input.flag(&mut coder.same_scale)? {
            self.array_scale(&mut coder)?;
        }
        if !self.input.flag(&mut coder.same_method)? {
            let lane = &mut self.input.lane;
            (coder.mode, coder.stride, coder.by_position) =
                (lane.bits(3)? as u64, lane.bits(3)? as i64 + 1, lane.bit()?);
        }
        let elements = self.runs(&mut coder, &past, count)?;
        let values = elements.iter().map(|element| self.value_of_element(&coder, element.digits));
        let values = values.collect::<Option<_>>()?;

        if let Some(t) = t.place().filter(|&t| self.ask_for_room(t, count)) {
            self.learned.history.track(t).elements = elements;
        }
        self.learned.history.array_coders.insert(s, coder);
        Some(Tree::Seq(values))
    }

    fn array_scale(&mut self, coder: &mut ArrayCoder) -> Option<()> {
        coder.form = Form::read(&mut self.input.lane, 3)?;
        coder.grid = if coder.form.has_grid() { self.grid()? } else { 0.0 };
        let lane = &mut self.input.lane;
        coder.unit = lane.signed_64()?;
        let count = lane.unsigned().filter(|&count| count <= 4)?;
        if count > 0 {
            coder.top = lane.signed_64()?;
        }
        let outlier = |_| Some(Number { form: Form::read(lane, 3)?, digits: lane.signed_64()? });
        coder.outliers = (0..count).map(outlier).collect::<Option<_>>()?;
        self.uses("array has a unit", coder.unit != 1);
        self.uses("array has a grid", coder.form.has_grid());
        Some(())
    }

    fn runs(&mut self, coder: &mut ArrayCoder, past: &[Element], count: usize) -> Option<Vec<Element>> {
        let (mut elements, mut shift) = (Vec::new(), coder.first_shift);
        while elements.len() < count {
            if !past.is_empty() {
                if !self.input.flag(&mut coder.same_shift)? {
                    shift = self.input.lane.signed_64().filter(|shift| (-65_536..=65_536).contains(shift))?;
                }
                if elements.is_empty() {
                    coder.first_shift = shift;
                }
                let lacking = (count - elements.len()) as u64;
                let to_end = self.input.flag(&mut coder.copy_to_end)?;
                let run =
                    if to_end { lacking } else { self.input.size(&mut coder.copied).filter(|&run| run < lacking)? };
                for _ in 0..run {
                    elements.push(Element { step: 0, ..at(past, elements.len() as i64 + shift)? });
                }
                self.uses("run of copies", if to_end { 2 } else { run.min(1) });
                self.uses("shift", shift.signum() + 1);
            }
            if elements.len() < count {
                let lacking = (count - elements.len()) as u64;
                let to_end = self.input.flag(&mut coder.new_to_end)?;
                let run =
                    if to_end { lacking } else { self.input.size(&mut coder.sent).filter(|&run| run < lacking)? + 1 };
                for _ in 0..run {
                    elements.push(self.element(coder, &elements, past, shift)?);
                }
                self.uses("new elements to the end", to_end);
                self.uses("array mode", coder.mode);
                self.uses("array has a stride", coder.stride > 1);
                self.uses("sizes by position", coder.by_position);
            }
        }
        Some(elements)
    }

    fn element(&mut self, coder: &mut ArrayCoder, so_far: &[Element], past: &[Element], shift: i64) -> Option<Element> {
        let old = at(past, so_far.len() as i64 + shift);
        let x = self.input.lane.sized(k_of(old.filter(|_| coder.by_position).map_or(coder.usual, |old| old.usual)))?;
        let digits = coder.guess(so_far, past, shift).wrapping_add(unfold(x));
        let learned = |usual: i32| usual + ((64 * length(x) - usual) >> 2);
        coder.usual = learned(coder.usual);
        Some(match old {
            Some(old) => {
                Element { digits, step: (digits.wrapping_sub(old.digits) as i32).into(), usual: learned(old.usual) }
            }
            None => Element { digits, step: 0, usual: coder.usual },
        })
    }

    fn value_of_element(&mut self, coder: &ArrayCoder, digits: i64) -> Option<Tree> {
        let index = usize::try_from(coder.top.wrapping_sub(digits)).ok().filter(|&index| index < coder.outliers.len());
        let number = match index {
            Some(index) => {
                self.uses("outlier", index);
                coder.outliers[index]
            }
            None => Number { digits: digits.wrapping_mul(coder.unit), form: coder.form },
        };
        self.value_of(number, coder.grid)
    }
}
