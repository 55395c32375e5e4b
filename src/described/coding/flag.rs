//! Version 2's yes or no, which costs a bit while it is uncertain and nothing once it is sure.

/// How many more answers must be as expected before they are taken for granted again.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Uncertainty(pub u8);

impl Uncertainty {
    pub const NONE: Self = Self(0);
    pub const MOST: Self = Self(48);
    /// There has been no answer yet.
    pub const BLANK: Self = Self(63);

    /// A surprise costs about a dozen bits, so that is how often one may come before plain bits are cheaper.
    const PENALTY: u8 = 12;

    #[inline(always)]
    pub const fn after_hit(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    /// A lone surprise costs little, and a second soon after it shows that bits are needed.
    #[inline(always)]
    pub const fn after_miss(self) -> Self {
        match self.0 {
            0 => Self(4),
            uncertainty if uncertainty + Self::PENALTY > Self::MOST.0 => Self::MOST,
            uncertainty => Self(uncertainty + Self::PENALTY),
        }
    }
}

/// Twice its uncertainty, plus its usual answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flag(u8);

impl Default for Flag {
    fn default() -> Self {
        Self::new(Uncertainty::BLANK, false)
    }
}

/// By state and answer. A table has no branch for an unpredictable answer to mislead.
static NEXT: [[Flag; 2]; 256] = {
    let mut next = [[Flag(0); 2]; 256];
    let mut state = 0;
    while state < 128 {
        next[state] = [Flag(state as u8).after(false), Flag(state as u8).after(true)];
        state += 1;
    }
    next
};

impl Flag {
    pub const fn new(uncertainty: Uncertainty, usual: bool) -> Self {
        Self(uncertainty.0 << 1 | usual as u8)
    }

    pub const fn uncertainty(self) -> Uncertainty {
        Uncertainty(self.0 >> 1)
    }

    #[inline(always)]
    pub const fn usual(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn is_sure(self) -> bool {
        self.0 < 2
    }

    #[inline(always)]
    pub fn is_surely(self, answer: bool) -> bool {
        self.0 == u8::from(answer)
    }

    #[inline(always)]
    pub fn learn(&mut self, answer: bool) {
        *self = NEXT[usize::from(self.0)][usize::from(answer)];
    }

    const fn after(self, answer: bool) -> Self {
        let uncertainty = self.uncertainty();
        if uncertainty.0 == Uncertainty::BLANK.0 {
            Self::new(Uncertainty(2), answer)
        } else if answer == self.usual() {
            Self::new(uncertainty.after_hit(), answer)
        } else if uncertainty.after_miss().0 == Uncertainty::MOST.0 {
            Self::new(Uncertainty(Uncertainty::MOST.0 / 2), answer)
        } else {
            Self::new(uncertainty.after_miss(), !answer)
        }
    }
}
