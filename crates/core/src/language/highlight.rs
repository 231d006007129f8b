//! Model text as HTML, coloured by the look of each word, so that it works on text with mistakes in it.

use super::builtins::Builtin;
use crate::text::escaped;

pub(super) const KEYWORDS: [&str; 5] = ["population", "harvest", "assume", "history", "time"];
const HARVEST_WORDS: [&str; 3] = ["effort", "price", "cost"];

/// `fault` is the line and column of a word to mark, counted from 1.
pub fn highlighted(text: &str, fault: Option<(usize, usize)>) -> String {
    let column = |number: usize| fault.filter(|(line, _)| *line == number).map(|(_, column)| column - 1);
    text.split('\n')
        .zip(1..)
        .map(|(line, number)| {
            format!(
                "<div{}>{}\n</div>",
                if column(number).is_some() { " class=\"faulty\"" } else { "" },
                self::line(line, column(number))
            )
        })
        .collect()
}

fn line(line: &str, fault: Option<usize>) -> String {
    let letters: Vec<char> = line.chars().chain([' ']).collect();
    let (mut markup, mut at, mut first) = (String::new(), 0, String::new());
    while at < letters.len() {
        let run =
            |test: fn(char) -> bool| (at + 1..letters.len()).find(|&k| !test(letters[k])).unwrap_or(letters.len());
        let end = match letters[at] {
            '#' => letters.len(),
            '0'..='9' | '.' => run(|c| c.is_ascii_digit() || c == '.'),
            c if c.is_alphabetic() => run(|c| c.is_alphanumeric() || c == '_'),
            _ => at + 1,
        };
        let word: String = letters[at..end].iter().collect();
        let is_first = first.is_empty() && !word.trim().is_empty();
        let class = match letters[at] {
            _ if fault.is_some_and(|column| (at..end).contains(&column)) => "fault",
            '#' => "comment",
            '0'..='9' | '.' => "figure",
            _ if is_first && KEYWORDS.contains(&word.as_str()) => "keyword",
            _ if (first == "harvest" && HARVEST_WORDS.contains(&word.as_str()))
                || (first == "time" && word == "to") =>
            {
                "keyword"
            }
            _ if Builtin::named(&word).is_some() => "function",
            _ => "",
        };
        let safe = word.split('\t').map(escaped).collect::<Vec<_>>().join("\t");
        markup += &if class.is_empty() { safe } else { format!("<span class=\"{class}\">{safe}</span>") };
        if is_first {
            first = word;
        }
        at = end;
    }
    markup
}
