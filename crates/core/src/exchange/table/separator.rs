//! Finds a table's separator, by cutting its first rows with each candidate and seeing which leaves numbers. Counting
//! characters would not do, since commas are also decimal marks and titles hold spaces.

use super::cell::is_value;
use super::row::{Row, rows};

/// The candidates with their names, from the least likely to be there by chance.
const SEPARATORS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars"), (b' ', "spaces")];

/// How much of a table is looked at to decide anything: enough to get past any title, and quick for a large file.
pub const SAMPLE_ROWS: usize = 300;
const SAMPLE_COLUMNS: usize = 50;
const SAMPLE_BYTES: usize = 200_000;
/// A candidate is taken over later ones if it cuts more than this percentage of the rows that the best one does.
const GOOD_ENOUGH_PERCENT: usize = 60;

pub fn name(separator: u8) -> Option<&'static str> {
    SEPARATORS.iter().find(|(known, _)| *known == separator).map(|(_, name)| *name)
}

/// The first separator that gives most rows with a number several cells. A table of one column gets a tab.
pub fn detect(text: &str) -> u8 {
    let end = (0..=text.len().min(SAMPLE_BYTES)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let count =
        |separator: u8, test: fn(&Row) -> bool| rows(&text[..end], separator, 0).take(SAMPLE_ROWS).filter(test).count();

    let counts = SEPARATORS.map(|(separator, _)| count(separator, is_cut_with_a_value));
    let best = counts.into_iter().max().unwrap_or(0);
    if count(b'\t', is_one_value) > best {
        return b'\t';
    }

    for ((separator, _), cut) in SEPARATORS.into_iter().zip(counts) {
        if 100 * cut <= GOOD_ENOUGH_PERCENT * best {
            continue;
        }
        // With decimal commas between spaces, either cuts every row, but only the spaces leave nothing but numbers.
        if separator == b',' {
            let by_commas = count(b',', is_cut_into_values);
            let by_spaces = count(b' ', is_cut_into_values);
            if by_spaces > 2 * by_commas && 2 * by_spaces >= cut {
                continue;
            }
        }
        return separator;
    }
    b'\t'
}

fn is_cut_with_a_value(row: &Row) -> bool {
    row.record.len() > 1 && row.filled().take(SAMPLE_COLUMNS).any(|column| is_value(row.cell(column)))
}

fn is_cut_into_values(row: &Row) -> bool {
    row.record.len() > 1 && row.filled().take(SAMPLE_COLUMNS).all(|column| is_value(row.cell(column)))
}

fn is_one_value(row: &Row) -> bool {
    row.record.len() == 1 && is_value(row.cell(0)) && !row.cell(0).contains([',', ' '])
}
