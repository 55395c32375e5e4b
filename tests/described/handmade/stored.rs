//! Stored dictionaries at the edges of what is valid.

use gelasia::described::Dictionary;

use super::draft::Draft;
use crate::twin::Twin;

/// A dictionary with four blank slots, and new coders that no slot has unless it is given one.
#[derive(Default)]
pub struct Stored {
    pub words: Vec<String>,
    /// A number coder for each, with a list of that length.
    pub number_lists: Vec<usize>,
    /// A phrase coder for each, with a list of that many words.
    pub word_lists: Vec<usize>,
    /// Of every phrase coder.
    pub length: usize,
    /// The `k?` of every size.
    pub size: usize,
    pub number_cell_keys: Vec<usize>,
    /// The length of slot 0's row, whose slots are added.
    pub row: usize,
    /// The sure answer of every coder's flags.
    pub usual: bool,
    /// The `number_coder?` of slot 0.
    pub number_coder: usize,
}

impl Stored {
    pub fn bytes(&self) -> Vec<u8> {
        let unsigneds = |draft: &mut Draft, all: &[usize]| all.iter().for_each(|&number| _ = draft.unsigned(number));
        let flags = |draft: &mut Draft, count| (0..count).for_each(|_| _ = draft.unsigned(0).bit(self.usual));
        let zero = |draft: &mut Draft| _ = draft.bit(false).unsigned(0).bit(false);

        let draft = &mut Draft::default();
        draft.unsigned(0).unsigned(self.words.len());
        self.words.iter().for_each(|word| _ = draft.unsigned(word.len()).bytes(word.as_bytes()));
        draft.unsigned(self.number_lists.len());
        for &len in &self.number_lists {
            zero(draft);
            unsigneds(draft.bit(false), &[0, 0, 1]);
            flags(draft, 4);
            draft.unsigned(self.size).unsigned(self.size).bits(4, 0).unsigned(len);
            (0..len).for_each(|_| zero(draft));
        }
        draft.unsigned(self.word_lists.len()).unsigned(0);
        for &len in &self.word_lists {
            for len in [len, 0] {
                flags(draft.unsigned(0).unsigned(0), 2);
                unsigneds(draft.unsigned(self.size).unsigned(len), &vec![0; len]);
            }
            flags(draft.unsigned(self.length).unsigned(0), 8);
            unsigneds(draft, &[self.size; 5]);
        }
        draft.unsigned(self.number_cell_keys.len());
        self.number_cell_keys.iter().for_each(|&key| zero(draft.unsigned(0).unsigned(key)));
        draft.unsigned(0).unsigned(4 + self.row);
        for slot in 0..4 + self.row {
            let row = if slot == 0 && self.row > 0 { [4, self.row] } else { [0, 0] };
            unsigneds(draft, &[63, 27, 0, 6, 0, 63, 1, 0, 63, 1, 0, 0, usize::from(slot == 2), 0, row[0], row[1]]);
            unsigneds(draft.unsigned(63).bit(false), &[if slot == 0 { self.number_coder } else { 0 }, 0, 0, 0, 0]);
        }

        let summed = [b"\xf8\x47\x64\x69\x02".to_vec(), draft.framed()].concat();
        [&summed[..], &crc32fast::hash(&summed).to_le_bytes()].concat()
    }
}

/// `count` entries in as few lists as will hold them.
fn spread(count: usize, full: usize) -> Vec<usize> {
    (0..count).step_by(full).map(|before| full.min(count - before)).collect()
}

#[test]
fn each_range_ends_where_the_page_says() {
    type Change = fn(&mut Stored, usize);
    let ranges: [(&str, usize, Change); 13] = [
        ("words", 16_000, |stored, count| stored.words = vec!["a".into(); count]),
        ("a word", 65_536, |stored, len| stored.words = vec!["a".repeat(len)]),
        ("number coders", 8000, |stored, count| stored.number_lists = vec![0; count]),
        ("phrase coders", 4000, |stored, count| stored.word_lists = vec![0; count]),
        ("a list of numbers", 64, |stored, len| stored.number_lists = vec![len]),
        ("a list of words", 1024, |stored, len| stored.word_lists = vec![len]),
        ("all lists of numbers", 4000, |stored, count| stored.number_lists = spread(count, 64)),
        ("all lists of words", 32_000, |stored, count| stored.word_lists = spread(count, 1024)),
        ("a length", 65_535, |stored, length| stored.length = length),
        ("a size", 63, |stored, k| stored.size = k + 1),
        ("a key", 65_535, |stored, key| stored.number_cell_keys = vec![key]),
        ("cells", 4096, |stored, count| stored.number_cell_keys = vec![0; count]),
        ("a row", 16, |stored, len| stored.row = len),
    ];
    for (name, most, change) in ranges {
        for number in [most, most + 1] {
            let mut stored =
                Stored { words: vec!["a".into()], number_lists: vec![0], word_lists: vec![0], ..Stored::default() };
            change(&mut stored, number);
            let bytes = stored.bytes();
            let loads = [Dictionary::from_bytes(&bytes).is_ok(), Twin::default().with_dictionary(&bytes).is_some()];
            assert_eq!(loads, [number == most; 2], "{name}: {number}");
        }
    }
}
