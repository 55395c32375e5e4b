//! The structure that both ends learn: a slot for each place in the data, with its shape, its fields and its variants.

pub mod field;
pub mod place;
pub mod shape;
pub mod slots;
pub mod stored;
pub mod tracking;
pub mod variant;
