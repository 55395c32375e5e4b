//! The styles that version 3 adds: rotated bits, grids and widened floats.

use super::Twin;
use super::numbers::{Form, Number};
use crate::tree::Tree;

impl Twin {
    /// What a number outside a hole stands for, in any style.
    pub(super) fn value_of(&mut self, number: Number, grid: f64) -> Option<Tree> {
        let Number { digits, form: Form { style, width, .. } } = number;
        if style < 27 {
            return number.value();
        }
        let (is_odd, is_widened) = (width & 1 != 0, width & 2 != 0);
        self.uses(["style 27", "style 28", "style 29", "style 30"][style as usize - 27], width & 3);
        let (multiple, nudge) = if is_odd { (digits >> 2, (digits & 3) - 1) } else { (digits, 0) };
        let product = multiple as f64 * grid;
        let narrow = match style {
            27 => return Some(Tree::F64((digits as u64).rotate_right(is_odd.into()))),
            28 => u32::try_from(digits).ok()?.rotate_right(is_odd.into()),
            29 => return Some(Tree::F64(product.to_bits().wrapping_add_signed(nudge))),
            _ => (product as f32).to_bits().wrapping_add_signed(nudge as i32),
        };
        let wide = f64::from(f32::from_bits(narrow));
        if is_widened { (!wide.is_nan()).then(|| Tree::F64(wide.to_bits())) } else { Some(Tree::F32(narrow)) }
    }
}
