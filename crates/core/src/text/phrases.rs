//! Parts of sentences: lists, quotations of what a user typed, and suggestions for a misspelt word.

use super::case::lower_case;

/// The most characters of a user's text that a message quotes, which is about a line.
const EXCERPT_LENGTH: usize = 60;
/// A word may have one wrong letter in this many and still be taken for a misspelling.
const LETTERS_PER_EDIT: usize = 3;
/// Only words of fewer bytes than this are suggested, since comparing two words costs the product of their lengths.
const SUGGESTION_LIMIT: usize = 64;
/// The most choices that a message lists before it becomes too long to read.
const MAX_CHOICES: usize = 40;

/// `a, b and c`, or with another last word.
pub fn list(items: &[impl AsRef<str>], last_word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} {last_word} {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// A user's text, cut short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_LENGTH) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.to_owned(),
    }
}

/// The known word that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let max_edits = word.chars().count() / LETTERS_PER_EDIT;
    // Lengths are in bytes, and a Greek letter takes two.
    let max_length_difference = 2 * max_edits;
    let word = lower_case(word);

    known
        .into_iter()
        .filter(|other| other.len() < SUGGESTION_LIMIT && other.len().abs_diff(word.len()) <= max_length_difference)
        .map(|other| (strsim::osa_distance(&word, &lower_case(other)), other))
        .filter(|(edits, _)| *edits <= max_edits)
        .min()
        .map(|(_, other)| other)
}

/// The end of a message about an unknown word: the likely one, or else the choices.
pub fn choices(word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()) {
        Some(likely) => format!("Did you mean {likely}?"),
        None if known.is_empty() => "There are none.".to_owned(),
        None if known.len() > MAX_CHOICES => format!("The choices include {}.", list(&known[..MAX_CHOICES], "and")),
        None => format!("Use {}.", list(known, "or")),
    }
}
