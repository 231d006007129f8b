//! Model text to coloured HTML, for the editor. It goes by the look of each word and does not use the lexer, which
//! stops at the first mistake, while text that is being typed nearly always has one.

use super::builtins::Builtin;
use super::keywords::{EVENT_WORDS, HARVEST_CLAUSES, Keyword};
use super::name::is_greek;
use crate::text::escaped;

/// A `<div>` for each line. `error` is the line and column of a word to mark, counted from 1.
pub fn highlighted(text: &str, error: Option<(usize, usize)>) -> String {
    let mut markup = String::new();
    for (line, number) in text.split('\n').zip(1..) {
        let error_index = error.filter(|(line, _)| *line == number).map(|(_, column)| column - 1);
        let class = if error_index.is_some() { " class=\"faulty\"" } else { "" };
        markup += &format!("<div{class}>{}\n</div>", highlighted_line(line, error_index));
    }
    markup
}

fn highlighted_line(line: &str, error_index: Option<usize>) -> String {
    // The added space gives an error at the end of the line something to mark.
    let characters: Vec<char> = line.chars().chain([' ']).collect();
    let mut markup = String::new();
    let mut first_word = String::new();
    let has_colon = line.split('#').next().is_some_and(|code| code.replace(":=", "").contains(':'));
    let is_noise_line = line.split('#').next().is_some_and(|code| !code.contains(['=', '<']));
    // A rule's name is plain words, whatever they mean elsewhere.
    let mut is_in_name = false;

    let mut at = 0;
    while at < characters.len() {
        let end = at + word_length(&characters[at..]);
        let word: String = characters[at..end].iter().collect();
        let has_error = error_index.is_some_and(|index| (at..end).contains(&index));
        let class = if has_error { Some("fault") } else { class(&word, &first_word, has_colon) };
        is_in_name &= word != ":";
        let class = class.filter(|_| has_error || !is_in_name);
        let class = class.or((is_noise_line && first_word.is_empty() && word == "noise").then_some("keyword"));
        let class = class.or_else(|| class_notation(&word, &first_word, &characters[end..]));

        // Escaping would turn a tab into a space, and the colours would no longer line up with the text.
        let safe = word.split('\t').map(escaped).collect::<Vec<_>>().join("\t");
        match class {
            Some(class) => markup += &format!("<span class=\"{class}\">{safe}</span>"),
            None => markup += &safe,
        }

        if first_word.is_empty() && !word.trim().is_empty() {
            is_in_name = has_colon && word == "rule";
            first_word = word;
        }
        at = end;
    }
    markup
}

/// The length of the comment, number, name, LaTeX command or single character that `rest` starts with.
fn word_length(rest: &[char]) -> usize {
    let continues: fn(char) -> bool = match rest[0] {
        '#' => |_| true,
        '\\' => |c| c.is_ascii_alphabetic(),
        '0'..='9' | '.' => |c| c.is_ascii_digit() || c == '.',
        c if c.is_alphabetic() => |c| c.is_alphanumeric() || c == '_',
        _ => |_| false,
    };
    1 + rest[1..].iter().take_while(|&&c| continues(c)).count()
}

/// A word's CSS class. `first_word` is the first of its line, and is empty until there has been one.
fn class(word: &str, first_word: &str, has_colon: bool) -> Option<&'static str> {
    let is_keyword = match first_word {
        "" => Keyword::named(word).is_some() || has_colon && EVENT_WORDS.contains(&word),
        "every" => has_colon && word == "from",
        "harvest" => HARVEST_CLAUSES.contains(&word),
        "time" => word == "to",
        _ => false,
    };
    match word.chars().next()? {
        '#' => Some("comment"),
        '0'..='9' | '.' => Some("figure"),
        '\\' if !is_greek(&word[1..]) => Some("function"),
        _ if is_keyword => Some("keyword"),
        _ => Builtin::named(word).map(|_| "function"),
    }
}

/// The CSS class of a word of `index a = 1 to 10`, `for a = 2 to 10` or `sum(a, …)`. Elsewhere these are names.
fn class_notation(word: &str, first_word: &str, rest: &[char]) -> Option<&'static str> {
    let mut next = rest.iter().filter(|c| !c.is_whitespace()).skip_while(|c| c.is_alphanumeric());
    let starts_a_word = matches!(rest, [' ', letter, ..] if letter.is_alphanumeric());
    match word {
        "index" if first_word.is_empty() && starts_a_word && next.next() == Some(&'=') => Some("keyword"),
        "for" if starts_a_word && next.next() == Some(&'=') => Some("keyword"),
        "to" if starts_a_word && !first_word.is_empty() => Some("keyword"),
        "sum" if rest.first() == Some(&'(') => Some("function"),
        _ => None,
    }
}
