//! Cuts text into rows of cells. The `csv` crate does the cutting, and this adds each row's line for messages, and
//! takes off the wrapping that spreadsheets put round a cell.

use super::cell::{is_error, is_gap, is_value};
use super::number::Number;
use csv::{ReaderBuilder, StringRecord};

/// A rule, such as Markdown draws under a header, is at least as long as `---`.
const MIN_RULE_LENGTH: usize = 3;

pub struct Row {
    /// Its line in the file, counted from 1.
    pub line: usize,
    pub record: StringRecord,
    /// Its first cell is in quotes, and no number after that is, which is how R writes a row with a name.
    pub is_only_first_quoted: bool,
}

impl Row {
    /// Past the end of the row, cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let cell = self.record.get(column).unwrap_or_default().trim_matches(is_blank);

        // Spreadsheets keep text as text with ="…" or a leading apostrophe.
        let quoted = cell.trim_start_matches('=').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        quoted.or(cell.strip_prefix('\'').map(|rest| rest.trim_end_matches('\''))).unwrap_or(cell).trim()
    }

    /// The columns in which it is not empty.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.record.len()).filter(|&column| !self.cell(column).is_empty())
    }

    /// The cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |last| last + 1)
    }

    /// A spreadsheet's #N/A and #DIV/0! only look like comments.
    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        first.starts_with('#') && !is_gap(first) && !is_error(first)
    }

    /// Replaces each cell for which `replacement` gives another.
    pub fn replace_cells(&mut self, mut replacement: impl FnMut(&str) -> Option<String>) {
        let cells: Vec<Option<String>> = (0..self.record.len()).map(|column| replacement(self.cell(column))).collect();
        if cells.iter().any(Option::is_some) {
            self.record = cells.iter().zip(&self.record).map(|(new, old)| new.as_deref().unwrap_or(old)).collect();
        }
    }

    pub fn has_a_value(&self) -> bool {
        self.filled().any(|column| is_value(self.cell(column))) && !self.is_comment()
    }

    fn is_blank_or_rule(&self) -> bool {
        let is_rule = |cell: &str| cell.len() >= MIN_RULE_LENGTH && cell.chars().all(|c| "-:=+|".contains(c));
        self.filled().all(|column| is_rule(self.cell(column)))
    }
}

/// The rows that hold anything, in text that starts after `lines_before` lines of its file.
pub fn rows(text: &str, separator: u8, lines_before: usize) -> impl Iterator<Item = Row> {
    let reader =
        ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let to_row = move |mut record: StringRecord| {
        // The reader gives the position just after the record before, which is above any blank lines.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();

        // A run of spaces is one separator.
        if separator == b' ' {
            record = record.iter().filter(|cell| !cell.is_empty()).collect();
        }
        let written = text.get(byte + blank_lines..).unwrap_or_default();
        let is_only_first_quoted = written.strip_prefix('"').is_some_and(|rest| {
            let mut quoted = rest.lines().next().unwrap_or_default().split('"').step_by(2).skip(1);
            !quoted.any(|cell| Number::parse(cell).is_some())
        });
        Row { line: lines_before + line + blank_lines, record, is_only_first_quoted }
    };
    reader.into_records().flatten().map(to_row).filter(|row| !row.is_blank_or_rule())
}

/// The text with no spaces between a separator and an opening quote, where they would hide the quote from the reader.
pub fn without_spaces_before_quotes(text: &str, separator: u8) -> String {
    let mut parts: Vec<&str> = text.split('"').collect();
    for outside in parts.iter_mut().step_by(2) {
        let trimmed = outside.trim_end_matches(' ');
        if trimmed.ends_with(char::from(separator)) {
            *outside = trimmed;
        }
    }
    parts.join("\"")
}
