//! The deserializer that notes what a type asks for.

use alloc::format;
use core::any::type_name;

use serde::de::{Deserializer, Expected, Visitor};

use super::parts::{OneField, Parts, Variant};
use super::samples::{BOOLS, BYTE_LENS, CHARS, NUMBERS, ONES, SEQ_LENS, STRINGS};
use super::shape::{Kind, Names, Origin, Place, ROOT};
use super::tracer::{Goal, Stop, Tracer};
use crate::format::RAW;

pub(super) struct Probe<'t> {
    pub(super) tracer: &'t mut Tracer,
    pub(super) place: Place,
    goal: Goal,
    depth: usize,
}

impl<'t> Probe<'t> {
    pub(super) fn at_root(tracer: &'t mut Tracer) -> Self {
        Self { tracer, place: ROOT, goal: Goal::Seek(0), depth: 0 }
    }

    /// Lends `read` a probe for a part of `node`. It follows the path if that leads there, and else makes a value.
    pub(super) fn part<T>(
        &mut self,
        node: usize,
        index: usize,
        read: impl FnOnce(Probe<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let probe = self.enter(node, index)?;
        let goal = probe.goal;
        let value = read(probe);
        self.leave(goal, value.is_ok()).and(value)
    }

    fn enter(&mut self, node: usize, index: usize) -> Result<Probe<'_>, Stop> {
        let (place, depth) = (self.tracer.shape.place(node, index), self.depth + 1);
        self.tracer.descend(depth)?;
        let goal = match self.goal {
            Goal::Seek(done) if self.wanted() == Some(index) => Goal::Seek(done + 1),
            _ => self.tracer.begin(place).map(|()| Goal::Make)?,
        };
        Ok(Probe { tracer: self.tracer, place, goal, depth })
    }

    /// A type may have swallowed the error that stopped the call, so its success is not enough.
    fn leave(&mut self, goal: Goal, is_accepted: bool) -> Result<(), Stop> {
        if goal != Goal::Make || !is_accepted || self.tracer.has_stopped() {
            return Err(self.tracer.stop());
        }
        self.tracer.accept();
        Ok(())
    }

    pub(super) fn wanted(&self) -> Option<usize> {
        self.tracer.wanted(self.goal)
    }

    fn meet(&mut self, origin: Origin, kind: Kind) -> Result<usize, Stop> {
        self.tracer.meet(self.place, self.goal, origin, kind)
    }

    fn leaf<T: Copy>(mut self, label: &'static str, samples: &[T]) -> Result<T, Stop> {
        self.meet(Origin::Anywhere, Kind::Leaf(label))?;
        Ok(self.tracer.sample(self.place, samples))
    }

    pub(super) fn unit(self) -> Result<(), Stop> {
        self.leaf("unit", &[()])
    }

    /// It has the shape of a sequence of `u8`, as it has the same bytes.
    fn bytes(mut self) -> Result<&'static [u8], Stop> {
        let met = self.meet(Origin::Anywhere, Kind::Seq);
        if let Some(node) = self.tracer.shape.find(Origin::Anywhere, Kind::Seq) {
            let element = self.tracer.shape.place(node, 0);
            self.tracer.shape.note(element, Origin::Anywhere, Kind::Leaf("u8"));
        }
        met.map(|_| &ONES[..self.tracer.sample(self.place, &BYTE_LENS)])
    }

    /// How many elements or entries to give: one to follow the path, and else one of `lens`.
    fn len(&mut self, lens: &[usize]) -> usize {
        if self.goal == Goal::Make { lens[self.tracer.choose(self.place, lens.len())] } else { 1 }
    }

    /// Visits a tuple or a struct.
    pub(super) fn fields<'de, V: Visitor<'de>>(
        mut self,
        origin: Origin,
        kind: Kind,
        visitor: V,
    ) -> Result<V::Value, Stop> {
        let (width, is_struct) = (kind.width(), matches!(kind, Kind::Struct(_)));
        let node = self.meet(origin, kind)?;
        let outer = match self.wanted() {
            // As a map, a derived struct shows any field with no need for the others.
            Some(index) if is_struct && !self.tracer.is_positional(node) => {
                return visitor.visit_map(OneField::new(self, node, index));
            }
            Some(_) => None,
            None => self.tracer.impose(self.place),
        };
        let value = visitor.visit_seq(Parts::new(&mut self, node, width, width));
        self.tracer.restore(outer);
        value
    }
}

