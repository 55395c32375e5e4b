//! Every rule of version 2 that the twin records, with all its cases.

use crate::twin::Rule;

#[rustfmt::skip]
const RULES: &[(&str, u64, u64)] = &[
    ("start", 0, 3), ("gaps after start", 1, 3), ("zeros between the lanes", 0, 1), ("flag learns", 0, 4),
    ("step", 0, 3), ("kind", 0, 26), ("shape described", 0, 0), ("shape corrected", 0, 1), ("tuple of", 16, 16),
    ("row replaced", 0, 1), ("inner is spare", 0, 1), ("key described", 1, 4), ("key corrected", 0, 4),
    ("loose field is spare", 0, 1), ("variant", 0, 3), ("variants full", 0, 1), ("blob", 0, 3),

    ("list of numbers", 0, 4), ("list of choices", 0, 4), ("number cell", 0, 3), ("choice cell", 0, 3),

    ("style", 0, 26), ("style 0", 0, 3), ("new mode", 0, 7), ("exact in mode", 0, 7), ("constant number", 0, 1),
    ("sibling is 0", 0, 1), ("other form", 0, 4), ("rescaled", 0, 4),

    ("new cue", 0, 3), ("exact word by cue", 0, 3), ("exact skeleton by cue", 0, 3), ("listed word", 0, 3),
    ("listed skeleton", 1, 3), ("straight to a pattern", 0, 1), ("constant word", 0, 1), ("word from elsewhere", 0, 1),
    ("new string", 0, 4), ("same length", 0, 2), ("alphabet", 0, 7), ("copy", 0, 3), ("copy to the end", 0, 1),
    ("same distance", 0, 2),

    ("mark", 1, 5), ("mark", 16, 23), ("zeros in front", 0, 1), ("skeleton of 64 marks", 0, 1),

    ("forgets", 0, 3), ("forgets down to a dictionary", 0, 3), ("forgets at a number", 1, 1),
];

pub fn all() -> impl Iterator<Item = Rule> {
    RULES.iter().flat_map(|&(rule, first, last)| (first..=last).map(move |case| (rule, case)))
}
