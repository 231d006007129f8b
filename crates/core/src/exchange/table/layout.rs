//! Cuts text into cells, and tells the header and the data from what is written around them.

use super::{is_gap, is_value};
use crate::task;
use crate::text::{excerpt, list};
use csv::{ReaderBuilder, StringRecord};

/// Separators, from the least likely to be there by chance.
const SEPARATORS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars"), (b' ', "spaces")];
/// The rows that are looked at to decide anything.
const SAMPLE: usize = 300;
const MAX_COLUMNS: usize = 500;
const MAX_CELLS: usize = 12_000_000;

pub struct Row {
    pub line: usize,
    pub record: StringRecord,
}

pub struct Layout {
    pub separator: u8,
    pub names: Vec<String>,
    /// Whether each column is mostly numbers or dates.
    pub numeric: Vec<bool>,
    pub(super) rows: Vec<Row>,
    pub notes: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        let cell = self
            .record
            .get(column)
            .unwrap_or_default()
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        // Spreadsheets keep text as text with ="…" or a leading apostrophe.
        let quoted = cell.trim_start_matches('=').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        quoted.or(cell.strip_prefix('\'').map(|rest| rest.trim_end_matches('\''))).unwrap_or(cell).trim()
    }

    fn filled(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.record.len()).filter(|&column| !self.cell(column).is_empty())
    }

    /// Whether it is a header made of numbers, such as `species,1990,1991,1992` or the `,0,1` of pandas.
    fn counts_its_columns(&self) -> bool {
        let numbers: Option<Vec<u16>> = (1..self.width()).map(|column| self.cell(column).parse().ok()).collect();
        let is_a_count = |numbers: Vec<u16>| {
            let starts_well = if self.cell(0).is_empty() { numbers.first() == Some(&0) } else { numbers.len() > 2 };
            starts_well && numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
        };
        !is_value(self.cell(0)) && numbers.is_some_and(is_a_count)
    }

    pub fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |last| last + 1)
    }
}

fn rows(text: &str, separator: u8, first_line: usize) -> impl Iterator<Item = Row> {
    let reader =
        ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.into_records().flatten().map(move |record| {
        // The reader gives the place after the last record, before any blank lines.
        let at = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let line = first_line + at.0 + text.as_bytes()[at.1..].iter().take_while(|&&byte| byte == b'\n').count();
        Row {
            line,
            record: if separator == b' ' { record.iter().filter(|cell| !cell.is_empty()).collect() } else { record },
        }
    });
    // A rule under the header, as Markdown has, counts as a blank line.
    let is_rule = |cell: &str| cell.len() >= 3 && cell.chars().all(|c| "-:=+|".contains(c));
    rows.filter(move |row| !row.filled().all(|column| is_rule(row.cell(column))))
}

/// The first separator that gives most rows with a number several cells. With none, there is one column.
fn separator(text: &str) -> u8 {
    let head = &text[..(0..=text.len().min(200_000)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)];
    let counts = SEPARATORS.map(|(separator, _)| {
        rows(head, separator, 0)
            .take(SAMPLE)
            .filter(|row| row.record.len() > 1 && row.filled().take(50).any(|k| is_value(row.cell(k))))
            .count()
    });
    let best = counts.iter().copied().max().unwrap_or(0);
    let has_one_column = rows(head, b'\t', 0)
        .take(SAMPLE)
        .filter(|row| row.record.len() == 1 && is_value(row.cell(0)) && !row.cell(0).contains([',', ' ']))
        .count()
        > best;
    // With decimal commas between spaces, either cuts every row, but only the spaces leave nothing but numbers.
    let [commas, spaces] = [b',', b' '].map(|separator| {
        let is_clean = |row: &Row| row.record.len() > 1 && row.filled().take(50).all(|k| is_value(row.cell(k)));
        rows(head, separator, 0).take(SAMPLE).filter(is_clean).count()
    });
    SEPARATORS
        .iter()
        .zip(counts)
        .filter(|((separator, _), count)| *separator != b',' || 2 * commas >= spaces || 2 * spaces < *count)
        .find(|(_, count)| 5 * count > 3 * best && !has_one_column)
        .map_or(b'\t', |((separator, _), _)| *separator)
}

/// A space between a separator and a quote would hide the quote from the reader.
fn tightened(text: &str, separator: u8) -> String {
    let separator = char::from(separator);
    let mut parts: Vec<&str> = text.split('"').collect();
    for outside in parts.iter_mut().step_by(2).filter(|part| part.trim_end_matches(' ').ends_with(separator)) {
        *outside = outside.trim_end_matches(' ');
    }
    parts.join("\"")
}

