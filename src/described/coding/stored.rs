//! The plain codes of a stored dictionary. Each coder adds its own stored form to these two types.

use alloc::vec::Vec;

use super::NONE;
use super::flag::{Flag, Uncertainty};
use super::size::Size;
use super::texts::Texts;
use crate::bits::{LaneReader, LaneWriter};
use crate::error::{Result, error};

/// Writes a stored form.
pub struct Saver<'a>(pub LaneWriter<'a>);

/// Reads one. It is outside input, so every number is checked before anything can use it.
pub struct Loader<'a>(pub LaneReader<'a>);

pub fn require(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(error!(Malformed, "{what}")) }
}

impl Saver<'_> {
    pub fn put<const N: usize>(&mut self, numbers: [u16; N]) -> Result<()> {
        numbers.into_iter().try_for_each(|number| self.0.put_unsigned(number.into()))
    }

    /// `NONE` is 0, and any other number is one more than itself.
    pub fn optional(&mut self, number: impl Into<Option<u16>>) -> Result<()> {
        self.put([number.into().map_or(0, |number| number.wrapping_add(1))])
    }

    pub fn each<T>(
        &mut self,
        entries: impl Iterator<Item = T>,
        mut put: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let entries: Vec<T> = entries.collect();
        self.0.put_unsigned(entries.len() as u64)?;
        entries.into_iter().try_for_each(|entry| put(self, entry))
    }

    pub fn flags<const N: usize>(&mut self, flags: [Flag; N]) -> Result<()> {
        flags
            .into_iter()
            .try_for_each(|flag| self.put([flag.uncertainty().0.into()]).and_then(|()| self.0.put_bit(flag.usual())))
    }

    pub fn sizes<const N: usize>(&mut self, sizes: [Size; N]) -> Result<()> {
        sizes.into_iter().try_for_each(|size| self.optional(size.is_used().then_some(size.low_len() as u16)))
    }

    pub fn texts(&mut self, texts: &Texts) -> Result<()> {
        self.each(0..texts.len() as u16, |out, number| out.0.put_counted_bytes(texts.bytes(number)))
    }
}

impl Loader<'_> {
    pub fn below(&mut self, end: usize) -> Result<u16> {
        let number = self.0.take_unsigned()?;
        let valid = u16::try_from(number).ok().filter(|&number| usize::from(number) < end);
        valid.ok_or_else(|| self.0.fail(error!(Malformed, "{number} stands where a number below {end} must")))
    }

    pub fn up_to(&mut self, most: usize) -> Result<u16> {
        self.below(most + 1)
    }

    pub fn any(&mut self) -> Result<u16> {
        self.up_to(u16::MAX.into())
    }

    /// A number below `end`, or `NONE`.
    pub fn optional(&mut self, end: usize) -> Result<u16> {
        Ok(self.up_to(end)?.wrapping_sub(1))
    }

    pub fn uncertainty(&mut self) -> Result<Uncertainty> {
        let uncertainty = Uncertainty(self.up_to(Uncertainty::BLANK.0.into())? as u8);
        require(
            uncertainty.0 <= Uncertainty::MOST.0 || uncertainty == Uncertainty::BLANK,
            "an uncertainty is out of range",
        )
        .map(|()| uncertainty)
    }

    pub fn flag(&mut self) -> Result<Flag> {
        Ok(Flag::new(self.uncertainty()?, self.0.take_bit()?))
    }

    pub fn size(&mut self) -> Result<Size> {
        self.optional(64).map(|low_len| if low_len == NONE { Size::default() } else { Size::settled(low_len as u8) })
    }

    pub fn texts(&mut self, most: usize, longest: usize) -> Result<Texts> {
        let mut texts = Texts::default();
        for _ in 0..self.up_to(most)? {
            let len = self.0.take_unsigned()?;
            require(len <= longest as u64, "a name or a word is too long")?;
            texts.push(self.0.take_str(len)?);
        }
        Ok(texts.frozen())
    }
}
