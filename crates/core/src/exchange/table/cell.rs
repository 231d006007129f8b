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