impl Layout {
    pub async fn of(text: &str) -> Result<Layout, String> {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let mut notes = Vec::new();
        let (separator, body, skipped) =
            match (first.trim_start_matches('"').strip_prefix("sep=").map(str::as_bytes), first.strip_prefix("sheet="))
            {
                (Some(&[separator, ..]), _) if separator.is_ascii() && separator != b'"' => (separator, rest, 1),
                (_, Some(sheet)) => {
                    notes.extend(
                        (!sheet.is_empty())
                            .then(|| format!("Of the workbook's sheets, “{}” was read.", excerpt(sheet))),
                    );
                    (b'\t', rest, 0)
                }
                _ => (separator(text), text, 0),
            };
        let (body, mut all) = (tightened(body, separator), Vec::new());
        for row in rows(&body, separator, skipped) {
            if row.width() > MAX_COLUMNS || all.len() * row.width() > MAX_CELLS {
                return Err(format!(
                    "The table is past the limit of {MAX_COLUMNS} columns or 12 million cells, at line {}.",
                    row.line
                ));
            }
            if row.record.iter().any(|cell| {
                cell.lines().skip(1).filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).count() > 1
            }) {
                return Err(format!(
                    "A quotation mark on line {} is not closed, so it swallows the lines after it.",
                    row.line
                ));
            }
            all.push(row);
            if all.len() % 2000 == 0 {
                task::pause().await;
            }
        }
        let mut layout = Layout { separator, names: Vec::new(), numeric: Vec::new(), rows: all, notes };
        layout.sort_out(|line| body.lines().nth(line - 1 - skipped).unwrap_or_default())?;
        let between = SEPARATORS
            .iter()
            .find(|known| known.0 == separator && !first.starts_with("sheet=") && layout.names.len() > 1);
        let read = format!(
            "{} rows were read{}.",
            layout.rows.len(),
            between.map(|(_, name)| format!(", with {name} between the columns")).unwrap_or_default()
        );
        layout.notes.insert(0, read);
        Ok(layout)
    }

    /// Each cell of a column, with its line.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.rows.iter().map(move |row| (row.line, row.cell(column)))
    }

    /// `text` gives a line as it was written.
    fn sort_out<'t>(&mut self, text: impl Fn(usize) -> &'t str) -> Result<(), String> {
        let has_a_value =
            |row: &&Row| row.filled().any(|column| is_value(row.cell(column))) && !row.cell(0).starts_with('#');
        let sample: Vec<&Row> =
            self.rows.iter().step_by(1 + self.rows.len() / (4 * SAMPLE)).filter(has_a_value).collect();
        let width = self.rows.iter().map(Row::width).max().unwrap_or(0);
        let count = |column: usize, test: fn(&str) -> bool| sample.iter().filter(|row| test(row.cell(column))).count();
        self.numeric =
            (0..width).map(|column| 2 * count(column, is_value) >= count(column, |cell| !is_gap(cell))).collect();
        let Some(key) = (0..width).find(|&column| self.numeric[column] && count(column, is_value) > 0) else {
            return Err("No column of numbers was found. A table needs a row of names, with numbers under it.".into());
        };
        let fits = |row: &Row| {
            has_a_value(&row) && row.filled().all(|k| !self.numeric[k] || is_gap(row.cell(k)) || is_value(row.cell(k)))
        };
        // A row whose time has a flag, as 1993* has, is data all the same, and is refused by its line.
        let is_timed = |row: &Row| {
            let is_flagged = row.cell(key).chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit());
            is_value(row.cell(key)) || (is_flagged && has_a_value(&row))
        };
        // A lone number may be a title, such as a year, unless more data follows it.
        let starts = |&k: &usize| {
            let row = &self.rows[k];
            (is_timed(row) && row.filled().count() > 1) || (fits(row) && self.rows.get(k + 1).is_none_or(fits))
        };
        let first = (0..self.rows.len()).find(starts).unwrap_or(self.rows.len());
        let first = first + usize::from(first == 0 && self.rows.len() > 1 && self.rows[0].counts_its_columns());
        let last =
            self.rows.iter().rposition(|row| fits(row) || is_timed(row)).map_or(first, |last| last + 1).max(first);
        let (below, above): (Vec<Row>, Vec<Row>) =
            (self.rows.drain(last..).collect(), self.rows.drain(..first).collect());
        let is_units = |row: &&Row| {
            row.filled().all(|k| {
                row.cell(k).starts_with(['(', '['])
                    || ["t", "kg", "g", "tonnes", "tons", "yr", "years", "days", "-"].contains(&row.cell(k))
            }) && row.cell(0) != "t"
        };
        // The header is the last line above the data that has a cell for as many of their columns as any.
        let columns = self.rows.iter().take(SAMPLE).map(|row| row.filled().count()).max().unwrap_or(0);
        let header = above
            .iter()
            .filter(|row| !is_units(row) || above.len() == 1)
            .max_by_key(|row| (row.filled().count().min(columns), !row.cell(0).starts_with('#'), !has_a_value(row)));
        let mut left_out: Vec<usize> = above
            .iter()
            .chain(&below)
            .map(|row| row.line)
            .filter(|&line| header.is_none_or(|header| header.line != line))
            .collect();
        self.rows.retain(|row| {
            let is_aside = row.cell(0).starts_with('#') && !is_gap(row.cell(0)) && !row.cell(0).ends_with('!')
                || header.is_some_and(|header| header.record == row.record);
            left_out.extend(is_aside.then_some(row.line));
            !is_aside
        });
        self.name_columns(header.map(|header| (header, text(header.line))))?;
        left_out.sort_unstable();
        let lines: Vec<String> = left_out
            .iter()
            .take(6)
            .map(usize::to_string)
            .chain((left_out.len() > 6).then(|| "more".to_owned()))
            .collect();
        self.notes.extend((!lines.is_empty()).then(|| {
            format!(
                "Left out, as no part of the data: line{} {}.",
                if lines.len() > 1 { "s" } else { "" },
                list(&lines, "and")
            )
        }));
        if self.rows.is_empty() { Err("The table has no rows of numbers.".into()) } else { Ok(()) }
    }
}
