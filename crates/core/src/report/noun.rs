//! How to speak of a model's quantities, from the comments on their lines.

use crate::language::{Family, Model, Name, Symbol};

/// Words that end a comment to say where a value came from.
const PROVENANCE: [&str; 2] = ["chosen", "assumed"];
/// These take a plural verb, though they do not end in s.
const PLURALS: [&str; 11] =
    ["fish", "prey", "perch", "tilapia", "cod", "salmon", "trout", "deer", "sheep", "people", "larvae"];
/// A verb agrees with the word before the first of these.
const PREPOSITIONS: [&str; 9] = ["in", "of", "on", "from", "at", "to", "for", "per", "with"];
/// A comment of more characters than this is a description, and not a name.
const LONGEST: usize = 40;

/// Splits `growth rate (chosen)` into the meaning and the last word.
pub fn provenance(description: &str) -> (&str, Option<&'static str>) {
    let marked = |word: &'static str| Some((description.strip_suffix(&format!("({word})"))?.trim_end(), Some(word)));
    PROVENANCE.into_iter().find_map(marked).unwrap_or((description, None))
}

#[derive(Clone, Debug, PartialEq)]
pub struct Noun {
    /// `fish in the reserve`, if the comment is short enough to serve as a name.
    pub words: Option<String>,
    pub symbol: String,
}

impl Noun {
    pub fn of(model: &Model, symbol: Symbol) -> Noun {
        // What follows a comma is usually a unit, and is kept only where it tells two quantities apart.
        let parts = |symbol| {
            let meaning = provenance(model.description(symbol)).0.trim_end_matches('.');
            meaning.split_once(',').map_or((meaning, ""), |(name, rest)| (name.trim(), rest.trim()))
        };
        let (name, rest) = parts(symbol);
        let plain = model.name(symbol).plain();
        let namesakes: Vec<&str> = model
            .series()
            .filter(|&other| other != symbol)
            .map(parts)
            .filter(|other| other.0 == name)
            .map(|other| other.1)
            .collect();
        let words = match name.strip_prefix("the ").or(name.strip_prefix("The ")).unwrap_or(name) {
            name if name.is_empty() || name.chars().count() > LONGEST => None,
            name if namesakes.is_empty() => Some(name.to_owned()),
            name if rest.is_empty() || namesakes.contains(&rest) || rest.len() > LONGEST => {
                Some(format!("{name} ({plain})"))
            }
            name => Some(format!("{name} ({rest})")),
        };
        Noun { words, symbol: plain }
    }

    /// That of a whole family.
    pub fn family(family: &Family) -> Noun {
        Noun::described(&family.name, &family.description)
    }

    /// That of a family's index: `age`, or `a`.
    pub fn index(family: &Family) -> Noun {
        Noun::described(&family.index, &family.index_description)
    }

    fn described(name: &Name, description: &str) -> Noun {
        let words = provenance(description).0.split(',').next().unwrap_or_default().trim_start_matches("the ");
        Noun { words: (1..=LONGEST).contains(&words.chars().count()).then(|| words.to_owned()), symbol: name.plain() }
    }

    pub fn variable(model: &Model, index: usize) -> Noun {
        Noun::of(model, Symbol::Variable(index))
    }

    /// That of a variable or formula, by its index among a run's series.
    pub fn series(model: &Model, index: usize) -> Noun {
        Noun::of(model, model.series().nth(index).unwrap_or(Symbol::Variable(0)))
    }

    /// `birds`, or `z`.
    pub fn bare(&self) -> &str {
        self.words.as_deref().unwrap_or(&self.symbol)
    }

    /// `the birds`, or `z`.
    pub fn the(&self) -> String {
        self.words.as_ref().map_or_else(|| self.symbol.clone(), |words| format!("the {words}"))
    }

    /// `birds, z`, for an axis.
    pub fn title(&self) -> String {
        self.words.as_ref().map_or_else(|| self.symbol.clone(), |words| format!("{words}, {}", self.symbol))
    }

    /// The noun with the form of a verb that fits it: `the birds die out`.
    pub fn does(&self, singular: &str, plural: &str) -> String {
        let words = self.words.iter().flat_map(|words| words.split_whitespace());
        let head = words
            .take_while(|word| !PREPOSITIONS.contains(word) && !word.starts_with('('))
            .last()
            .unwrap_or("")
            .to_ascii_lowercase();
        let is_plural = PLURALS.contains(&head.as_str())
            || (head.ends_with('s') && !["ss", "us", "is"].iter().any(|end| head.ends_with(end)));
        format!("{} {}", self.the(), if is_plural { plural } else { singular })
    }
}

/// Capitalises a sentence that starts with a word; a symbol keeps its case.
pub fn sentence(text: &str) -> String {
    text.strip_prefix("the ").map_or_else(|| format!("{text}."), |rest| format!("The {rest}."))
}
