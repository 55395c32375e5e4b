//! Tracked flags and strings. A slot of version 2 has no scope, and so finds no track.

use super::Twin;
use super::history::{Found, Owner};
use super::input::Flag;
use super::phrases::WORDS;

impl Twin {
    pub(super) fn tracked_flag(&mut self, s: usize) -> Option<bool> {
        let t = self.find(self.slots[s].scope, Owner::Flag(s));
        self.uses("track of a flag", t.case());
        if let Found::Known(t) = t {
            return self.input.flag(&mut self.learned.history.track(t).flag);
        }
        let answer = self.input.flag(&mut self.slots[s].flag)?;
        if let Found::New(t) = t {
            let doubt = self.slots[s].flag.doubt.map(|doubt| doubt.min(1));
            self.learned.history.track(t).flag = Flag { doubt, usual: answer };
        }
        Some(answer)
    }

    /// `text` with the phrase coder `p` of slot `s`.
    pub(super) fn tracked_text(&mut self, s: usize, p: usize) -> Option<Vec<u8>> {
        self.scope_of_holes = self.slots[s].scope;
        let t = self.find(self.slots[s].scope, Owner::String(s));
        self.uses("track of a string", t.case());
        let choice = &mut self.learned.phrase_coders[p].choices[WORDS];
        let saved = choice.exact;
        if let Found::Known(t) = t {
            let track = self.learned.history.track(t);
            (choice.last, choice.exact) = (track.word, track.flag);
        }
        let string = self.text(p, false)?;
        let choice = &mut self.learned.phrase_coders[p].choices[WORDS];
        match t {
            Found::Known(t) => {
                let track = self.learned.history.track(t);
                (track.word, track.flag, choice.exact) = (choice.last, choice.exact, saved);
                if let Some(word) = choice.last {
                    self.context.add_key(word);
                }
            }
            Found::New(t) => {
                let track = self.learned.history.track(t);
                (track.word, track.flag) = (choice.last, Flag { doubt: Some(1), usual: true });
            }
            Found::Nothing => {}
        }
        Some(string)
    }
}
