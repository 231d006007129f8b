//! Tells whether each row starts with a name that has no heading, as R's `write.table` writes it. A header may also be
//! one cell short because a heading is missing, or because a comma has cut each number in two.

use super::cell::is_value;
use super::row::Row;
use std::collections::HashSet;

/// The most digits before a comma that marks thousands.
const GROUP: usize = 3;

/// For data whose header has this many headings.
pub fn are_present(headings: usize, data: &[Row], separator: u8) -> bool {
    let mut seen = HashSet::new();
    let is_one_short = data.iter().any(|row| row.width() == headings + 1)
        && data.iter().all(|row| row.record.len() > headings && row.width() <= headings + 1);
    if !is_one_short || !data.iter().all(|row| !row.cell(0).is_empty() && seen.insert(row.cell(0))) {
        return false;
    }

    let are_quoted = data.iter().all(|row| row.is_only_first_quoted);
    let are_words = data.iter().all(|row| !is_value(row.cell(0)));
    let are_counted = data.iter().zip(1usize..).all(|(row, number)| row.cell(0).parse() == Ok(number));
    let is_cut = separator == b',' && has_cut_numbers(data, headings) && !rises_evenly(data, 1);
    are_quoted || ((are_words || are_counted) && !is_cut)
}

/// Whether two neighbouring cells could be one number in every row.
fn has_cut_numbers(data: &[Row], last_column: usize) -> bool {
    let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
    let could_join = |row: &Row, column: usize| {
        let (left, right) = (row.cell(column).trim_start_matches('-'), row.cell(column + 1));
        is_digits(left) && left.len() <= GROUP && is_digits(right.split('.').next().unwrap_or_default())
    };
    (1..last_column).any(|column| data.iter().all(|row| could_join(row, column)))
}

/// As a column of times usually does, and the first digits of measurements seldom do.
fn rises_evenly(data: &[Row], column: usize) -> bool {
    let values: Option<Vec<i32>> = data.iter().map(|row| row.cell(column).parse().ok()).collect();
    let values = values.unwrap_or_default();
    let steps: Vec<i32> = values.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
    !steps.is_empty() && steps.iter().all(|&step| step > 0 && step == steps[0])
}
