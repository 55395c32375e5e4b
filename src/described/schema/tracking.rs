//! Version 3's declaration of whose history a slot's values belong to.

use crate::bits::LaneWriter;
use crate::described::wire::reader::WireReader;
use crate::error::Result;

/// A scope follows one population of things, such as the elements of a list, and has one of them as its current thing.
pub type ScopeId = u8;

/// In place of a scope: the values have no history but their coder's own.
pub const UNTRACKED: ScopeId = 0;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Tracking {
    /// Its values belong to the current thing of this scope.
    pub scope: ScopeId,
    /// Whether each of its values first selects that thing.
    pub is_key: bool,
    /// If its values are sequences, each of their elements is a thing of this scope.
    pub elements: ScopeId,
}

impl Tracking {
    pub fn write(self, lanes: &mut LaneWriter<'_>) -> Result<()> {
        lanes.put_unsigned(self.scope.into())?;
        lanes.put_bit(self.is_key)?;
        lanes.put_unsigned(self.elements.into())
    }

    pub fn read(wire: &mut WireReader<'_>) -> Result<Self> {
        let (scope, is_key, elements) =
            (wire.lanes.take_unsigned()?, wire.lanes.take_bit()?, wire.lanes.take_unsigned()?);
        match (scope.try_into(), elements.try_into()) {
            (Ok(UNTRACKED), _) if is_key => Err(wire.malformed("a key is declared with no scope")),
            (Ok(scope), Ok(elements)) => Ok(Self { scope, is_key, elements }),
            _ => Err(wire.malformed("the message needs more scopes than the format allows")),
        }
    }
}
