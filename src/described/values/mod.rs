//! The coders of numbers, strings and bytes. Each file holds one coder's state, its bits in both directions, and its
//! stored form. All of it is part of the format, and none of it makes a choice.

pub mod alphabet;
pub mod array;
pub mod blob;
pub mod choice;
pub mod contents;
pub mod context;
pub mod decimal;
pub mod form;
pub mod hex;
pub mod history;
pub mod number;
pub mod placeholder;
pub mod predictor;
pub mod quick;
pub mod spelling;
pub mod state;
pub mod string;
pub mod template;
pub mod thing_values;
pub mod track;
pub mod tracked;
pub mod word;
