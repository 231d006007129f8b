//! Reads a table as people save it: a file's bytes in, and named columns of numbers out, with notes on how it was read.
//!
//! A CSV library only cuts text into cells. Real files also have titles, footnotes, rows of units, decimal commas and
//! dates in either order, and they do not say which. What reads two ways is settled by the rest of its column, then by
//! the rest of the table, and otherwise the user is asked, through a [`TableError`] with answers.
//!
//! | Step | Does |
//! | --- | --- |
//! | `separator` | Finds what stands between the cells |
//! | `row` | Cuts the text into rows of cells |
//! | `layout` | Tells the data and the header from what is written around them |
//! | `header` | Names the columns |
//! | `number_column`, `date_column` | Read a column, in the one way that suits all its cells |
//!
//! `number` and `date` parse a single cell, and `cell` says what kind of thing one holds.

mod cell;
mod contents;
mod date;
mod date_column;
mod error;
mod header;
mod layout;
mod number;
mod number_column;
mod options;
mod row;
mod separator;
#[cfg(test)]
mod tests;

pub use contents::Table;
pub use error::{Answer, TableError};
pub use options::TableOptions;

use super::encoding::{self, Decoded};
use crate::text::excerpt;
use layout::Layout;
use number::DecimalMark;

/// The largest file. It is held in a browser tab's memory several times over while it is read.
pub const MAX_BYTES: usize = 20 * 1024 * 1024;
pub const TOO_LARGE: &str = "This table is larger than the limit of 20 MB.";

/// How a zip archive starts, and so an `.xlsx` workbook.
#[cfg(not(target_arch = "wasm32"))]
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How Microsoft's older container starts, which holds `.xls` workbooks and encrypted ones.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

#[derive(Clone, Copy)]
enum ColumnKind {
    Words,
    Dates,
    /// With the decimal mark that the column's own cells show, if they do.
    Numbers(Option<DecimalMark>),
}

pub async fn read(bytes: &[u8], options: &TableOptions) -> Result<Table, TableError> {
    if bytes.len() > MAX_BYTES {
        return Err(TOO_LARGE.to_owned().into());
    }
    options.check()?;

    let decoded = decode(bytes)?;
    let mut layout = Layout::of(&decoded.text).await?;
    let mut table = Table { notes: std::mem::take(&mut layout.notes), ..Table::default() };
    if decoded.is_guessed {
        table.notes.push("The file is not UTF-8, and was read as Windows-1252.".to_owned());
    }

    let kinds = (0..layout.names.len()).map(|column| column_kind(&layout, column)).collect::<Result<Vec<_>, _>>()?;
    let common_mark = common_mark(&kinds);
    for (column, name) in layout.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let notes = &mut table.notes;
        let values = match kinds[column] {
            ColumnKind::Words => {
                notes.push(format!("The column “{}” holds words, and is left out.", excerpt(name)));
                continue;
            }
            ColumnKind::Dates => date_column::read(&layout, column, options, notes)?,
            ColumnKind::Numbers(mark) => number_column::read(&layout, column, mark.or(common_mark), options, notes)?,
        };
        table.names.push(name.clone());
        table.columns.push(values);
        crate::task::pause().await;
    }
    Ok(table)
}

fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    // In a browser, a separate module has already turned a workbook into text.
    #[cfg(not(target_arch = "wasm32"))]
    if bytes.starts_with(ZIP_SIGNATURE) {
        return Ok(Decoded { text: super::workbook::text(bytes)?, is_guessed: false });
    }
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Err("This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.".into());
    }
    encoding::decode(bytes).map_err(|error| error.message)
}

fn column_kind(layout: &Layout, column: usize) -> Result<ColumnKind, String> {
    Ok(if !layout.is_numeric[column] {
        ColumnKind::Words
    } else if date_column::holds_dates(layout, column) {
        ColumnKind::Dates
    } else {
        ColumnKind::Numbers(number_column::evident_mark(layout, column)?)
    })
}

/// The decimal mark of the columns that show one, if they all agree.
fn common_mark(kinds: &[ColumnKind]) -> Option<DecimalMark> {
    let mut marks = kinds.iter().filter_map(|kind| if let ColumnKind::Numbers(mark) = kind { *mark } else { None });
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}
