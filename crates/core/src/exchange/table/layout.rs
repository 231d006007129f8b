//! Finds the table within a file: text in, and the rows of data with their columns' names out.
//!
//! The header need not be the first line, nor the data run to the last. So the columns of numbers are found first, the
//! data is the rows that fit them, and the header is looked for above that. Each line that is left out is noted.

use super::cell::{is_error, is_gap, is_value};
use super::header::{self, Header};
use super::options::TableOptions;
use super::row::{self, Row};
use super::separator::{self, SAMPLE_ROWS};
use super::{footnote, gaps};
use crate::task;
use crate::text::list;
use std::ops::Range;

/// Limits that keep a table within a browser tab's memory.
const MAX_COLUMNS: usize = 500;
const MAX_CELLS: usize = 12_000_000;
/// Few enough rows to be read in milliseconds, so that cancelling is prompt.
const ROWS_PER_PAUSE: usize = 2000;
/// The most rows, spread through the table, by which a column is judged to be numbers or words.
const SPREAD_ROWS: usize = 4 * SAMPLE_ROWS;
/// The most left-out lines that a note lists.
const MAX_LINES_LISTED: usize = 6;

pub struct Layout {
    pub separator: u8,
    /// A column with no heading and no cells has an empty name.
    pub names: Vec<String>,
    /// Whether each column is mostly numbers or dates.
    pub is_numeric: Vec<bool>,
    pub notes: Vec<String>,
    rows: Vec<Row>,
}

/// The text of a table, after any first line that says how to read it.
pub struct Source<'a> {
    body: &'a str,
    separator: u8,
    /// The lines of the user's file that come before `body`.
    lines_before: usize,
    is_sheet: bool,
}

impl<'a> Source<'a> {
    /// Excel writes a first line such as `sep=;`.
    pub fn file(text: &'a str) -> Self {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let declared = first.trim_start_matches('"').strip_prefix("sep=").and_then(|after| after.bytes().next());

        match declared.filter(|&byte| byte.is_ascii() && byte != b'"') {
            Some(separator) => Source { body: rest, separator, lines_before: 1, is_sheet: false },
            None => Source { body: text, separator: separator::detect(text), lines_before: 0, is_sheet: false },
        }
    }

    pub fn sheet(text: &'a str) -> Self {
        Source { body: text, separator: b'\t', lines_before: 0, is_sheet: true }
    }
}

/// How many of a sheet's first rows are data, and in how many columns they have values.
pub fn sampled_size(sheet: &str) -> (usize, usize) {
    let mut rows: Vec<Row> = row::rows(sheet, b'\t', 0).take(SAMPLE_ROWS).collect();
    footnote::remove_marks(&mut rows);
    let Ok(columns) = Columns::of(&rows) else { return (0, 0) };

    let data = &rows[columns.data_rows(&rows)];
    let has_values = |&column: &usize| data.iter().any(|row| is_value(row.cell(column)));
    let width = columns.is_numeric.len().min(MAX_COLUMNS);
    (data.iter().filter(|row| row.has_a_value()).count(), (0..width).filter(has_values).count())
}

impl Layout {
    pub async fn of(source: Source<'_>, options: &TableOptions) -> Result<Layout, String> {
        let Source { body, separator, lines_before, is_sheet } = source;
        let body = row::without_spaces_before_quotes(body, separator);
        let mut rows = checked_rows(&body, separator, lines_before).await?;
        let mut notes = footnote::remove_marks(&mut rows);
        notes.extend(gaps::apply(&mut rows, options));

        let mut columns = Columns::of(&rows)?;
        let data = columns.data_rows(&rows);
        let below: Vec<Row> = rows.drain(data.end..).collect();
        let above: Vec<Row> = rows.drain(..data.start).collect();
        let header_row = header::find(&above, &rows);

        let is_header = |line: usize| header_row.is_some_and(|header| header.line == line);
        let mut left_out: Vec<usize> = above.iter().map(|row| row.line).filter(|&line| !is_header(line)).collect();
        left_out.extend(remove_comments_and_headers(&mut rows, header_row));
        left_out.extend(below.iter().map(|row| row.line));

        let header = header_row
            .map(|row| Header { row, text: body.lines().nth(row.line - 1 - lines_before).unwrap_or_default() });
        let names = header::column_names(header, &rows, separator, &mut notes)?;
        if rows.is_empty() {
            return Err("The table has no rows of numbers.".into());
        }
        columns.is_numeric.resize(names.len(), true);

        let between = match separator::name(separator) {
            Some(name) if !is_sheet && names.len() > 1 => format!(", with {name} between the columns"),
            _ => String::new(),
        };
        notes.insert(0, format!("{} rows were read{between}.", rows.len()));
        if !left_out.is_empty() {
            notes.push(left_out_note(&left_out));
        }
        Ok(Layout { separator, names, is_numeric: columns.is_numeric, notes, rows })
    }

