//! The settings that both languages offer.

use gelasia::options::Described;
use gelasia::{ErrorKind, Limits, Options, described};

use crate::Failure;

/// Values are read by recursion, on stacks whose size the bindings do not choose.
const DEEPEST: u32 = 512;

#[derive(Clone)]
pub struct Dictionary {
    pub learned: described::Dictionary,
    /// Clones of these share their idle ends, which makes lone messages cheap.
    options: Options<Described>,
}

impl From<described::Dictionary> for Dictionary {
    fn from(learned: described::Dictionary) -> Self {
        Self { options: Options::compressed().with_dictionary(&learned), learned }
    }
}

#[derive(Clone, Default)]
pub struct Settings {
    /// The version of the described format to write. The default is the newest.
    pub version: Option<u32>,
    pub checked: bool,
    pub dictionary: Option<Dictionary>,
    pub receive_dictionaries: Vec<Dictionary>,
    pub restart_interval: Option<u32>,
    pub without_string_memory: bool,
    pub limits: Option<Limits>,
}

impl Settings {
    pub fn max_depth(&self) -> u32 {
        self.limits.unwrap_or_default().max_depth()
    }

    pub fn options(&self) -> Result<Options<Described>, Box<Failure>> {
        let refuse = |text| Err(Failure::new(ErrorKind::InvalidParameter, text));
        let compressed = || self.dictionary.as_ref().map_or_else(Options::compressed, |from| from.options.clone());
        let mut options = match self.version {
            Some(1) if self.dictionary.is_some() => return refuse("a dictionary needs compression".to_owned()),
            Some(1) => Options::described(),
            Some(2) => compressed().with_version_2(),
            Some(3) | None => compressed(),
            Some(version) => return refuse(format!("the format has the versions 1, 2 and 3, and no {version}")),
        };
        if self.max_depth() > DEEPEST {
            return refuse(format!("the depth limit can be at most {DEEPEST}"));
        }
        for dictionary in &self.receive_dictionaries {
            options = options.with_receive_dictionary(&dictionary.learned);
        }
        if let Some(messages) = self.restart_interval {
            options = options.with_restart_interval(messages);
        }
        if let Some(limits) = self.limits {
            options = options.with_limits(limits);
        }
        if self.without_string_memory {
            options = options.without_string_memory();
        }
        Ok(if self.checked { options.checked() } else { options })
    }
}
