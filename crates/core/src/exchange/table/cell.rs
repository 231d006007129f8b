//! What one cell holds: a gap, a value, or otherwise words.

use super::date::Date;
use super::number::Number;

/// How spreadsheets, statistics programs and agencies write a missing value.
const GAPS: [&str; 20] = [
    "", "#nv", ":", "..", "...", "…", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "-", "--", "–", "—", ".", "?",
    "#n/a",
];
/// The bytes in the longest of them, by which most cells are ruled out at once.
const LONGEST_GAP: usize = 4;

pub fn is_gap(cell: &str) -> bool {
    cell.len() <= LONGEST_GAP && GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

/// Whether it is a number or a date, in any way of writing one.
pub fn is_value(cell: &str) -> bool {
    Number::parse(cell).is_some() || Date::parse(cell).is_some()
}

/// Whether it is a spreadsheet's error, such as #DIV/0!, #NAME? or LibreOffice's Err:502.
pub fn is_error(cell: &str) -> bool {
    let is_named = cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    is_named || cell.starts_with("Err:")
}

/// Whether it gives only a limit, such as <0.5.
pub fn is_bound(cell: &str) -> bool {
    cell.starts_with(['<', '>', '≤', '≥'])
}

/// Whether it says that a number belongs here and is not known.
pub fn is_stand_in(cell: &str) -> bool {
    is_error(cell) || is_bound(cell)
}