fn origin<'de, V: Visitor<'de>>() -> Origin {
    Origin::Visitor(type_name::<V>(), type_name::<V::Value>())
}

macro_rules! numbers {
    ($($method:ident => $visit:ident($type:ident);)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
            visitor.$visit(self.leaf(stringify!($type), &NUMBERS)? as $type)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Stop;

    numbers! {
        deserialize_u8 => visit_u8(u8);
        deserialize_u16 => visit_u16(u16);
        deserialize_u32 => visit_u32(u32);
        deserialize_u64 => visit_u64(u64);
        deserialize_u128 => visit_u128(u128);
        deserialize_i8 => visit_i8(i8);
        deserialize_i16 => visit_i16(i16);
        deserialize_i32 => visit_i32(i32);
        deserialize_i64 => visit_i64(i64);
        deserialize_i128 => visit_i128(i128);
        deserialize_f32 => visit_f32(f32);
        deserialize_f64 => visit_f64(f64);
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_borrowed_str(self.leaf("any", &STRINGS)?)
    }

    serde::forward_to_deserialize_any!(identifier);

    /// This is how a struct answers the number of a field that it does not have.
    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        Err(self.tracer.stop())
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_bool(self.leaf("bool", &BOOLS)?)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_char(self.leaf("char", &CHARS)?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_borrowed_str(self.leaf("string", &STRINGS)?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_borrowed_bytes(self.bytes()?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Stop> {
        let node = self.meet(origin::<V>(), Kind::Option)?;
        match self.len(&[0, 1]) {
            0 => visitor.visit_none(),
            _ => self.part(node, 0, |probe| visitor.visit_some(probe)),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.unit().and_then(|()| visitor.visit_unit())
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(mut self, name: &'static str, visitor: V) -> Result<V::Value, Stop> {
        if name != RAW {
            self.depth += 1;
            self.tracer.descend(self.depth)?;
            return visitor.visit_newtype_struct(self);
        }
        // An adapter's visitor names its code in the alternate form of what it expects.
        let node = self.meet(origin::<V>(), Kind::Adapter(format!("{:#}", &visitor as &dyn Expected)))?;
        let outer = if self.goal == Goal::Make { self.tracer.impose(self.place) } else { None };
        let value = self.part(node, 0, |probe| visitor.visit_newtype_struct(probe));
        self.tracer.restore(outer);
        value
    }

    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Stop> {
        let node = self.meet(origin::<V>(), Kind::Seq)?;
        let len = self.len(&SEQ_LENS);
        visitor.visit_seq(Parts::new(&mut self, node, 1, len))
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Stop> {
        let node = self.meet(origin::<V>(), Kind::Map)?;
        let len = self.len(&[0, 1]);
        visitor.visit_map(Parts::new(&mut self, node, 2, 2 * len))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.fields(origin::<V>(), Kind::Tuple(len), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, names: Names, visitor: V) -> Result<V::Value, Stop> {
        self.fields(origin::<V>(), Kind::Struct(names), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(mut self, _: &str, names: Names, visitor: V) -> Result<V::Value, Stop> {
        let node = self.meet(origin::<V>(), Kind::Enum(names))?;
        let index = self.wanted().unwrap_or_else(|| self.tracer.choose(self.place, names.len()));
        visitor.visit_enum(Variant { probe: self, node, index })
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
