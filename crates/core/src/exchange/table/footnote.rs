//! Takes footnote marks off cells, so that `1991*` is 1991. Only a mark that a footnote explains is taken off, since
//! any other may be a slip or a unit.

use super::cell::{is_gap, is_value};
use super::row::Row;
use crate::text::excerpt;

/// The most rows at the end of a file in which footnotes are looked for.
const LAST_ROWS: usize = 40;
const SYMBOLS: &str = "*†‡§¶⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵖʳ";
/// The letters that are marks without brackets: the first few, provisional and revised. Others, like k, scale a number.
const LETTERS: &str = "abcdefpr";
const BRACKETED: [(char, char); 2] = [('(', ')'), ('[', ']')];

struct Footnote {
    mark: String,
    words: String,
    /// The line that it is on.
    line: usize,
    /// The first cell that has its mark, with that cell's line, and how many have.
    first_use: Option<(usize, String)>,
    uses: usize,
}

/// Gives a note for each footnote that some cell refers to.
pub fn remove_marks(rows: &mut [Row]) -> Vec<String> {
    let mut footnotes: Vec<Footnote> = rows.iter().rev().take(LAST_ROWS).flat_map(footnotes_in).collect();
    if footnotes.is_empty() {
        return Vec::new();
    }
    footnotes.sort_by_key(|footnote| footnote.line);

    for row in rows {
        let line = row.line;
        row.replace_cells(|cell| {
            let mut below = footnotes.iter_mut().filter(|footnote| footnote.line > line);
            let (bare, footnote) = below.find_map(|footnote| Some((without(&footnote.mark, cell)?, footnote)))?;
            footnote.first_use.get_or_insert_with(|| (line, excerpt(cell)));
            footnote.uses += 1;
            Some(bare.to_owned())
        });
    }
    footnotes.iter().filter_map(Footnote::note).collect()
}

impl Footnote {
    fn note(&self) -> Option<String> {
        let (line, cell) = self.first_use.as_ref()?;
        let others = match self.uses - 1 {
            0 => String::new(),
            1 => ", and so was one other cell".to_owned(),
            count => format!(", and so were {count} other cells"),
        };
        Some(format!(
            "On line {line}, “{cell}” was read without its footnote mark{others}. The footnote says “{}”.",
            excerpt(&self.words)
        ))
    }
}

/// The value or gap that is left of a cell without this mark.
fn without<'a>(mark: &str, cell: &'a str) -> Option<&'a str> {
    let in_brackets = |(open, close): (char, char)| cell.strip_suffix(close)?.strip_suffix(mark)?.strip_suffix(open);
    let in_front = || cell.strip_prefix(mark).filter(|_| mark.starts_with(is_symbol));
    let at_the_end = || cell.strip_suffix(mark).filter(|_| mark.starts_with(is_symbol) || LETTERS.contains(mark));
    let bare = BRACKETED.into_iter().find_map(in_brackets).or_else(at_the_end).or_else(in_front)?.trim();
    (!bare.is_empty() && (is_value(bare) || is_gap(bare)) && !is_value(cell)).then_some(bare)
}

fn is_symbol(c: char) -> bool {
    SYMBOLS.contains(c)
}

/// A line such as `Notes: * provisional; (a) revised` has several.
fn footnotes_in(row: &Row) -> Vec<Footnote> {
    let text = row.filled().map(|column| row.cell(column)).collect::<Vec<_>>().join(" ");
    let is_prose = !is_value(row.cell(0));
    let footnote = |part: &str| {
        let part = part.trim_start_matches(['#', ' ']);
        let labelled = part.split_once(':').filter(|(label, _)| label.to_lowercase().contains("note"));
        let at_the_start = split_mark(labelled.map_or(part, |(_, rest)| rest.trim_start()));
        let (mark, rest) = at_the_start.or_else(|| split_mark(from_a_symbol(part).filter(|_| is_prose)?))?;
        let words = rest.trim_start_matches([' ', ':', '=', '-', '–', '.', ')']);
        let footnote =
            Footnote { mark: mark.to_owned(), words: words.to_owned(), line: row.line, first_use: None, uses: 0 };
        words.contains(char::is_alphabetic).then_some(footnote)
    };
    text.split(';').filter_map(footnote).collect()
}

/// The end of a line such as `Source: the survey. * provisional`, from the first word that starts with a symbol.
fn from_a_symbol(text: &str) -> Option<&str> {
    text.match_indices(' ').map(|(index, _)| &text[index + 1..]).find(|rest| rest.starts_with(is_symbol))
}

/// The mark at the start of a footnote, without any brackets, and the rest.
fn split_mark(text: &str) -> Option<(&str, &str)> {
    let bracketed = |(open, close): (char, char)| text.strip_prefix(open)?.split_once(close);
    if let Some((mark, rest)) = BRACKETED.into_iter().find_map(bracketed) {
        return (mark.chars().count() == 1).then_some((mark, rest));
    }
    let is_mark = if text.starts_with(is_symbol) { is_symbol } else { char::is_alphanumeric };
    let (mark, rest) = text.split_at(text.find(|c| !is_mark(c))?);
    (mark.starts_with(is_symbol) || (mark.len() == 1 && LETTERS.contains(mark))).then_some((mark, rest))
}
