//! Columns as CSV (RFC 4180), safe to open in a spreadsheet.

use crate::text::exact;

#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    Words(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub heading: String,
    pub cells: Cells,
}

impl Column {
    pub fn numbers(heading: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Column {
        Column { heading: heading.into(), cells: Cells::Numbers(values.into_iter().collect()) }
    }

    pub fn height(&self) -> usize {
        match &self.cells {
            Cells::Numbers(values) => values.len(),
            Cells::Words(words) => words.len(),
        }
    }

    pub fn cell(&self, row: usize, number: impl Fn(f64) -> String, words: impl Fn(&str) -> String) -> String {
        match &self.cells {
            Cells::Numbers(values) => values.get(row).filter(|value| value.is_finite()).map(|&value| number(value)),
            Cells::Words(all) => all.get(row).map(|text| words(text)),
        }
        .unwrap_or_default()
    }
}

/// An apostrophe stops a spreadsheet from reading words as a formula, also where it splits cells at semicolons.
fn quoted(words: &str) -> String {
    let words: String = words.chars().map(|c| if c.is_whitespace() || c.is_control() { ' ' } else { c }).collect();
    let guarded = |part: &str| {
        if part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    };
    let words = words.split_inclusive([';', ',']).map(guarded).collect::<String>();
    if words.contains([',', '"', ';']) { format!("\"{}\"", words.replace('"', "\"\"")) } else { words }
}

/// The byte-order mark tells Excel that it is UTF-8.
pub fn write(columns: &[Column]) -> String {
    let line = |cell: &dyn Fn(&Column) -> String| columns.iter().map(cell).collect::<Vec<_>>().join(",") + "\r\n";
    let rows = (0..columns.iter().map(Column::height).max().unwrap_or(0))
        .map(|row| line(&|column| column.cell(row, exact, quoted)));
    format!("\u{feff}{}{}", line(&|column| quoted(&column.heading)), rows.collect::<String>())
}
