//! Cells that stand where a number should, such as `<0.5` and `#DIV/0!`. They become gaps only if the user says so,
//! since leaving them out may bias a fit.

use super::cell::{is_bound, is_gap, is_stand_in};
use super::error::Answer;
use super::layout::Layout;
use super::options::TableOptions;
use super::row::Row;
use crate::text::{excerpt, list};
use std::collections::BTreeSet;

/// The most different cells that a button or a note names.
const MAX_NAMED: usize = 3;
/// The most different cells that one answer turns into gaps.
const MAX_OFFERED: usize = 200;

/// Empties the cells that the option `gaps` lists, and gives a note if there were any.
pub fn apply(rows: &mut [Row], options: &TableOptions) -> Option<String> {
    let gaps: BTreeSet<&str> = options.gaps.iter().map(|cell| cell.trim()).collect();
    if gaps.is_empty() {
        return None;
    }
    let mut found = BTreeSet::new();
    let mut count = 0;
    for row in rows {
        row.replace_cells(|cell| {
            found.insert(*gaps.get(cell)?);
            count += 1;
            Some("NA".to_owned())
        });
    }

    let cells = if count == 1 { "1 cell was read as a gap".into() } else { format!("{count} cells were read as gaps") };
    let has_bounds = found.iter().any(|cell| is_bound(cell));
    let warning = if has_bounds { " Leaving out the values beyond a limit can bias a fit." } else { "" };
    (count > 0).then(|| format!("{cells}: {}.{warning}", named(&found)))
}

/// For a cell that cannot be read: to make gaps of it and of all like it, unless it looks like a mistyped number.
pub fn answers(layout: &Layout, cell: &str, options: &TableOptions) -> Vec<Answer> {
    let is_offered = |cell: &str| !is_gap(cell) && (is_stand_in(cell) || !cell.contains(char::is_numeric));
    if !is_offered(cell) {
        return Vec::new();
    }
    let numeric = (0..layout.names.len()).filter(|&column| layout.is_numeric[column]);
    let others = numeric.flat_map(|column| layout.cells(column)).map(|(_, cell)| cell).filter(|cell| is_offered(cell));
    vec![answer([cell].into_iter().chain(others), options)]
}

/// For a column that was taken for words only because it has more such cells than numbers.
pub fn offer(layout: &Layout, column: usize, options: &TableOptions) -> Option<Answer> {
    let cells = || layout.cells(column).map(|(_, cell)| cell).filter(|cell| !is_gap(cell));
    let mut others = cells().filter(|cell| !is_stand_in(cell)).peekable();
    let are_values = others.peek().is_some() && others.all(super::cell::is_value);
    let mut stand_ins = cells().filter(|cell| is_stand_in(cell)).peekable();
    (are_values && stand_ins.peek().is_some()).then(|| answer(stand_ins, options))
}

fn answer<'a>(cells: impl Iterator<Item = &'a str>, options: &TableOptions) -> Answer {
    let mut distinct = BTreeSet::new();
    for cell in cells {
        if distinct.len() < MAX_OFFERED {
            distinct.insert(cell);
        }
    }

    let mut options = options.clone();
    options.gaps.extend(distinct.iter().map(|&cell| cell.to_owned()));
    let quoted: Vec<String> = options.gaps.iter().map(|cell| format!("\"{}\"", excerpt(cell))).collect();
    Answer {
        label: format!("Read {} as gaps", named(&distinct)),
        as_option: format!("gaps: [{}]", quoted.join(", ")),
        options,
    }
}

fn named(cells: &BTreeSet<&str>) -> String {
    let mut names: Vec<String> = cells.iter().take(MAX_NAMED).map(|cell| format!("“{}”", excerpt(cell))).collect();
    if cells.len() > MAX_NAMED {
        names.push("the like".to_owned());
    }
    list(&names, "and")
}
