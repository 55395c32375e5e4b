// The tags of a tape, which `common/src/tape/mod.rs` specifies. The compiler writes their numbers in place.

// biome-ignore lint/suspicious/noConstEnum: a switch over literals becomes a jump table
export const enum Tag {
  Null,
  False,
  True,
  Small,
  U64,
  I64,
  U128,
  I128,
  F32,
  F64,
  Text,
  Bytes,
  List,
  Object,
  Map,
  Name,
}
