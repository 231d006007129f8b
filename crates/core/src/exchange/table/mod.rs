//! Reads a table as people save it: a file's bytes in, and named columns of numbers out, with notes on how it was read.
//!
//! A CSV library only cuts text into cells. Real files also have titles, footnotes, rows of units, decimal commas and
//! dates in either order, and they do not say which. What reads two ways is settled by the rest of its column, then by
//! the rest of the table, and otherwise the user is asked, through a [`TableError`] with answers.
//!
//! | Step | Does |
//! | --- | --- |
//! | `sheets` | Chooses a workbook's sheet |
//! | `separator` | Finds what stands between the cells |
//! | `row` | Cuts the text into rows of cells |
//! | `footnote`, `gaps` | Take footnote marks off cells, and empty the cells that the user calls gaps |
//! | `layout` | Tells the data and the header from what is written around them |
//! | `header`, `row_names` | Name the columns |
//! | `number_column`, `date_column` | Read a column, in the one way that suits all its cells |
//! | `serial` | Offers to read a spreadsheet's counts of days as dates |
//!
//! `number` and `date` parse a single cell, and `cell` says what kind of thing one holds.

mod cell;
mod contents;
mod date;
mod date_column;
mod error;
mod footnote;
mod gaps;
mod header;
mod layout;
mod number;
mod number_column;
mod options;
mod row;
mod row_names;
mod separator;
mod serial;
mod sheets;
#[cfg(test)]
mod tests;

pub use contents::Table;
pub use error::{Answer, TableError};
pub use options::TableOptions;
pub(super) use sheets::{SHEET_END, SHEET_PREFIX};

use super::encoding::{self, Decoded};
use crate::text::excerpt;
use layout::{Layout, Source};
use number::DecimalMark;
use sheets::Sheets;

/// The largest file. It is held in a browser tab's memory several times over while it is read.
pub const MAX_BYTES: usize = 20 * 1024 * 1024;
pub const TOO_LARGE: &str = "This table is larger than the limit of 20 MB.";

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
    if let Some(sheets) = Sheets::of(&decoded.text, options.sheet.as_deref())? {
        return read_sheet(&sheets, options).await;
    }
    let mut table = read_text(Source::file(&decoded.text), options).await?;
    if decoded.is_guessed {
        table.notes.push("The file is not UTF-8, and was read as Windows-1252.".to_owned());
    }
    Ok(table)
}

/// Where there are several sheets, a note or the error says which this is.
async fn read_sheet(sheets: &Sheets<'_>, options: &TableOptions) -> Result<Table, TableError> {
    let read = async { read_text(Source::sheet(sheets.rows()?), options).await };
    match read.await {
        Ok(mut table) if sheets.has_others => {
            table.notes.insert(0, sheets.note());
            Ok(Table { sheets: sheets.names(), sheet: sheets.chosen, ..table })
        }
        Err(TableError { message, answers }) if sheets.has_others => Err(TableError {
            message: format!("In the sheet “{}”: {message}", sheets.name()),
            answers: [answers, sheets.answers()].concat(),
        }),
        alone => alone,
    }
}

async fn read_text(source: Source<'_>, options: &TableOptions) -> Result<Table, TableError> {
    let mut layout = Layout::of(source, options).await?;
    let mut table = Table { notes: std::mem::take(&mut layout.notes), ..Table::default() };

    let kinds = (0..layout.names.len()).map(|column| column_kind(&layout, column)).collect::<Result<Vec<_>, _>>()?;
    let common_mark = common_mark(&kinds);
    for (column, name) in layout.names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let notes = &mut table.notes;
        let values = match kinds[column] {
            ColumnKind::Words => {
                notes.push(format!("The column “{}” holds words, and is left out.", excerpt(name)));
                table.offers.extend(gaps::offer(&layout, column, options));
                continue;
            }
            ColumnKind::Dates => date_column::read(&layout, column, options, notes)?,
            ColumnKind::Numbers(mark) => number_column::read(&layout, column, mark.or(common_mark), options, notes)?,
        };
        table.names.push(name.clone());
        table.columns.push(values);
        crate::task::pause().await;
    }
    serial::convert_or_offer(&mut table, options)?;
    Ok(table)
}

fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    // In a browser, a separate module has already turned a workbook into text.
    #[cfg(not(target_arch = "wasm32"))]
    if super::workbook::is_workbook(bytes) {
        return Ok(Decoded { text: super::workbook::text(bytes)?, is_guessed: false });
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
