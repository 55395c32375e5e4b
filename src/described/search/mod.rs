//! The writer's choices, which the format does not fix: which keys get a slot, and which form, predictor, template or
//! copy a value takes. They can improve without a new version. `writer.rs` holds the message under way, and `schema`
//! and `values` write its bits.
//!
//! `numbers.rs` and `predictors.rs` choose for version 2; `tracked.rs`, `trials.rs` and `things/` for version 3.

pub mod arrays;
pub mod blobs;
pub mod compressor;
pub mod copies;
pub mod fields;
pub mod floats;
pub mod forms;
pub mod frozen;
pub mod index;
pub mod lists;
pub mod memory;
pub mod numbers;
pub mod predictors;
pub mod scalars;
pub mod shapes;
pub mod shortage;
pub mod spelling;
pub mod strings;
pub mod templates;
pub mod things;
pub mod tracked;
pub mod tracked_slots;
pub mod trials;
pub mod variants;
pub mod words;
pub mod writer;
