//! Writes columns as CSV (RFC 4180). Headings come from model text, which may come from anyone's link, so no cell is
//! left in a form that a spreadsheet would run as a formula.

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

    /// A cell as text, by whichever of the two functions suits the column. A missing one is empty.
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
    let height = columns.iter().map(Column::height).max().unwrap_or(0);

    let mut text = format!("\u{feff}{}", line(&|column| quoted(&column.heading)));
    for row in 0..height {
        text += &line(&|column| column.cell(row, exact, quoted));
    }
    text
}
