//! The words that have a meaning of their own in the language.

use super::builtins::RESERVED;
use super::name::Name;

/// A word that starts a line of its own kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword {
    Population,
    Harvest,
    Assume,
    Time,
    History,
}

pub const KEYWORDS: [(&str, Keyword); 5] = [
    ("population", Keyword::Population),
    ("harvest", Keyword::Harvest),
    ("assume", Keyword::Assume),
    ("time", Keyword::Time),
    ("history", Keyword::History),
];

/// The clauses of a `harvest` line. Anywhere else these are ordinary names.
pub const HARVEST_CLAUSES: [&str; 3] = ["effort", "price", "cost"];

/// The words that start an event or a rule, on a line that has a colon. Anywhere else these are ordinary names.
pub const EVENT_WORDS: [&str; 4] = ["every", "at", "when", "rule"];

/// The names that have a value in every model.
pub const PREDEFINED: [&str; 2] = ["t", "pi"];

impl Keyword {
    pub fn named(key: &str) -> Option<Keyword> {
        KEYWORDS.iter().find(|(word, _)| *word == key).map(|(_, keyword)| *keyword)
    }
}

/// Whether a model may not define this name, in any of its spellings.
pub fn is_reserved(spelling: &str) -> bool {
    is_reserved_key(&Name::new(spelling).key)
}

pub fn is_reserved_key(key: &str) -> bool {
    PREDEFINED.contains(&key) || Keyword::named(key).is_some() || RESERVED.iter().any(|(word, _)| *word == key)
}