    /// Each cell of a column, with its line.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.rows.iter().map(move |row| (row.line, row.cell(column)))
    }
}

async fn checked_rows(text: &str, separator: u8, lines_before: usize) -> Result<Vec<Row>, String> {
    // A quoted cell may hold line breaks, but not several lines that start like data.
    let holds_rows =
        |cell: &str| cell.lines().skip(1).filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).count() > 1;

    let mut rows = Vec::new();
    for row in row::rows(text, separator, lines_before) {
        let line = row.line;
        if row.width() > MAX_COLUMNS || rows.len() * row.width() > MAX_CELLS {
            return Err(format!(
                "The table is past the limit of {MAX_COLUMNS} columns or 12 million cells, at line {line}."
            ));
        }
        if row.record.iter().any(holds_rows) {
            return Err(format!("A quotation mark on line {line} is not closed, so it swallows the lines after it."));
        }

        rows.push(row);
        if rows.len() % ROWS_PER_PAUSE == 0 {
            task::pause().await;
        }
    }
    Ok(rows)
}

/// Which columns hold values.
struct Columns {
    is_numeric: Vec<bool>,
    /// The first that does, which is usually the time.
    key: usize,
}

impl Columns {
    fn of(rows: &[Row]) -> Result<Columns, String> {
        let sample: Vec<&Row> =
            rows.iter().step_by(1 + rows.len() / SPREAD_ROWS).filter(|row| row.has_a_value()).collect();
        let count = |column: usize, test: fn(&str) -> bool| sample.iter().filter(|row| test(row.cell(column))).count();
        let is_mostly_values = |column: usize| 2 * count(column, is_value) >= count(column, |cell| !is_gap(cell));

        let width = rows.iter().map(Row::width).max().unwrap_or(0);
        let is_numeric: Vec<bool> = (0..width).map(is_mostly_values).collect();
        match (0..width).find(|&column| is_numeric[column] && count(column, is_value) > 0) {
            Some(key) => Ok(Columns { is_numeric, key }),
            None => Err("No column of numbers was found. A table needs a row of names, with numbers under it.".into()),
        }
    }

    /// Whether a row has a value, and no words in a column of numbers.
    fn fits(&self, row: &Row) -> bool {
        let suits = |column: usize| !self.is_numeric[column] || is_gap(row.cell(column)) || is_value(row.cell(column));
        row.has_a_value() && row.filled().all(suits)
    }

    /// A row whose time is a spreadsheet's error, or has a flag that no footnote explains, is data all the same. It is
    /// refused later by its line.
    fn has_key(&self, row: &Row) -> bool {
        let key = row.cell(self.key);
        let is_flagged = key.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit());
        is_value(key) || ((is_flagged || is_error(key)) && row.has_a_value())
    }

    fn data_rows(&self, rows: &[Row]) -> Range<usize> {
        // A lone number may be a title, such as a year, unless more data follows it.
        let starts_data = |&index: &usize| {
            let row = &rows[index];
            let next_fits = || rows.get(index + 1).is_none_or(|next| self.fits(next));
            (self.has_key(row) && row.filled().count() > 1) || (self.fits(row) && next_fits())
        };
        let mut start = (0..rows.len()).find(starts_data).unwrap_or(rows.len());
        if start == 0 && rows.len() > 1 && header::is_made_of_numbers(&rows[0]) {
            start = 1;
        }

        let last = rows.iter().rposition(|row| self.fits(row) || self.has_key(row));
        start..last.map_or(start, |last| start.max(last + 1))
    }
}

/// Takes comments and repeats of the header out of the data, and gives their lines.
fn remove_comments_and_headers(rows: &mut Vec<Row>, header: Option<&Row>) -> Vec<usize> {
    let mut lines = Vec::new();
    rows.retain(|row| {
        let is_data = !row.is_comment() && header.is_none_or(|header| header.record != row.record);
        if !is_data {
            lines.push(row.line);
        }
        is_data
    });
    lines
}

fn left_out_note(lines: &[usize]) -> String {
    let mut listed: Vec<String> = lines.iter().take(MAX_LINES_LISTED).map(usize::to_string).collect();
    if lines.len() > MAX_LINES_LISTED {
        listed.push("more".to_owned());
    }
    let noun = if listed.len() > 1 { "lines" } else { "line" };
    format!("Left out, as no part of the data: {noun} {}.", list(&listed, "and"))
}
