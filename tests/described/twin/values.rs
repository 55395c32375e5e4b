//! Values by kind, with records and variants.

use super::slots::{FIRST, NEXT};
use super::{Twin, require};
use crate::tree::Tree;

pub const MAX_VARIANTS: usize = 8192;

pub fn integer(number: impl Into<i128>) -> Tree {
    Tree::Signed(number.into(), 16).normal()
}

impl Twin {
    pub(super) fn value(&mut self, s: usize, levels: u32) -> Option<Tree> {
        let (kind, parameter) = self.shape(s)?;
        self.uses("kind", kind);
        let (inner, below) = (self.slots[s].inner, levels.checked_sub(1));
        Some(match kind {
            0 | 1 | 4 | 6 | 7 | 12 if self.version == 1 => self.scalar_of_version_1(s, kind, parameter)?,
            0 | 1 | 4 | 6 | 7 | 12 => self.scalar_of_version_2(s, kind, parameter)?,
            2 => self.record(s, below?)?,
            3 => self.sequence(s, below?)?,
            5 if self.is_present(s)? => Tree::Option(Some(Box::new(self.value(inner?, below?)?))),
            5 => Tree::Option(None),
            8 => Tree::F64(self.input.little_endian(8)? as u64),
            9 => Tree::F32(self.input.little_endian(4)? as u32),
            10 => self.variant(s, below?)?,
            11 => Tree::Unit,
            13 => {
                self.uses("tuple of", parameter);
                let row = self.slots[s].row[..parameter].to_vec();
                Tree::Seq(row.into_iter().map(|slot| self.value(slot, below?)).collect::<Option<_>>()?)
            }
            14 => Tree::Str(self.spelled(s)?),
            15 => Tree::Bytes(self.by_coder(s, false).and_then(|len| self.input.take(len))?),
            16 => {
                let (mut all, below) = (Vec::new(), below?);
                while self.input.lane.bit()? {
                    all.push(self.value(inner?, below)?);
                }
                Tree::Seq(all)
            }
            17..=20 => Tree::Unsigned(self.input.little_endian(1 << (kind - 17))?, 16),
            21..=24 => {
                let unused = 128 - (8 << (kind - 21));
                integer((self.input.little_endian(1 << (kind - 21))? << unused) as i128 >> unused)
            }
            25 => Tree::Unsigned(self.input.lane.code(1)?, 16),
            26 => integer(self.input.lane.signed()?),
            _ => return None,
        })
    }

    fn sequence(&mut self, s: usize, levels: u32) -> Option<Tree> {
        let count = if self.version == 1 { self.by_coder(s, false)? } else { self.count(s)? };
        if self.version == 3 && (17..=65_536).contains(&count) && self.input.flag(&mut self.slots[s].flag)? {
            return self.array(s, count as usize);
        }
        let (inner, scope, mut all) = (self.slots[s].inner?, self.slots[s].elements, Vec::new());
        if scope != 0 {
            self.begin(scope, s);
        }
        for _ in 0..count {
            if scope != 0 {
                self.advance(scope);
            }
            all.push(self.value(inner, levels)?);
        }
        Some(Tree::Seq(all))
    }

    fn scalar_of_version_1(&mut self, s: usize, kind: u64, parameter: usize) -> Option<Tree> {
        Some(match kind {
            0 => integer(self.by_coder(s, false)?),
            1 => Tree::Str(self.word(s)?),
            4 => Tree::Bool(self.input.lane.bit()?),
            6 => integer(self.by_coder(s, true)? as i64),
            7 => Tree::F64((self.by_coder(s, true)? as i64 as f64 / 10u64.pow(parameter as u32) as f64).to_bits()),
            _ => Tree::Unit,
        })
    }

    fn scalar_of_version_2(&mut self, s: usize, kind: u64, parameter: usize) -> Option<Tree> {
        Some(match kind {
            0 => self.number_value(s)?,
            1 => Tree::Str(self.phrase(s)?),
            4 => Tree::Bool(self.tracked_flag(s)?),
            7 => Tree::Bool(self.input.lane.bit()?),
            12 => self.blob(s, parameter)?,
            _ => Tree::Unit,
        })
    }

    fn is_present(&mut self, s: usize) -> Option<bool> {
        if self.version == 1 { self.input.lane.bit() } else { self.tracked_flag(s) }
    }

    fn run_goes_on(&mut self, f: usize) -> Option<bool> {
        if self.version == 3 { self.input.flag(&mut self.slots[f].more) } else { self.input.lane.bit() }
    }

    fn blob(&mut self, s: usize, parameter: usize) -> Option<Tree> {
        self.uses("blob", parameter);
        let mut bytes = if parameter < 4 { self.phrase(s)?.into_bytes() } else { self.blob_by_position(s)? };
        if matches!(parameter, 1 | 3) {
            let digit = |letter: &u8| b"0123456789abcdef".iter().position(|digit| digit == letter);
            let byte = |pair: &[u8]| Some((16 * digit(&pair[0])? + digit(pair.get(1)?)?) as u8);
            bytes = bytes.chunks(2).map(byte).collect::<Option<_>>()?;
        }
        self.input.repeat(16 * bytes.len())?;
        Some(if parameter & 2 == 0 { Tree::Bytes(bytes) } else { Tree::Seq(bytes.into_iter().map(integer).collect()) })
    }

    fn record(&mut self, s: usize, levels: u32) -> Option<Tree> {
        let mut entries = Vec::new();
        let mut field = self.key(s, FIRST)?;
        while let Some(f) = field {
            if let Some(name) = self.slots[f].name.clone() {
                entries.push((Tree::Str(name), self.value(f, levels)?));
            }
            while self.slots[f].loose && self.run_goes_on(f)? {
                self.uses("loose field is spare", f == 2);
                entries.push((self.value(f + 1, levels)?, self.value(f, levels)?));
            }
            field = self.key(f, NEXT)?;
        }
        Some(Tree::Map(entries))
    }

    fn variant(&mut self, s: usize, levels: u32) -> Option<Tree> {
        let choice = match self.version {
            1 => self.slots[s].choice.read(&mut self.input.lane, false)?,
            _ => self.count(s)?,
        };
        let how = if choice == 0 { self.input.lane.unsigned().filter(|&how| how <= 2)? } else { 3 };
        self.uses("variant", how);
        let (f, name) = match how {
            0 => (self.new_named_field()?, None),
            1 => (self.known_field(s, false)?, None),
            2 => (2, Some(self.name()?)),
            _ => (*self.slots[s].variants.get(usize::try_from(choice - 1).ok()?)?, None),
        };
        if how < 2 {
            require(self.listed_variants < MAX_VARIANTS)?;
            self.listed_variants += 1;
            self.uses("variants full", self.listed_variants == MAX_VARIANTS);
            self.slots[s].variants.push(f);
        }
        if name.is_none() {
            self.context.add_key(32_768 + f);
        }
        let name = name.or_else(|| self.slots[f].name.clone())?;
        let payload = self.value(f, levels)?;
        let bare = payload == Tree::Unit && self.slots[f].shape.now == Some((11, 0));
        Some(Tree::Variant(name, (!bare).then(|| Box::new(payload))))
    }
}
