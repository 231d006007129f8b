//! Tables as people save them. `layout` finds the rows, `header` names the columns, and `number` and `date` read the cells.
//!
//! What reads two ways is settled by the rest of its column, then by the rest of the table, and otherwise asked.

mod date;
mod header;
mod layout;
mod number;
#[cfg(test)]
mod tests;

use super::encoding;
use crate::scenario::Error;
use crate::text::{exact, excerpt, list};
use layout::Layout;
use number::{Mark, Written};
use serde::{Deserialize, Serialize};

pub const MAX_BYTES: usize = 20 * 1024 * 1024;
const MAX_IN_A_LINK: usize = 4000;
pub const TOO_LARGE: &str = "This table is larger than the limit of 20 MB.";

/// The answers to what a table cannot settle by itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TableOptions {
    /// The decimal mark: `point` or `comma`.
    pub decimal: Option<String>,
    /// The order of a date such as 01/02/2024: `dmy` or `mdy`.
    pub dates: Option<String>,
}

impl TableOptions {
    #[doc(hidden)]
    pub fn add(&mut self, more: &TableOptions) {
        self.decimal = more.decimal.clone().or(self.decimal.take());
        self.dates = more.dates.clone().or(self.dates.take());
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub names: Vec<String>,
    /// NaN is a gap.
    pub columns: Vec<Vec<f64>>,
    /// How it was read.
    pub notes: Vec<String>,
}

/// Why a table was not read, with each answer that would settle it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TableError {
    pub message: String,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub label: String,
    pub options: TableOptions,
}

impl From<String> for TableError {
    fn from(message: String) -> TableError {
        TableError { message, answers: Vec::new() }
    }
}

impl From<TableError> for Error {
    fn from(doubt: TableError) -> Error {
        let option = |Answer { options, .. }: &Answer| {
            options
                .dates
                .as_ref()
                .map(|order| format!("dates: \"{order}\""))
                .or(options.decimal.as_ref().map(|mark| format!("decimal: \"{mark}\"")))
        };
        let options: Vec<String> = doubt.answers.iter().filter_map(option).collect();
        Error::new(if options.is_empty() {
            doubt.message
        } else {
            format!("{} Give the option {}.", doubt.message, list(&options, "or"))
        })
    }
}

fn is_gap(cell: &str) -> bool {
    const GAPS: [&str; 20] = [
        "", "#nv", ":", "..", "...", "…", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "-", "--", "–", "—", ".",
        "?", "#n/a",
    ];
    cell.len() <= 4 && GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

fn is_value(cell: &str) -> bool {
    Written::of(cell).is_some() || date::Date::of(cell).is_some()
}

pub async fn read(bytes: &[u8], options: &TableOptions) -> Result<Table, TableError> {
    if bytes.len() > MAX_BYTES {
        return Err(TOO_LARGE.to_owned().into());
    }
    for (key, given, known) in
        [("decimal", &options.decimal, ["point", "comma"]), ("dates", &options.dates, ["dmy", "mdy"])]
    {
        if given.as_ref().is_some_and(|given| !known.contains(&given.as_str())) {
            return Err(format!("The option {key} must be {}.", list(&known, "or")).into());
        }
    }
    let (text, guessed) = match bytes {
        #[cfg(not(target_arch = "wasm32"))]
        [b'P', b'K', 3, 4, ..] => (super::workbook::text(bytes)?, false),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."
                .to_owned()
                .into());
        }
        _ => {
            encoding::decode(bytes).map(|decoded| (decoded.text, decoded.is_guessed)).map_err(|error| error.message)?
        }
    };
    let mut layout = Layout::of(&text).await?;
    let mut table = Table { notes: std::mem::take(&mut layout.notes), ..Table::default() };
    table.notes.extend(guessed.then(|| "The file is not UTF-8, and was read as Windows-1252.".to_owned()));
    let dated: Vec<bool> =
        (0..layout.names.len()).map(|column| layout.numeric[column] && date::is_in(&layout, column)).collect();
    let evidence: Vec<_> = (0..layout.names.len())
        .map(|column| {
            (layout.numeric[column] && !dated[column])
                .then(|| Mark::shown(layout.cells(column)))
                .transpose()
                .map(Option::flatten)
        })
        .collect::<Result<_, _>>()?;
    let elsewhere = evidence
        .iter()
        .flatten()
        .copied()
        .try_fold(None, |known, mark| known.is_none_or(|known| known == mark).then_some(Some(mark)))
        .flatten();
    for (column, name) in layout.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        if !layout.numeric[column] {
            table.notes.push(format!("The column “{}” holds words, and is left out.", excerpt(name)));
            continue;
        }
        let values = match dated[column] {
            true => date::column(&layout, column, options, &mut table.notes)?,
            false => number::column(&layout, column, evidence[column].or(elsewhere), options, &mut table.notes)?,
        };
        table.names.push(name.clone());
        table.columns.push(values);
        crate::task::pause().await;
    }
    Ok(table)
}

impl Table {
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    pub fn column(&self, name: &str) -> Result<&[f64], Error> {
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let unknown = || {
            Error::new(format!(
                "The table has no column of numbers called “{}”. {}",
                excerpt(name),
                crate::text::choices(name, &names)
            ))
        };
        names
            .iter()
            .position(|known| *known == name.trim())
            .map(|index| self.columns[index].as_slice())
            .ok_or_else(unknown)
    }

    /// Its text, if that is short enough to travel in a link.
    pub fn for_a_link(&self) -> Option<String> {
        (2 * self.rows() * self.names.len() <= MAX_IN_A_LINK)
            .then(|| self.written())
            .filter(|text| text.len() <= MAX_IN_A_LINK)
            .map(|text| text.trim().to_owned())
    }

    /// Text that reads back as the same table.
    pub fn written(&self) -> String {
        let names: Vec<String> = self.names.iter().map(|name| format!("\"{}\"", name.replace('"', "\"\""))).collect();
        let row = |row: usize| {
            self.columns
                .iter()
                .map(|column| if column[row].is_nan() { "NA".to_owned() } else { exact(column[row]) })
                .collect::<Vec<_>>()
                .join(",")
                + "\n"
        };
        format!("{}\n{}", names.join(","), (0..self.rows()).map(row).collect::<String>())
    }
}
