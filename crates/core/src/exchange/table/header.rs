//! Finds the header among the lines above the data, and makes a distinct name for each column. A header that does not
//! line up with the cells under it is refused, since a column under the wrong name would be believed.

use super::cell::is_value;
use super::row::Row;
use super::row_names;
use super::separator::SAMPLE_ROWS;
use crate::scenario::ROW_NAMES;
use crate::text::excerpt;

/// What a row of units holds, where they are not in brackets.
const UNITS: [&str; 9] = ["t", "kg", "g", "tonnes", "tons", "yr", "years", "days", "-"];
/// This many consecutive whole numbers after a word are headings, such as years. Fewer could be data.
const MIN_CONSECUTIVE: usize = 3;

pub struct Header<'a> {
    pub row: &'a Row,
    /// Its line as it was written.
    pub text: &'a str,
}

/// The last line above the data that has a cell for as many of its columns as any line does.
pub fn find<'a>(above: &'a [Row], data: &[Row]) -> Option<&'a Row> {
    let columns = data.iter().take(SAMPLE_ROWS).map(|row| row.filled().count()).max().unwrap_or(0);
    let candidates = above.iter().filter(|row| !is_units(row) || above.len() == 1);
    candidates.max_by_key(|row| (row.filled().count().min(columns), !row.is_comment(), !row.has_a_value()))
}

fn is_units(row: &Row) -> bool {
    let is_unit = |cell: &str| cell.starts_with(['(', '[']) || UNITS.contains(&cell);
    // In the first column, t is the time and not tonnes.
    row.filled().all(|column| is_unit(row.cell(column))) && row.cell(0) != "t"
}

/// Whether a row is a header such as `species,1990,1991,1992`, or the `,0,1` of pandas.
pub fn is_made_of_numbers(row: &Row) -> bool {
    let numbers: Option<Vec<u16>> = (1..row.width()).map(|column| row.cell(column).parse().ok()).collect();
    let Some(numbers) = numbers else { return false };

    let starts_well =
        if row.cell(0).is_empty() { numbers.first() == Some(&0) } else { numbers.len() >= MIN_CONSECUTIVE };
    let is_consecutive = numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    !is_value(row.cell(0)) && starts_well && is_consecutive
}

/// A name for each column, which is empty for one that has no heading and no cells.
pub fn column_names(
    header: Option<Header>,
    data: &[Row],
    separator: u8,
    notes: &mut Vec<String>,
) -> Result<Vec<String>, String> {
    let data_width = data.iter().map(Row::width).max().unwrap_or(0);
    let mut headings = Vec::new();
    if let Some(header) = header {
        headings = header.headings(separator, data_width);
        if row_names::are_present(headings.len(), data, separator) {
            headings.insert(0, ROW_NAMES.into());
            notes.push("The header is one cell short, so the first column was read as R's row names.".to_owned());
        }
        header.check_width(headings.len(), data, separator)?;
    } else {
        notes.push("There is no header, so the columns are numbered.".to_owned());
    }
    if separator == b' '
        && let Some(row) = data.iter().find(|row| row.width() < data_width)
    {
        let line = row.line;
        return Err(format!(
            "Line {line} has fewer cells than others. With spaces between the columns, write NA for a gap."
        ));
    }

    let header_width = headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1);
    let mut names = Vec::new();
    for column in 0..data_width.max(header_width) {
        let words: Vec<&str> = headings.get(column).map_or("", String::as_str).split_whitespace().collect();
        let name = if words.is_empty() { format!("column {}", column + 1) } else { words.join(" ") };
        let distinct = distinct(&name, &names);
        if distinct != name {
            notes.push(format!(
                "Two columns are called “{}”. The later is now “{}”.",
                excerpt(&name),
                excerpt(&distinct)
            ));
        }

        let is_empty = name.starts_with("column ") && data.iter().all(|row| row.cell(column).is_empty());
        names.push(if is_empty { String::new() } else { distinct });
    }
    Ok(names)
}

/// `name`, or the first of `name (2)`, `name (3)` and so on that is not taken.
fn distinct(name: &str, taken: &[String]) -> String {
    let numbered = |count: usize| if count == 1 { name.to_owned() } else { format!("{name} ({count})") };
    (1..).map(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
}

impl Header<'_> {
    fn headings(&self, separator: u8, data_width: usize) -> Vec<String> {
        let heading = |column: usize| self.row.cell(column).trim_start_matches("# ").to_owned();
        let mut headings: Vec<String> = (0..self.row.record.len()).map(heading).collect();
        if separator == b' ' {
            headings[0] = headings[0].trim_start_matches('#').to_owned();
            headings.retain(|heading| !heading.is_empty());
            headings = self.group_words(headings, data_width);
        }
        headings
    }

    /// With only spaces between columns, a name of several words has to be told from several names. This takes the
    /// first grouping that gives one for each column.
    fn group_words(&self, words: Vec<String>, data_width: usize) -> Vec<String> {
        let mut with_units: Vec<String> = Vec::new();
        for word in &words {
            let is_open = |name: &str| name.matches('(').count() > name.matches(')').count();
            match with_units.last_mut() {
                Some(name) if word.starts_with(['(', '[']) || is_open(name) => *name += &format!(" {word}"),
                _ => with_units.push(word.clone()),
            }
        }

        let between_double_spaces = self.text.trim_start_matches(['#', ' ']).split("  ").map(str::trim);
        let widely_spaced = between_double_spaces.filter(|name| !name.is_empty()).map(str::to_owned).collect();
        [with_units, words.clone(), widely_spaced].into_iter().find(|names| names.len() == data_width).unwrap_or(words)
    }

    /// A short row ends in gaps, unless spaces are the separator: then nothing says which cell is missing.
    fn check_width(&self, width: usize, data: &[Row], separator: u8) -> Result<(), String> {
        let is_misfit = |row: &&Row| row.width() > width || (separator == b' ' && row.width() < width);
        let Some(row) = data.iter().find(is_misfit) else { return Ok(()) };

        let advice = match separator {
            b' ' => "With spaces between the columns, write each name as one word, and NA for a gap.",
            b',' => "If a number holds a comma, put quotes round it or take the mark out.",
            _ => "Give each column a name.",
        };
        let is_one_short = data.iter().all(|row| row.width() == width + 1);
        let for_r = if is_one_short { " If the first column is R's row names, give it a heading." } else { "" };
        Err(format!(
            "Line {} has {} cells, but the header on line {} has {width}. {advice}{for_r}",
            row.line,
            row.width(),
            self.row.line
        ))
    }
}
